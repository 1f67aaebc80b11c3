//! Finds a stream's own entries, after a loss, where they have no stamp.
//!
//! From a header, sizes lead to a chain of others. The stream's own are spelled exactly as we spell
//! them, their paths rise, and they lead to a stamp or to the very end. The chain of a tar file inside
//! it breaks one of these rules, at the latest where that file ends. A chain that runs into another
//! loss before it has shown either is not proven.

use std::collections::HashSet;
use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::stretch::Stretch;
use crate::archive::entry::{Entry, Kind};
use crate::archive::tar::extensions::{MAX_NAME, MAX_RECORDS};
use crate::archive::tar::header::{self, BLOCK};
use crate::archive::tar::parse::{Parser, Visitor};
use crate::archive::tar::stamp;

/// The most blocks before an entry's contents: PAX records, a long name, a long target and the header.
const MAX_BLOCKS: usize = (MAX_RECORDS + 2 * MAX_NAME) as usize / BLOCK + 4;
/// The room for a name in a header.
const NAME_FIELD: usize = 100;

/// What a stretch ends with.
#[derive(Clone, Copy, PartialEq)]
pub enum End {
    /// The zeros that end the stream, whether or not they are lost. They prove a chain only where they are
    /// two blocks, as up to release 1.1.0. Padding could hide the end of a tar file inside.
    Marker,
    /// The last byte before a header whose stamp is right.
    Stamp,
    /// Nothing: the rest of the stream is lost.
    Lost,
}

pub struct Chain {
    pub range: Range<u64>,
    pub is_proven: bool,
}

/// The chains in `stretch` that break no rule, with paths that come `after` the one given.
pub fn find(
    stretch: &Stretch,
    after: &Path,
    end: End,
    watch: &dyn Fn() -> io::Result<()>,
) -> io::Result<Vec<Chain>> {
    let mut search = Search { stretch, end, broken: HashSet::new(), watch };
    let mut chains: Vec<Chain> = Vec::new();
    for &start in &stretch.headers {
        let is_possible = end != End::Stamp || stretch.may_lack_stamp(start);
        if is_possible && chains.last().is_none_or(|last| last.range.end <= start) {
            chains.extend(search.follow(start, after)?);
        }
    }
    Ok(chains)
}

struct Search<'a> {
    stretch: &'a Stretch,
    end: End,
    /// The headers whose chains are known to break. No chain is followed twice, so time stays linear.
    broken: HashSet<u64>,
    watch: &'a dyn Fn() -> io::Result<()>,
}

impl Search<'_> {
    fn follow(&mut self, start: u64, after: &Path) -> io::Result<Option<Chain>> {
        let (mut position, mut last, mut links) = (start, PathBuf::from(after), Vec::new());
        let chain = |end: u64, is_proven| Ok(Some(Chain { range: start..end, is_proven }));
        while !self.broken.contains(&position) {
            (self.watch)()?;
            let to_end = self.stretch.len.saturating_sub(position);
            if self.end == End::Stamp && to_end == 0 {
                if position == self.stretch.len {
                    return chain(position, true);
                }
                break;
            }
            if self.end == End::Marker && to_end <= 2 * BLOCK as u64 {
                if to_end == 2 * BLOCK as u64
                    && self.stretch.read(position, to_end)?.iter().all(|&byte| byte == 0)
                {
                    return chain(position, true);
                }
                break;
            }
            let (entry, len) = match self.entry_at(position)? {
                Found::Entry(entry, len) => (entry, len),
                Found::Loss if position > start => return chain(position.min(self.stretch.len), false),
                Found::Loss | Found::Other => break,
            };
            let Some(path) = entry.place().ok().filter(|path| *path > last) else { break };
            // A stream of ours that has owners also has stamps.
            if entry.owner.is_some() && self.end != End::Stamp {
                break;
            }
            if position == start && may_be_cut(&entry) {
                break;
            }
            links.push(position);
            let size = entry.kind.size().saturating_add(header::padding(entry.kind.size()) as u64);
            (position, last) = (position.saturating_add(len).saturating_add(size), path);
        }
        self.broken.extend(links);
        Ok(None)
    }

    fn entry_at(&self, position: u64) -> io::Result<Found> {
        let mut stop = Ok(Found::Other);
        let blocks =
            (position..u64::MAX).step_by(BLOCK).map_while(|at| match self.stretch.read(at, BLOCK as u64) {
                Ok(block) if block.len() == BLOCK => Some(block),
                cut => {
                    stop = cut.map(|_| Found::Loss);
                    None
                }
            });
        own_entry(blocks).map_or(stop, |(entry, len)| Ok(Found::Entry(entry, len)))
    }
}

enum Found {
    /// With the length of its headers.
    Entry(Entry, u64),
    Loss,
    Other,
}

/// The entry at the start of `blocks` and the length of its headers, if we would have written just those.
pub fn own_entry(blocks: impl Iterator<Item = Vec<u8>>) -> Option<(Entry, u64)> {
    let (mut parser, mut first, mut found) = (Parser::new(), First(None), Vec::new());
    for block in blocks.take(MAX_BLOCKS) {
        parser.push(&block, &mut first).ok()?;
        found.extend(block);
        if first.0.is_some() || parser.finish().is_ok() {
            break;
        }
    }
    let (entry, mut own) = (first.0?, Vec::new());
    header::write(&entry, &mut own);
    if let Some(offset) = stamp::read(&found) {
        stamp::put(&mut own, offset);
    }
    (own == found).then_some((entry, own.len() as u64))
}

struct First(Option<Entry>);

impl Visitor<'_> for First {
    fn begin(&mut self, entry: Entry) -> io::Result<()> {
        self.0 = Some(entry);
        Ok(())
    }
}

/// Whether a name fills its field, and so may be the start of a longer one whose extension is lost.
fn may_be_cut(entry: &Entry) -> bool {
    let fills = |path: &Path, slash: bool| path.as_os_str().len() + usize::from(slash) == NAME_FIELD;
    fills(&entry.path, entry.kind == Kind::Directory)
        || entry.kind.target().is_some_and(|target| fills(target, false))
}
