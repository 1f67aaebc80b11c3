//! Finding which parts of a block are rows, from a few small samples.

use std::ops::Range;

use super::Dialect;
use crate::kernel::records::scan::mask;

/// How far apart the samples are.
const STRIDE: usize = 256 << 10;
/// A sample grows from the least size until it has this many lines, or reaches the most.
const SAMPLE_LINES: usize = 12;
const LEAST_SAMPLE: usize = 1 << 10;
const MOST_SAMPLE: usize = 64 << 10;
const TAR_BLOCK: usize = 512;

/// A part of a block that one dialect splits.
#[derive(Debug, Clone)]
pub struct Region {
    pub range: Range<usize>,
    pub dialect: Dialect,
}

/// The regions of `block`, in order. Each file of a tar archive is judged by itself.
pub fn regions(block: &[u8]) -> Vec<Region> {
    let votes = votes(block);
    if 8 * votes.iter().flatten().count() < votes.len() {
        return Vec::new();
    }
    let (mut regions, files) = (Vec::new(), files(block));
    for file in files {
        let votes = if file.len() == block.len() { votes.clone() } else { self::votes(&block[file.clone()]) };
        let share = |dialect: &Dialect| votes.iter().filter(|vote| **vote == Some(*dialect)).count();
        match votes.iter().flatten().copied().max_by_key(share) {
            Some(dialect) if 3 * share(&dialect) >= 2 * votes.len() => {
                regions.push(Region { range: file, dialect })
            }
            // Files that were joined end somewhere between two samples.
            _ => {
                let (mut start, mut seen) = (file.start, 0);
                for run in votes.chunk_by(|a, b| a == b) {
                    seen += run.len();
                    let end = file.start + file.len() * seen / votes.len();
                    regions.extend(run[0].map(|dialect| Region { range: start..end, dialect }));
                    start = end;
                }
            }
        }
    }
    regions
}

/// What the samples at the middles of equal parts of `bytes` are.
fn votes(bytes: &[u8]) -> Vec<Option<Dialect>> {
    let parts = if bytes.len() < 16 * LEAST_SAMPLE { 1 } else { bytes.len().div_ceil(STRIDE).max(3) };
    let vote = |part: usize| {
        let middle = bytes.len() / parts * part + bytes.len() / parts / 2;
        Dialect::of(sample(&bytes[middle.saturating_sub(LEAST_SAMPLE / 2)..])?)
    };
    (0..parts).map(vote).collect()
}

/// A start of `bytes` with enough lines to judge by, unless it is no text.
fn sample(bytes: &[u8]) -> Option<&[u8]> {
    let first = &bytes[..bytes.len().min(LEAST_SAMPLE)];
    let controls = |bytes| mask(bytes, |bytes| bytes.within(1, 8).or(bytes.within(14, 26))).count_ones();
    if first.as_chunks().0.iter().map(controls).sum::<u32>() as usize > first.len() / 32 {
        return None;
    }
    let most = &bytes[..bytes.len().min(MOST_SAMPLE)];
    let lines = memchr::memchr_iter(b'\n', most).take(SAMPLE_LINES).last().map_or(0, |end| end + 1);
    let sample = &bytes[..lines.max(first.len())];
    // The padding of a tar archive ends a file, but one file's end is no reason to doubt the others.
    Some(sample.split(|&byte| byte == 0).max_by_key(|text| text.len())?).filter(|text| text.len() >= 64)
}

/// The contents of the files if `block` is part of a tar archive, and else all of it.
fn files(block: &[u8]) -> Vec<Range<usize>> {
    let (mut files, mut start, mut at) = (Vec::new(), 0, 0);
    while let Some(header) = block.get(at..at + TAR_BLOCK) {
        at += TAR_BLOCK;
        if let Some(size) = tar_size(header) {
            let before = &block[start..at - TAR_BLOCK];
            files.push(start..start + before.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1));
            start = at.saturating_add(size).min(block.len());
            files.push(at..start);
            at = start.next_multiple_of(TAR_BLOCK);
        }
    }
    files.push(start..block.len());
    files.retain(|file| !file.is_empty());
    files
}

fn tar_size(header: &[u8]) -> Option<usize> {
    if !header[257..].starts_with(b"ustar") {
        return None;
    }
    usize::from_str_radix(str::from_utf8(&header[124..136]).ok()?.trim_matches([' ', '\0']), 8).ok()
}
