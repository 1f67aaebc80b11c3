//! The entries of a seekable archive with their places, and what must be read to restore some of them.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::io::{self, Read, Seek};
use std::ops::Range;
use std::path::Path;

use super::index::IndexParser;
use super::read::read;
use crate::archive::Watch;
use crate::archive::entry::{Entry, Kind, key};
use crate::archive::error::{Error, Result};
use crate::archive::namesakes::Namesakes;
use crate::archive::tar::{Chosen, Listed};
use crate::archive::tree::Only;
use crate::frame::{FrameKind, FrameSpan, Reader, Restored, restore_ranges};
use crate::options::DecodeOptions;
use crate::source::Seeking;

/// Gives `each` all entries, superseded ones too. They come from the indexes if every frame has one, and
/// else from decoding all.
pub fn list(
    mut source: impl Read + Seek + Send,
    options: &DecodeOptions,
    threads: usize,
    watch: Watch,
    mut each: impl FnMut(Listed) -> io::Result<()> + Send,
) -> Result<()> {
    let frames = Reader::with_options(&mut source, options)?.frames().to_vec();
    if !frames.first().is_some_and(|frame| frame.directory) {
        return Err(Error::NotArchive);
    }
    let source = Seeking::new(source)?;
    if !frames.iter().all(FrameSpan::has_index) {
        return read(source, options, threads, watch, io::sink(), each).map(drop);
    }
    let mut parsers = frames.into_iter().map(|frame| IndexParser::new(frame.content));
    let mut parser = parsers.next();
    restore_ranges(source, &[ONLY_INDEXES], options, threads, |restored| {
        watch(0)?;
        match (restored, &mut parser) {
            (Restored::Index(bytes), Some(parser)) => parser.push(bytes, &mut each)?,
            (Restored::End(FrameKind::Index), Some(ended)) => {
                ended.finish()?;
                parser = parsers.next();
            }
            _ => {}
        }
        Ok(())
    })?;
    Ok(())
}

const ONLY_INDEXES: Range<u64> = u64::MAX..u64::MAX;

/// All entries of an archive, in its order.
pub struct Catalog {
    entries: Vec<Listed>,
    namesakes: Namesakes,
}

/// What it takes to restore some entries.
pub struct Choice {
    /// In the order of the archive.
    pub chosen: Vec<Chosen>,
    /// The directories that lead to them, as far as they are not among them.
    pub passed: Vec<Entry>,
}

impl Choice {
    /// The parts of the content that a [`Parser::of_chosen`](crate::archive::tar::Parser::of_chosen) needs.
    pub fn ranges(&self) -> Vec<Range<u64>> {
        let mut ranges: Vec<Range<u64>> = Vec::new();
        for Chosen { listed, .. } in &self.chosen {
            match ranges.last_mut() {
                Some(last) if last.end == listed.range.start => last.end = listed.range.end,
                _ => ranges.push(listed.range.clone()),
            }
        }
        ranges
    }
}

impl Catalog {
    pub fn read(
        source: impl Read + Seek + Send,
        options: &DecodeOptions,
        threads: usize,
        watch: Watch,
    ) -> Result<Self> {
        let (mut entries, mut namesakes) = (Vec::new(), Namesakes::default());
        list(source, options, threads, watch, |mut listed| {
            namesakes.add(&listed.entry.path);
            listed.entry.extended = None;
            entries.push(listed);
            Ok(())
        })?;
        Ok(Self { entries, namesakes })
    }

    /// The entries that no later one supersedes, each with its number.
    pub fn current(&self) -> impl Iterator<Item = (usize, &Entry)> {
        let all = self.entries.iter().map(|listed| &listed.entry).enumerate();
        all.filter(|(number, entry)| self.namesakes.is_current(*number, &entry.path))
    }

    /// The entry with this `number`, or if that is a hard link, the one that has its contents.
    pub fn resolve(&self, number: usize) -> &Listed {
        &self.entries[self.link_targets(&[number]).get(&number).copied().unwrap_or(number)]
    }

    /// Chooses the current entries that `only` asks for, and fails if it asks for one that is not there.
    /// `reads_directories` chooses those on the way to them too.
    pub fn choose(&self, only: &mut Only, reads_directories: bool) -> io::Result<Choice> {
        if only.has_patterns() {
            self.current().for_each(|(_, entry)| only.foresee(key(&entry.path)));
        }
        let selected = self.current().filter(|(_, entry)| only.select(key(&entry.path)));
        let selected: Vec<usize> = selected.map(|(number, _)| number).collect();
        only.check()?;

        let as_listed = |number: usize| Chosen::as_listed(&self.entries[number]);
        let (mut chosen, targets) = (BTreeMap::<usize, Chosen>::new(), self.link_targets(&selected));
        for &number in &selected {
            let own = as_listed(number);
            match targets.get(&number).map(|&target| (target, chosen.get(&target))) {
                None => chosen.insert(number, own),
                Some((_, Some(first))) => {
                    let kind = Kind::HardLink { target: first.path.clone() };
                    chosen.insert(number, Chosen { kind, ..own })
                }
                Some((target, None)) => chosen.insert(target, Chosen { path: own.path, ..as_listed(target) }),
            };
        }

        let mut passed = Vec::new();
        for (number, directory) in self.directories_above(&selected) {
            if reads_directories {
                chosen.entry(number).or_insert_with(|| as_listed(number));
            } else if !chosen.contains_key(&number) {
                passed.push(directory.clone());
            }
        }
        Ok(Choice { chosen: chosen.into_values().collect(), passed })
    }

    fn directories_above(&self, numbers: &[usize]) -> impl Iterator<Item = (usize, &Entry)> {
        let mut above = HashSet::new();
        for &number in numbers {
            for parent in key(&self.entries[number].entry.path).ancestors().skip(1) {
                if !above.insert(parent) {
                    break;
                }
            }
        }
        self.current()
            .filter(move |(_, entry)| entry.kind == Kind::Directory && above.contains(key(&entry.path)))
    }

    /// If a hard link is among `numbers`: for each hard link, the number of the entry with its contents.
    fn link_targets(&self, numbers: &[usize]) -> HashMap<usize, usize> {
        let mut targets = HashMap::new();
        if !numbers.iter().any(|&number| matches!(self.entries[number].entry.kind, Kind::HardLink { .. })) {
            return targets;
        }
        // What each path stands for so far. A link means that, even if the path is superseded later.
        let mut holders: HashMap<&Path, usize> = HashMap::new();
        for (number, Listed { entry, .. }) in self.entries.iter().enumerate() {
            let holder = match &entry.kind {
                Kind::Directory => None,
                Kind::HardLink { target } => holders.get(key(target)).copied(),
                _ => Some(number),
            };
            match holder {
                Some(holder) => holders.insert(key(&entry.path), holder),
                None => holders.remove(key(&entry.path)),
            };
            targets.extend(holder.filter(|&holder| holder != number).map(|holder| (number, holder)));
        }
        targets
    }
}
