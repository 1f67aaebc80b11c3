//! Builds the tree of a tar stream.
//!
//! Making files takes longer than decoding them. So those that lie whole within one write are gathered,
//! and made side by side, straight from the caller's buffer, before the write returns.

use std::io::{self, Write};
use std::path::PathBuf;

use super::listed::Chosen;
use super::parse::{Parser, Visitor};
use crate::archive::entry::{Entry, Kind};
use crate::archive::error::Warning;
use crate::archive::spread::spread;
use crate::archive::tree::{Admitted, Destination, Draft, Only, Tree};

/// Restores the tar stream that is written to it. The destination is untouched until [`Self::finish`].
pub struct Unpacker {
    parser: Parser,
    pub(super) builder: Builder,
}

pub(super) struct Builder {
    /// The entry whose contents are coming, and its file once that has been made. It comes first so that
    /// the file is closed before it is removed.
    current: Option<(Admitted, Option<Draft>)>,
    pub tree: Tree,
    threads: usize,
    /// The path of the last entry, and whether that was a directory.
    pub last: (PathBuf, bool),
    /// A directory that is put in front of every path.
    under: Option<PathBuf>,
    /// In a salvage, the hard links whose targets are lost. Otherwise such a link is an error.
    pub broken_links: Option<Vec<PathBuf>>,
}

impl Unpacker {
    pub fn to(destination: &Destination) -> io::Result<Self> {
        let (tree, threads) = (Tree::new(destination)?, destination.threads);
        let builder = Builder {
            current: None,
            tree,
            threads,
            last: (PathBuf::new(), true),
            under: None,
            broken_links: None,
        };
        Ok(Self { parser: Parser::new(), builder })
    }

    /// Expects the ranges of the `chosen` entries instead of a whole stream, and restores all of them.
    /// The directories that lead to them are `passed`.
    pub fn choose(&mut self, chosen: Vec<Chosen>, passed: &[Entry], only: Only) -> io::Result<()> {
        self.parser = Parser::of_chosen(chosen);
        self.builder.tree.only = only;
        passed.iter().try_for_each(|entry| entry.place().map(|path| self.builder.tree.pass(path, entry)))
    }

    /// Moves the tree into place. Call it only when the stream has been verified to its end.
    pub fn finish(self) -> io::Result<Vec<Warning>> {
        self.parser.finish()?;
        self.builder.tree.finish()
    }
}

/// What a salvage needs.
#[cfg(feature = "cli")]
impl Unpacker {
    /// Whether the stream so far is a whole one.
    pub(super) fn is_at_end(&self) -> bool {
        self.parser.finish().is_ok()
    }

    /// Removes the file whose contents are coming, if there is one, and returns its name.
    pub(super) fn abandon(&mut self) -> io::Result<Option<PathBuf>> {
        let Some((entry, draft)) = self.builder.current.take() else { return Ok(None) };
        let site = &self.builder.tree.site;
        draft.map_or(Ok(()), |draft| site.discard(draft)).map(|()| Some(site.name_of(&entry)))
    }

    /// Passes over `len` missing bytes, and tells whether it still knows where the next header is.
    pub(super) fn skip(&mut self, len: u64) -> bool {
        self.parser.skip(len)
    }

    /// Expects a header next, and puts its entry and those that follow `under` a directory, if one is given.
    pub(super) fn restart(&mut self, under: Option<PathBuf>) {
        (self.parser, self.builder.under) = (Parser::new(), under);
    }
}

impl Write for Unpacker {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut batch = Batch { builder: &mut self.builder, whole: Vec::new() };
        self.parser.push(bytes, &mut batch)?;
        batch.make().map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The work of one write.
struct Batch<'a, 'b> {
    builder: &'b mut Builder,
    /// Files and links that can be made in any order.
    whole: Vec<(Admitted, &'a [u8])>,
}

impl Batch<'_, '_> {
    fn make(&mut self) -> io::Result<()> {
        let site = &self.builder.tree.site;
        let put = |(entry, contents): &(Admitted, &[u8]), (): &mut ()| site.put(entry, contents);
        spread(self.builder.threads, &self.whole, |(entry, _)| entry.size(), put).map(|()| self.whole.clear())
    }

    fn link(&mut self, link: &Admitted) -> io::Result<()> {
        self.make()?;
        let Builder { tree, broken_links, .. } = &mut *self.builder;
        match (tree.link(link)?, broken_links) {
            (Err(_), Some(broken)) => broken.push(tree.site.name_of(link)),
            (linked, _) => linked?,
        }
        Ok(())
    }
}

impl<'a> Visitor<'a> for Batch<'a, '_> {
    fn begin(&mut self, mut entry: Entry) -> io::Result<()> {
        let path = entry.place()?;
        // While paths rise, as they do in what we pack, only the last can be this one's name or parent.
        let (last, is_directory) = &self.builder.last;
        if path <= *last || !is_directory && path.starts_with(last) {
            self.make()?;
        }
        if let Some(under) = &self.builder.under {
            entry.path = under.join(&path);
            if let Kind::HardLink { target } = &mut entry.kind {
                *target = under.join(&target);
            }
        }
        self.builder.last = (path, entry.kind == Kind::Directory);
        self.builder.current = self.builder.tree.admit(&entry)?.map(|entry| (entry, None));
        Ok(())
    }

    fn contents(&mut self, bytes: &'a [u8]) -> io::Result<()> {
        let Builder { current, tree, .. } = &mut *self.builder;
        match current {
            None => {}
            Some((_, Some(draft))) => tree.site.write(draft, bytes)?,
            Some((entry, _)) if entry.size() == bytes.len() as u64 => {
                self.whole.extend(current.take().map(|(entry, _)| (entry, bytes)));
            }
            Some((entry, draft)) => tree.site.write(draft.insert(tree.site.create(entry)?), bytes)?,
        }
        Ok(())
    }

    fn end(&mut self) -> io::Result<()> {
        match self.builder.current.take() {
            None => {}
            Some((_, Some(draft))) => self.builder.tree.site.complete(draft)?,
            Some((link, None)) if link.is_hard_link() => self.link(&link)?,
            Some((entry, None)) => self.whole.push((entry, &[])),
        }
        Ok(())
    }
}
