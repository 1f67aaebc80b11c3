//! Restores the entries that are whole from a tar stream with parts missing, and names the others.
//!
//! The stream is followed for as long as each header says where the next is. Once a header is lost, what
//! looks like one may lie in a tar file that was packed. So the stream is taken up again only at a
//! header whose [stamp](super::stamp) is right. What comes meanwhile is kept, and judged by [`chain`]:
//! older archives have no stamps, and the nearest one may be lost.

mod chain;
mod stretch;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::header::{self, BLOCK};
use super::stamp;
use super::unpack::Unpacker;
use crate::archive::Watch;
use crate::archive::error::{Warning, about};
use crate::archive::tree::{Destination, Salvaged};
use chain::End;
use stretch::Stretch;

/// The directory for entries that may be the archive's, or those of a tar file in it.
const UNPROVEN: &str = "huff-unproven";

pub struct Salvager {
    /// All that has come since the stream could last be followed.
    unplaced: Option<Stretch>,
    unpacker: Unpacker,
    destination: PathBuf,
    /// How far the present stream has come.
    offset: u64,
    /// What has come after that, and is less than a block. Headers are looked for in whole blocks.
    partial: Vec<u8>,
    is_stamped: bool,
    unproven: u64,
    lost: Vec<Warning>,
}

impl Salvager {
    pub fn to(destination: &Destination) -> io::Result<Self> {
        let mut unpacker = Unpacker::to(destination)?;
        unpacker.builder.broken_links = Some(Vec::new());
        Ok(Self {
            unplaced: None,
            unpacker,
            destination: destination.path.into(),
            offset: 0,
            partial: Vec::new(),
            is_stamped: false,
            unproven: 0,
            lost: Vec::new(),
        })
    }

    /// Takes the next bytes of the stream, which have passed their checksum.
    pub fn sound(&mut self, bytes: &[u8]) -> io::Result<()> {
        let missing = header::padding(self.offset.saturating_add(self.partial.len() as u64));
        let (head, rest) = bytes.split_at(missing.min(bytes.len()));
        self.partial.extend_from_slice(head);
        if head.len() == missing {
            let (blocks, tail) = rest.split_at(rest.len() / BLOCK * BLOCK);
            self.take_partial().and_then(|()| self.take(blocks))?;
            self.partial.extend_from_slice(tail);
        }
        Ok(())
    }

    fn take_partial(&mut self) -> io::Result<()> {
        let partial = std::mem::take(&mut self.partial);
        self.take(&partial)
    }

    fn take(&mut self, mut bytes: &[u8]) -> io::Result<()> {
        let offset = self.offset;
        self.offset = offset.saturating_add(bytes.len() as u64);
        self.is_stamped |= offset == 0 && stamp::read(bytes) == Some(0);
        if let Some(mut unplaced) = self.unplaced.take() {
            let is_own = |&at: &usize| stamp::read(&bytes[at..]) == Some(offset.saturating_add(at as u64));
            let own = stretch::headers(offset, bytes).find(is_own);
            let before;
            (before, bytes) = bytes.split_at(own.unwrap_or(bytes.len()));
            unplaced.add(before).map_err(|cause| about(&self.destination, cause))?;
            if own.is_none() {
                self.unplaced = Some(unplaced);
                return Ok(());
            }
            self.is_stamped = true;
            self.place(&unplaced, End::Stamp, &|_| Ok(()))?;
            self.unpacker.restart(None);
        }
        self.unpacker.write_all(bytes)
    }

    /// Takes note that the next `len` bytes are lost.
    pub fn lost(&mut self, len: u64) -> io::Result<()> {
        self.take_partial()?;
        self.offset = self.offset.saturating_add(len);
        if let Some(unplaced) = &mut self.unplaced {
            unplaced.add_loss(len);
        } else if !self.pass_over(len)? {
            let tree = &self.unpacker.builder.tree;
            self.unplaced = Some(
                Stretch::new(tree.scratch(), self.offset).map_err(|cause| about(&self.destination, cause))?,
            );
        }
        Ok(())
    }

