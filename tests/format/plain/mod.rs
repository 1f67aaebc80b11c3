//! The second decoder: slow, plain, and written from `docs/format.md` and `docs/format-classic.md` alone.
//!
//! Each file follows the headings that it names and keeps the documents' letters, so that the two can be
//! read side by side. It shares no code with the product, and is the oracle for it.

mod classic;
mod frame;
mod grid;
mod input;
mod matches;
mod matches_calls;
mod matches_first;
mod matches_parts;
mod planes;
mod records;
mod section;
pub mod sqlite;
mod tree;
mod utf16;
mod words;

use std::collections::BTreeSet;

use input::Input;
use tree::Tree;

/// Decodes files, and keeps a record of the parts of the format that they used.
#[derive(Default)]
pub struct Decoder {
    pub met: BTreeSet<Feature>,
    /// What a frame with a base is given.
    pub base: Vec<u8>,
}

impl Decoder {
    fn meet(&mut self, feature: Feature) {
        self.met.insert(feature);
    }
}

/// A part of the format that a file may or may not use. Numbers are those of the documents.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Feature {
    EmptyFrame,
    SecondFrame,
    TrailingZeros,
    Directory,
    SecondBlock,
    /// A part of the framing of versions 2 and 3, by name.
    Framing(&'static str),
    Model(u64),
    Section(u64),
    SecondSection,
    DeepestLeaf,
    Planes {
        width: u64,
        transform: u64,
    },
    HeadAndTail,
    Grid(&'static str, u64),
    Records(&'static str, u64),
    DistanceClassesFrom(u64),
    Extra {
        name: &'static str,
        long: bool,
    },
    /// A part of models 7 and 9, by name.
    Matches(&'static str),
    RankClasses(&'static str),
    Alphabet(u64),
    Classic {
        alphabet: &'static str,
        header: u64,
        ending: u64,
    },
    NoHeader,
    LoneLeaf,
    StrayByte,
    FullCodewords,
}

/// Why a file is refused.
#[derive(Debug, PartialEq, Eq)]
pub enum Damage {
    /// All is well up to the checksum at this offset.
    Checksum { at: usize, expected: u32 },
    /// Any other rule is broken.
    Rule(&'static str),
}

pub type Result<T> = std::result::Result<T, Damage>;

fn require(holds: bool, otherwise: &'static str) -> Result<()> {
    if holds { Ok(()) } else { Err(Damage::Rule(otherwise)) }
}

/// Decodes `file` after putting right, in place, each checksum that would stop it.
pub fn decode_resealed(file: &mut [u8]) -> Result<Vec<u8>> {
    decode_resealed_with_base(file, &[])
}

pub fn decode_resealed_with_base(file: &mut [u8], base: &[u8]) -> Result<Vec<u8>> {
    loop {
        match (Decoder { base: base.to_vec(), ..Decoder::default() }).file(file) {
            Err(Damage::Checksum { at, expected }) => {
                file[at..at + 4].copy_from_slice(&expected.to_le_bytes());
            }
            outcome => return outcome,
        }
    }
}
