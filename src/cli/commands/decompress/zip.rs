//! Restoring a `.zip`: into a directory, or one of its files by itself.

use std::path::Path;

use anyhow::{Result, bail};

use super::places::{Site, report_entries, restore_file, target};
use crate::archive::zip::Reading;
use crate::archive::{Entry, Salvaged};
use crate::cli::files::draft::Heritage;
use crate::cli::files::input::Input;
use crate::cli::files::progress::Progress;
use crate::cli::format::Format;
use crate::cli::job::Job;
use crate::cli::message::blame_archive;
use crate::cli::restore::{Restore, open_zip};

pub fn restore(job: &Job, mut input: Input, restore: &Restore, salvage: bool) -> Result<()> {
    let target = target(job, Format::Zip, true)?;
    let Some(path) = target.directory() else {
        if salvage {
            bail!("{}: --salvage restores a .zip into a directory; name one as OUT", input.name);
        }
        let heritage = input.heritage()?;
        return restore_file(job, input, restore, &target, &heritage);
    };
    let privacy = input.privacy()?;
    let zip = open_zip(&mut input, &Reading { is_lenient: salvage, ..restore.zip_reading() }, restore.quiet)?;
    if let Some(entry) = zip.lone_file().filter(|entry| !salvage && stands_for(entry, path)) {
        let heritage = Heritage {
            access: privacy.with_mode(entry.attributes.mode),
            modified: Some(entry.attributes.modified.into()),
        };
        // What there is to say about its name has been said.
        return restore_file(job, input, &Restore { quiet: true, ..restore.clone() }, &target, &heritage);
    }

    let site = Site::new(job, &input.name, privacy, path, &restore.only, restore.threads)?;
    let total = restore.only.is_empty().then(|| zip.totals().original);
    let progress = Progress::when(!job.running.quiet, &input.name, total);
    let (to, watch) = (&site.destination(), &|done| progress.watch(done));
    let unpacked = match salvage {
        true => zip.salvage(to, watch),
        false => zip.unpack(to, watch).map(|warnings| Salvaged { lost: Vec::new(), warnings }),
    };
    drop(progress);
    let unpacked = unpacked.map_err(blame_archive(&input.name))?;
    job.running.summarize(&input.name, zip.totals(), job.started);
    report_entries(job, unpacked)
}

/// Whether the only file of an archive is meant by `path`, so that `a.txt.zip` gives `a.txt`, and not
/// a directory of that name with `a.txt` in it.
fn stands_for(entry: &Entry, path: &Path) -> bool {
    let has_slash = path.as_os_str().as_encoded_bytes().ends_with(b"/");
    path.file_name() == Some(entry.path.as_os_str()) && !has_slash && !path.is_dir()
}
