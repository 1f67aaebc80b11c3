//! Feeding the text of any input to a query.
//!
//! A query has two halves. Its [`Worker`] examines each piece of the input alone, on any thread. Its
//! [`Consumer`] sees the pieces in order, each with what the worker found in it, and settles what crosses
//! their edges. It can do without the findings, so a source that has none to give is only slower.

mod archive;
mod blocks;
mod chunks;
mod files;

use std::ops::Range;
use std::path::Path;

use super::Result;
use super::input::{Contents, Settings};
use crate::archive::NameEncoding;
use crate::error::Damage;
use crate::frame::BlockView;
use crate::model::records::Block;
pub use blocks::open_columns;
use files::Files;

/// What a query should do after it has handed something out.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Flow {
    /// Go on.
    More,
    /// Leave the rest of this file, and go on with the next entry if the input is an archive.
    NextFile,
    /// Read no more.
    Stop,
}

/// What a query has done.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// How many lines a search selected.
    pub selected: u64,
    /// How many blocks of a `.huf` file were restored to their text.
    pub blocks_restored: u64,
    /// How many were answered from their templates and columns, without that.
    pub blocks_spared: u64,
    /// The encoding that the names in a `.zip` were taken to have, if that was a guess.
    pub guessed_names: Option<NameEncoding>,
}

/// Some text of one file.
pub struct Piece<'a, F> {
    pub text: &'a [u8],
    /// What the worker found in a text of which this is a part, and where in that text this starts.
    pub found: Option<(&'a F, usize)>,
}

impl<'a, F> Piece<'a, F> {
    pub fn unexamined(text: &'a [u8]) -> Self {
        Self { text, found: None }
    }

    fn examined(text: &'a [u8], found: &'a F) -> Self {
        Self { text, found: Some((found, 0)) }
    }

    pub fn part(&self, range: Range<usize>) -> Self {
        let found = self.found.map(|(found, start)| (found, start + range.start));
        Self { text: &self.text[range], found }
    }
}

/// The half of a query that sees one piece at a time.
pub trait Worker: Sync {
    /// It is reused from piece to piece.
    type Found: Default + Send;

    fn examine(&self, text: &[u8], found: &mut Self::Found);

    /// Whether it is worth opening the next block of columns for [`examine_columns`](Self::examine_columns).
    fn wants_columns(&self) -> bool {
        false
    }

    /// Tells whether the consumer is likely to do without the block's text.
    fn examine_columns(&self, _block: &mut Block, _found: &mut Self::Found) -> Result<bool, Damage> {
        Ok(false)
    }
}

/// For a query that has nothing to work out ahead.
impl Worker for () {
    type Found = ();

    fn examine(&self, _: &[u8], (): &mut ()) {}
}

/// The half of a query that sees the pieces in order. For each file it gets one `begin`, then its text
/// for as long as it answers [`Flow::More`], and one `end` unless something has failed.
pub trait Consumer: Send {
    type Found;

    /// `entry` is the file's path, if it is in an archive.
    fn begin(&mut self, entry: Option<&Path>);

    fn text(&mut self, piece: Piece<Self::Found>) -> Result<Flow>;

    /// Takes the next block of the file, whose columns the worker has examined in place of its text.
    fn columns(&mut self, _block: &BlockView, _found: &mut Self::Found) -> Result<Taken> {
        Ok(Taken::Bytes(0))
    }

    /// `is_whole` says that the file has ended, and not the interest in it.
    fn end(&mut self, is_whole: bool) -> Result<Flow>;
}

/// How much of a block a consumer has taken without its text.
#[derive(Clone, Copy)]
pub enum Taken {
    All,
    /// It needs the text from here on.
    Bytes(usize),
}

/// Runs a query over each file of `contents`.
pub fn feed<W: Worker>(
    contents: Contents,
    settings: &Settings,
    worker: &W,
    consumer: &mut impl Consumer<Found = W::Found>,
) -> Result<Summary> {
    let mut files = Files::new(consumer, &settings.cancel);
    let read = match contents {
        Contents::Plain(source) => chunks::plain(source, settings, worker, &mut files),
        Contents::Compressed(source) => chunks::compressed(source, settings, worker, &mut files),
        Contents::Zip(zip) => chunks::zip(&zip, settings, worker, &mut files),
        Contents::Huf(source) => blocks::file(source, settings, worker, &mut files),
        Contents::HufArchive(source) => archive::read(source, settings, worker, &mut files),
    };
    files.finish(read)
}
