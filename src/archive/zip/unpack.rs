//! Checks or restores the entries of a `.zip`. Each is found by itself, so threads take one apiece.

use std::io::{self, ErrorKind};
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use super::open::{Item, Zip, path_of};
use super::plan::{plan, plan_all};
use super::read::pour;
use crate::archive::Watch;
use crate::archive::entry::Kind;
use crate::archive::error::{Error, Warning, refusal, wording};
use crate::archive::spread::spread;
use crate::archive::tree::{Admitted, Destination, Only, Salvaged, Site, Tree};
use crate::formats::zip::{Contents, Flaw};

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

    pub fn unpack(&self, to: &Destination, watch: Watch) -> io::Result<Vec<Warning>> {
        self.restore(to, watch, |_, error| Err(error))
    }

    /// Like [`Self::unpack`], but goes on without the entries that cannot be read or made, and names them.
    pub fn salvage(&self, to: &Destination, watch: Watch) -> io::Result<Salvaged> {
        let losses = Mutex::new(self.left_out.clone());
        let warnings = self.restore(to, watch, |item, error| {
            let loss = (item.entry.path.clone(), excuse(error)?);
            losses.lock().unwrap_or_else(PoisonError::into_inner).push(loss);
            Ok(())
        })?;
        let losses = losses.into_inner().unwrap_or_else(PoisonError::into_inner);
        let mut only = Only::new(to.only)?;
        self.entries().for_each(|entry| only.foresee(&entry.path));
        let report =
            |path: &Path, reason| only.wants(path).then(|| Warning::new(&to.path.join(path), reason));
        let not_restored = |(path, reason): &(_, String)| {
            report(Path::new(path), format!("not restored, because it {reason}"))
        };
        let mut lost: Vec<_> = losses.iter().filter_map(not_restored).collect();
        for Item { entry, member } in &self.items {
            if let Some(Flaw::OtherName(other)) = &member.flaw {
                let reason =
                    format!("its name may be wrong, since one of its two headers has {:?}", path_of(other));
                lost.extend(report(&entry.path, reason));
            }
        }
        lost.sort_by(|a, b| a.path.cmp(&b.path));
        Ok(Salvaged { lost, warnings })
    }

    /// `on_failure` hears of each entry that fails. The work goes on without it unless that fails too.
    fn restore(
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

/// Why one entry has failed, in words that follow its name. Fails if the others would fare no better.
fn excuse(error: io::Error) -> io::Result<String> {
    match Error::from(error) {
        Error::DamagedEntry { reason, .. } | Error::RefusedEntry { reason, .. } => Ok(reason),
        Error::Invalid { reason } => Ok(format!("breaks a rule: {reason}")),
        Error::File { cause, .. } if refuses_name(&cause) => {
            Ok(format!("has a name that the file system refuses: {}", wording(&cause)))
        }
        error => Err(error.into()),
    }
}

fn refuses_name(cause: &io::Error) -> bool {
    #[cfg(unix)]
    if cause.raw_os_error() == Some(libc::EILSEQ) {
        return true;
    }
    matches!(cause.kind(), ErrorKind::InvalidFilename | ErrorKind::InvalidInput)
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
