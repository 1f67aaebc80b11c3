//! Joins two `.zip`s into one, without coding any entry again.

use std::collections::HashMap;
use std::io::{Read, Write};

use super::open::Zip;
use super::plan::plan_all;
use crate::archive::Watch;
use crate::error::{Error, Result};
use crate::formats::zip::Writer;

impl Zip {
    /// Writes this archive with the entries of `new`. Each takes the place of its namesakes, or else
    /// goes to the end. A launcher in front, the comment and what follows it all stay.
    ///
    /// It fails before it writes anything if the result could not be unpacked. `watch` hears how much has
    /// been written, and the size of the whole is returned.
    pub fn merge(&self, new: &Self, sink: impl Write, watch: Watch) -> Result<u64> {
        plan_all(self.items.iter().chain(&new.items)).map_err(Error::Read)?;
        let mut added = plan_all(&new.items).map_err(Error::Read)?;
        // An archive has a root only so as not to be empty.
        added.retain(|planned| !planned.place.as_os_str().is_empty() || self.items.is_empty());
        added.sort_by_key(|planned| planned.number);
        // Each is here until it has been written.
        let mut waiting: HashMap<_, _> =
            added.iter().map(|planned| (&planned.place, Some(planned.item))).collect();

        let mut writer = Writer::new(sink);
        writer.copy(&self.source, self.directory.stub.clone(), watch)?;
        for old in &self.items {
            match waiting.get_mut(&old.entry.place().map_err(Error::Read)?).map(Option::take) {
                None => writer.adopt(&self.source, &old.member, watch)?,
                Some(Some(successor)) => writer.adopt(&new.source, &successor.member, watch)?,
                Some(None) => {}
            }
        }
        for item in added.iter().filter_map(|planned| waiting[&planned.place]) {
            writer.adopt(&new.source, &item.member, watch)?;
        }
        let mut comment = Vec::new();
        self.source.span(self.directory.comment.clone()).read_to_end(&mut comment).map_err(Error::Read)?;
        writer.put_directory(&comment)?;
        writer.copy(&self.source, self.directory.tail.clone(), watch)?;
        writer.finish()
    }
}
