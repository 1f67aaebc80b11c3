//! Checks or restores the entries of a `.zip`. Each is found by itself, so threads take one apiece.

use std::io;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::open::{Item, Zip};
use super::plan::{plan, plan_all};
use super::read::pour;
use crate::archive::Watch;
use crate::archive::entry::Kind;
use crate::archive::error::{Warning, refusal};
use crate::archive::spread::spread;
use crate::archive::tree::{Admitted, Destination, Site, Tree};
use crate::formats::zip::Contents;

impl Zip {
    /// Checks all that [`Self::unpack`] would, and writes nothing.
    pub fn test(&self, threads: usize, watch: Watch) -> io::Result<()> {
        plan_all(&self.items)?;
        let tally = Tally::new(watch);
        let check = |Item { entry, member }: &Item, contents: &mut Option<Contents>| {
            let contents = contents.get_or_insert_with(|| self.contents());
            pour(contents, &entry.path, member, |bytes| tally.add(bytes.len()))
        };
        spread(threads, &self.items, |item| item.member.size, check)
    }

    /// Restores all that `to` asks for, or nothing.
    pub fn unpack(&self, to: &Destination, watch: Watch) -> io::Result<Vec<Warning>> {
        self.restore(to, watch, |_, error| Err(error))
    }

    /// `on_failure` hears of each entry that fails. The work goes on without it unless that fails too.
    pub(super) fn restore(
        &self,
        to: &Destination,
        watch: Watch,
        on_failure: impl Fn(&Item, io::Error) -> io::Result<()> + Sync,
    ) -> io::Result<Vec<Warning>> {
        let (plan, tally) = (plan(&self.items, &on_failure)?, Tally::new(watch));
        let (mut tree, mut files) = (Tree::new(to)?, Vec::new());
        plan.iter().for_each(|planned| tree.only.foresee(&planned.place));
        for item in plan.into_iter().map(|planned| planned.item) {
            tally.add(0)?;
            match (tree.admit(&item.entry), item.member.obstacle()) {
                (Ok(None), _) => {}
                (Ok(Some(admitted)), None) => files.push((admitted, item)),
                (Ok(Some(_)), Some(obstacle)) => on_failure(item, refusal(&item.entry.path, obstacle))?,
                (Err(error), _) => on_failure(item, error)?,
            }
        }
        let site = &tree.site;
        let work = |(admitted, item): &(Admitted, &Item), contents: &mut Option<Contents>| {
            tally.add(0)?;
            let contents = contents.get_or_insert_with(|| self.contents());
            make(site, admitted, item, contents, &tally).or_else(|error| on_failure(item, error))
        };
        spread(to.threads, &files, |(admitted, _)| admitted.size(), work)?;
        tally.add(0).and_then(|()| tree.finish())
    }
}

fn make(
    site: &Site,
    admitted: &Admitted,
    item: &Item,
    contents: &mut Contents,
    tally: &Tally,
) -> io::Result<()> {
    if let Kind::Link { .. } = item.entry.kind {
        return site.put(admitted, &[]);
    }
    let mut draft = site.create(admitted)?;
    let write = |bytes: &[u8]| tally.add(bytes.len()).and_then(|()| site.write(&mut draft, bytes));
    match pour(contents, &item.entry.path, &item.member, write) {
        Ok(()) => site.complete(draft),
        Err(error) => site.discard(draft).and(Err(error)),
    }
}

/// Adds up the bytes that all threads have done, for a watch.
struct Tally<'a>(AtomicU64, Watch<'a>);

impl<'a> Tally<'a> {
    fn new(watch: Watch<'a>) -> Self {
        Self(AtomicU64::new(0), watch)
    }

    fn add(&self, len: usize) -> io::Result<()> {
        self.1(self.0.fetch_add(len as u64, Relaxed) + len as u64)
    }
}
