//! Restores the entries that are whole from a tar stream with parts missing, and names the others.
//!
//! The stream is followed for as long as each header says where the next is. Once a header is lost, what
//! looks like one may lie in a tar file that was packed. So the stream is taken up again only at a
//! header whose [stamp](super::stamp) is right. Older archives have no stamps; for them, what comes
//! meanwhile is kept, and judged by [`chain`] at the end.

mod chain;
mod stretch;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::header::BLOCK;
use super::stamp;
use super::unpack::Unpacker;
use crate::archive::Watch;
use crate::archive::error::{Warning, about};
use crate::archive::tree::{Destination, Salvaged};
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
    is_stamped: bool,
    unproven: u64,
    lost: Vec<Warning>,
}

impl Salvager {
    pub fn to(destination: &Destination) -> io::Result<Self> {
        Ok(Self {
            unplaced: None,
            unpacker: Unpacker::to(destination)?,
            destination: destination.path.into(),
            offset: 0,
            is_stamped: false,
            unproven: 0,
            lost: Vec::new(),
        })
    }

    /// Takes the next bytes of the stream, which have passed their checksum.
    pub fn sound(&mut self, mut bytes: &[u8]) -> io::Result<()> {
        let offset = self.offset;
        self.offset = offset.saturating_add(bytes.len() as u64);
        self.is_stamped |= offset == 0 && stamp::read(bytes) == Some(0);
        if let Some(unplaced) = &mut self.unplaced {
            let headers: Vec<_> = stretch::headers(offset, bytes).collect();
            let is_own = |&&at: &&usize| stamp::read(&bytes[at..]) == offset.checked_add(at as u64);
            let Some(&at) = headers.iter().find(is_own) else {
                return unplaced.add(bytes, &headers).map_err(|cause| about(&self.destination, cause));
            };
            (self.unplaced, self.is_stamped, bytes) = (None, true, &bytes[at..]);
            self.unpacker.restart(None);
        }
        self.unpacker.write_all(bytes)
    }

    /// Takes note that the next `len` bytes are lost.
    pub fn lost(&mut self, len: u64) -> io::Result<()> {
        self.offset = self.offset.saturating_add(len);
        if let Some(unplaced) = &mut self.unplaced {
            unplaced.add_loss(len);
        } else if !self.pass_over(len)? {
            let tree = &self.unpacker.builder.tree;
            self.unplaced =
                Some(Stretch::new(tree.scratch()).map_err(|cause| about(&self.destination, cause))?);
        }
        Ok(())
    }

    /// Takes note that the rest of this stream is lost. What follows is the start of another.
    pub fn gap(&mut self, watch: Watch) -> io::Result<()> {
        self.end_stream(false, watch)?;
        (self.offset, self.is_stamped) = (0, false);
        self.unpacker.restart(None);
        Ok(())
    }

    /// Moves all that was saved into place.
    pub fn finish(mut self, watch: Watch) -> io::Result<Salvaged> {
        if self.offset > 0 {
            self.end_stream(true, watch)?;
        }
        Ok(Salvaged { lost: self.lost, warnings: self.unpacker.builder.tree.finish()? })
    }

    fn end_stream(&mut self, is_true_end: bool, watch: Watch) -> io::Result<()> {
        match self.unplaced.take() {
            Some(stretch) => self.place(&stretch, is_true_end, watch),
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
    fn place(&mut self, stretch: &Stretch, is_true_end: bool, watch: Watch) -> io::Result<()> {
        let offset = self.offset;
        let watch = || watch(offset);
        let after = self.unpacker.builder.last.0.clone();
        for chain in chain::find(stretch, &after, is_true_end, &watch)? {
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
    stretch::headers(offset, bytes)
        .any(|at| chain::own_entry(bytes[at..].chunks(BLOCK).map(Vec::from)).is_some())
}
