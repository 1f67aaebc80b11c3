//! Checks or restores the entries of a `.zip`. Each is found by itself, so threads take one apiece.

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use super::open::{Item, Zip};
use crate::archive::Watch;
use crate::archive::entry::Kind;
use crate::archive::error::{Warning, invalid, refusal};
use crate::archive::spread::spread;
use crate::archive::tree::{Admitted, Destination, Only, Salvaged, Tree};
use crate::error::{Error, Result};
use crate::formats::zip::{Fault, Inflater};
use crate::frame::Totals;

impl Zip {
    /// Checks all that [`Self::unpack`] would, and writes nothing.
    pub fn test(&self, threads: usize, watch: Watch) -> io::Result<()> {
        self.plan()?;
        let tally = Tally::new(watch);
        spread(
            threads,
            &self.items,
            |item| item.member.size,
            |item, inflater| {
                let read = self.reader.copy(&item.member, inflater, |bytes| tally.add(bytes.len()));
                read.map_err(|fault| item.blame(fault))
            },
        )
    }

    pub fn unpack(&self, to: &Destination, watch: Watch) -> io::Result<Vec<Warning>> {
        self.restore(to, watch, |item, _, fault| Err(item.blame(Fault::Entry(fault))))
    }

    /// Like [`Self::unpack`], but goes on without the files that cannot be read, and names them.
    pub fn salvage(&self, to: &Destination, watch: Watch) -> io::Result<Salvaged> {
        let lost = Mutex::new(Vec::new());
        let warnings = self.restore(to, watch, |_, path, fault| {
            let warning = Warning::new(&path, format!("not restored, because it {fault}"));
            lost.lock().unwrap_or_else(PoisonError::into_inner).push(warning);
            Ok(())
        })?;
        let mut lost = lost.into_inner().unwrap_or_else(PoisonError::into_inner);
        lost.sort_by(|a, b| a.path.cmp(&b.path));
        Ok(Salvaged { lost, warnings })
    }

    /// `on_fault` hears of each file that cannot be read, with its place and the reason.
    fn restore(
        &self,
        to: &Destination,
        watch: Watch,
        on_fault: impl Fn(&Item, PathBuf, String) -> io::Result<()> + Sync,
    ) -> io::Result<Vec<Warning>> {
        let (plan, tally) = (self.plan()?, Tally::new(watch));
        let (mut tree, mut files) = (Tree::new(to)?, Vec::new());
        for (_, item) in plan {
            tally.add(0)?;
            let Some(admitted) = tree.admit(&item.entry)? else { continue };
            match item.member.obstacle() {
                Some(obstacle) => on_fault(item, tree.site.name_of(&admitted), obstacle)?,
                None => files.push((admitted, item)),
            }
        }
        let site = &tree.site;
        let make = |(admitted, item): &(Admitted, &Item), inflater: &mut Inflater| {
            tally.add(0)?;
            if let Kind::Link { .. } = item.entry.kind {
                return site.put(admitted, &[]);
            }
            let mut draft = site.create(admitted)?;
            let write = |bytes: &[u8]| tally.add(bytes.len()).and_then(|()| site.write(&mut draft, bytes));
            match self.reader.copy(&item.member, inflater, write) {
                Ok(()) => site.complete(draft),
                Err(Fault::Entry(fault)) => {
                    site.discard(draft).and_then(|()| on_fault(item, site.name_of(admitted), fault))
                }
                Err(Fault::Read(cause) | Fault::Write(cause)) => Err(cause),
            }
        };
        spread(to.threads, &files, |(admitted, _)| admitted.size(), make)?;
        tally.add(0).and_then(|()| tree.finish())
    }

    /// Writes the one file that there is, or that `only` asks for, to `sink`. Its checksum comes last, so
    /// after an error `sink` may hold wrong bytes.
    pub fn copy_file(&self, only: &[PathBuf], mut sink: impl Write, watch: Watch) -> Result<Totals> {
        let (item, tally) = (self.one_file(only).map_err(Error::Read)?, Tally::new(watch));
        let write = |bytes: &[u8]| tally.add(bytes.len()).and_then(|()| sink.write_all(bytes));
        self.reader.copy(&item.member, &mut Inflater::default(), write).map_err(|fault| match fault {
            Fault::Write(cause) => Error::Write(cause),
            fault => Error::Read(item.blame(fault)),
        })?;
        sink.flush().map_err(Error::Write)?;
        Ok(Totals { original: item.member.size, ..self.totals() })
    }

    fn one_file(&self, only: &[PathBuf]) -> io::Result<&Item> {
        let (mut only, mut plan) = (Only::new(only)?, self.plan()?);
        plan.retain(|(path, item)| only.meet(path, false) && matches!(item.entry.kind, Kind::File { .. }));
        only.check()?;
        match plan[..] {
            [(_, item)] => Ok(item),
            _ => Err(invalid(format!(
                "{} files cannot go to one stream; name a directory as OUT, or one file with --only",
                plan.len()
            ))),
        }
    }
}

impl Item {
    fn blame(&self, fault: Fault) -> io::Error {
        match fault {
            Fault::Entry(fault) if self.member.obstacle().is_some() => refusal(&self.entry.path, fault),
            Fault::Entry(fault) => refusal(
                &self.entry.path,
                format!("{fault}; huff decompress --salvage restores what is sound"),
            ),
            Fault::Read(cause) | Fault::Write(cause) => cause,
        }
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