    /// Takes note that the rest of this stream is lost. What follows is the start of another.
    pub fn gap(&mut self, watch: Watch) -> io::Result<()> {
        self.end_stream(End::Lost, watch)?;
        (self.offset, self.is_stamped) = (0, false);
        self.unpacker.restart(None);
        Ok(())
    }

    /// Moves all that was saved into place.
    pub fn finish(mut self, watch: Watch) -> io::Result<Salvaged> {
        if self.offset > 0 || !self.partial.is_empty() {
            self.end_stream(End::Marker, watch)?;
        }
        let broken = self.unpacker.builder.broken_links.iter().flatten();
        self.lost.extend(
            broken.map(|link| Warning::new(link, "not restored, because the file that it links to is not")),
        );
        Ok(Salvaged { lost: self.lost, warnings: self.unpacker.builder.tree.finish()? })
    }

    fn end_stream(&mut self, end: End, watch: Watch) -> io::Result<()> {
        self.take_partial()?;
        match self.unplaced.take() {
            Some(stretch) => self.place(&stretch, end, watch),
            None if self.unpacker.is_at_end() => Ok(()),
            None => self.pass_over(u64::MAX).map(drop),
        }
    }

    /// Names what is lost with the next `len` bytes, and tells whether the stream can still be followed.
    fn pass_over(&mut self, len: u64) -> io::Result<bool> {
        let damaged = self.unpacker.abandon()?;
        self.lost
            .extend(damaged.map(|path| Warning::new(&path, "not restored, because a part of it is lost")));
        if len < u64::MAX && self.unpacker.skip(len) {
            return Ok(true);
        }
        let builder = &mut self.unpacker.builder;
        builder.tree.expect_losses();
        let place = match &builder.last.0 {
            root if root.as_os_str().is_empty() => "at its start".into(),
            last => format!("after {last:?}"),
        };
        let reason = format!("a part of the archive {place} is lost, with the names of any entries in it");
        self.lost.push(Warning::new(&self.destination, reason));
        Ok(false)
    }

    /// Restores the entries that can be found in `stretch`.
    fn place(&mut self, stretch: &Stretch, end: End, watch: Watch) -> io::Result<()> {
        let offset = self.offset;
        let watch = || watch(offset);
        let after = self.unpacker.builder.last.0.clone();
        for chain in chain::find(stretch, &after, end, &watch)? {
            if !chain.is_proven && self.is_stamped {
                continue;
            }
            let under = (!chain.is_proven).then(|| self.next_unproven());
            self.unpacker.restart(under);
            let mut is_followed = true;
            stretch.replay(chain.range, |piece| {
                watch()?;
                match piece {
                    Ok(bytes) => self.unpacker.write_all(bytes),
                    Err(len) => self.pass_over(len).map(|still| is_followed = still),
                }
            })?;
            if is_followed && !chain.is_proven {
                self.pass_over(u64::MAX)?;
            }
        }
        Ok(())
    }

    fn next_unproven(&mut self) -> PathBuf {
        self.unproven += 1;
        let under = Path::new(UNPROVEN).join(self.unproven.to_string());
        let reason =
            "holds entries from between two losses, which may be the archive's or those of a tar file in it";
        self.lost.push(Warning::new(&self.destination.join(&under), reason));
        under
    }
}

/// Whether `bytes`, which lie at `offset` of a stream, seem to be part of one that we packed.
pub fn looks_like_directory(offset: u64, bytes: &[u8]) -> bool {
    stretch::headers(offset, bytes).any(|at| {
        // Most other programs write owners, so with one it takes a stamp too.
        let is_stamped = stamp::read(&bytes[at..]) == Some(offset.saturating_add(at as u64));
        let own = chain::own_entry(bytes[at..].chunks(BLOCK).map(Vec::from));
        own.is_some_and(|(entry, _)| entry.owner.is_none() || is_stamped)
    })
}
