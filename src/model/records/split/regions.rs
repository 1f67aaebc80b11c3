//! Finding which parts of a block are rows, from a few small samples.

use std::ops::Range;

use super::Dialect;
use super::sample::{self, Sample};
use crate::model::tar;

/// How far apart the samples are.
const STRIDE: usize = 256 << 10;
/// A file has at least this many samples, so that one odd place is outvoted.
const LEAST_VOTES: usize = 3;
/// A shorter file has one sample, since more would be much of the work.
const SHORT_FILE: usize = 16 << 10;
/// A block is looked at closely if one in this many of its samples is rows.
const VOTES_PER_HIT: usize = 8;
/// Where most samples are no rows, as in source code, a shorter file is not worth the time to look at it.
const LEAST_STRAY_FILE: usize = 32 << 10;

/// A part of a block that one dialect splits.
#[derive(Debug, Clone)]
pub struct Region {
    pub range: Range<usize>,
    pub dialect: Dialect,
}

/// The regions of `block`, in order. Each file of a tar archive is judged by itself.
pub fn regions(block: &[u8]) -> Vec<Region> {
    let of_block = votes(block);
    let hits = of_block.iter().flatten().count();
    if VOTES_PER_HIT * hits < of_block.len() {
        return Vec::new();
    }
    let least_file = if 2 * hits < of_block.len() { LEAST_STRAY_FILE } else { 0 };
    let mut regions = Vec::new();
    for file in tar::files(block).into_iter().filter(|file| file.len() >= least_file.min(block.len())) {
        let votes = if file.len() == block.len() { of_block.clone() } else { votes(&block[file.clone()]) };
        match majority(&votes) {
            Some(dialect) => regions.push(Region { range: file, dialect }),
            None => {
                let votes: Vec<_> = votes.into_iter().map(|vote| vote.map(Dialect::among_others)).collect();
                add_runs(file, &votes, &mut regions);
            }
        }
    }
    for Region { range, dialect } in &mut regions {
        *dialect = dialect.surveyed(&block[range.clone()]);
    }
    regions
}

/// The dialect that has two thirds of the `votes`.
fn majority(votes: &[Option<Dialect>]) -> Option<Dialect> {
    let count = |dialect: Dialect| votes.iter().filter(|&&vote| vote == Some(dialect)).count();
    votes.iter().flatten().copied().find(|&dialect| 3 * count(dialect) >= 2 * votes.len())
}

/// Adds a region for each run of equal `votes`. Files that were joined end somewhere between two samples.
fn add_runs(file: Range<usize>, votes: &[Option<Dialect>], regions: &mut Vec<Region>) {
    let mut start = file.start;
    let mut seen = 0;
    for run in votes.chunk_by(|a, b| a == b) {
        seen += run.len();
        let end = file.start + file.len() * seen / votes.len();
        regions.extend(run[0].map(|dialect| Region { range: start..end, dialect }));
        start = end;
    }
}

/// What the samples at the middles of equal parts of `bytes` are.
fn votes(bytes: &[u8]) -> Vec<Option<Dialect>> {
    let parts = if bytes.len() < SHORT_FILE { 1 } else { bytes.len().div_ceil(STRIDE).max(LEAST_VOTES) };
    let vote = |part: usize| {
        let middle = bytes.len() / parts * part + bytes.len() / parts / 2;
        Dialect::of(Sample::new(&bytes[middle.saturating_sub(sample::LEAST_SIZE / 2)..])?)
    };
    (0..parts).map(vote).collect()
}
