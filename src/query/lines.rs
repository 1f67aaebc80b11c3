//! Whole lines, out of pieces of text that start and end anywhere.

use std::ops::Range;

use memchr::{memchr, memchr_iter, memrchr};

use super::feed::{Flow, Piece};
use super::{Error, MAX_LINE, Result};

/// The lines of `text` that are whole whatever came before it: from after its first line feed to after
/// its last.
pub fn inner(text: &[u8]) -> Option<Range<usize>> {
    Some(memchr(b'\n', text)? + 1..memrchr(b'\n', text)? + 1)
}

pub fn count(text: &[u8]) -> u64 {
    memchr_iter(b'\n', text).count() as u64
}

/// The place after each line feed.
pub fn ends(text: &[u8]) -> Vec<usize> {
    memchr_iter(b'\n', text).map(|at| at + 1).collect()
}

/// Whole `lines` one by one, each with its line feed.
pub fn each(lines: &[u8]) -> impl Iterator<Item = &[u8]> {
    let mut start = 0;
    memchr_iter(b'\n', lines).map(move |end| &lines[std::mem::replace(&mut start, end + 1)..=end])
}

/// The last `count` of whole `lines`, or all if there are fewer.
pub fn last(lines: &[u8], count: u64) -> &[u8] {
    let before = memchr_iter(b'\n', lines).rev().nth(usize::try_from(count).unwrap_or(usize::MAX));
    &lines[before.map_or(0, |end| end + 1)..]
}

/// The start of a line whose end is still to come.
#[derive(Default)]
pub struct PartialLine(Vec<u8>);

impl PartialLine {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// Gives `take` the line that `piece` completes and then its [`inner`] lines, and keeps the rest.
    pub fn add<F>(
        &mut self,
        piece: Piece<F>,
        mut take: impl FnMut(Piece<F>) -> Result<Flow>,
    ) -> Result<Flow> {
        let Some(inner) = inner(piece.text) else { return self.extend(piece.text).map(|()| Flow::More) };
        self.extend(&piece.text[..inner.start - 1])?;
        let flow = self.complete(&mut take)?;
        if flow != Flow::More {
            return Ok(flow);
        }
        self.extend(&piece.text[inner.end..])?;
        take(piece.part(inner))
    }

    /// Gives `take` the last line of a file, if that lacks its line feed.
    pub fn finish<F>(&mut self, take: impl FnOnce(Piece<F>) -> Result<Flow>) -> Result<Flow> {
        if self.is_empty() { Ok(Flow::More) } else { self.complete(take) }
    }

    fn complete<F>(&mut self, take: impl FnOnce(Piece<F>) -> Result<Flow>) -> Result<Flow> {
        self.0.push(b'\n');
        let flow = take(Piece::unexamined(&self.0));
        self.clear();
        flow
    }

    fn extend(&mut self, bytes: &[u8]) -> Result<()> {
        if self.0.len() + bytes.len() > MAX_LINE {
            return Err(Error::LineTooLong);
        }
        self.0.extend_from_slice(bytes);
        Ok(())
    }
}
