//! The three choices of the classic model: their names, and their numbers in the format.

use std::fmt;
use std::str::FromStr;

use crate::error::{Damage, damage};

/// The alphabet, the header and the ending. They are independent, and every combination works.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Choices {
    pub alphabet: Alphabet,
    pub header: Header,
    pub end: End,
}

/// What a symbol is.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Alphabet {
    #[default]
    Bytes,
    /// So many bits, from 1 to 32.
    Bits(u8),
    /// A Unicode character, or a byte that is no part of one.
    Utf8,
    /// A word, or the run between two words.
    Words,
}

/// How the tree is stored.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Header {
    #[default]
    Preorder,
    PreorderSplit,
    Postorder,
    Codewords,
    Counts,
    Table,
}

/// How the reader knows when to stop.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum End {
    /// The number of symbols is stored.
    #[default]
    Count,
    /// An end symbol of weight 1 joins the tree.
    Eof,
}

impl Choices {
    pub(super) fn to_bytes(self) -> [u8; 3] {
        let alphabet = match self.alphabet {
            Alphabet::Bytes => 0,
            Alphabet::Bits(width) => width,
            Alphabet::Utf8 => 33,
            Alphabet::Words => 34,
        };
        [alphabet, self.header as u8, self.end as u8]
    }

    pub(super) fn from_bytes([alphabet, header, end]: [u8; 3]) -> Result<Self, Damage> {
        let unknown = |what, number| damage!("classic {what} {number} is unknown");
        Ok(Self {
            alphabet: match alphabet {
                0 => Alphabet::Bytes,
                1..=32 => Alphabet::Bits(alphabet),
                33 => Alphabet::Utf8,
                34 => Alphabet::Words,
                _ => return Err(unknown("alphabet", alphabet)),
            },
            header: *Header::ALL.get(usize::from(header)).ok_or_else(|| unknown("header", header))?,
            end: *End::ALL.get(usize::from(end)).ok_or_else(|| unknown("ending", end))?,
        })
    }
}

impl Alphabet {
    pub const NAMES: [&str; 4] = ["bytes", "bits:K", "utf8", "words"];
}

impl Header {
    pub const ALL: [Self; 6] =
        [Self::Preorder, Self::PreorderSplit, Self::Postorder, Self::Codewords, Self::Counts, Self::Table];
    pub const NAMES: [&str; 6] = ["preorder", "preorder-split", "postorder", "codewords", "counts", "table"];
}

impl End {
    pub const ALL: [Self; 2] = [Self::Count, Self::Eof];
    pub const NAMES: [&str; 2] = ["count", "eof"];
}

impl FromStr for Alphabet {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        match (name, name.strip_prefix("bits:").map(str::parse)) {
            ("bytes", _) => Ok(Self::Bytes),
            ("utf8", _) => Ok(Self::Utf8),
            ("words", _) => Ok(Self::Words),
            (_, Some(Ok(width @ 1..=32))) => Ok(Self::Bits(width)),
            (_, Some(_)) => Err("K in bits:K is a number from 1 to 32".into()),
            (_, None) => Err(choose_from(&Self::NAMES)),
        }
    }
}

impl FromStr for Header {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        position(name, &Self::NAMES).map(|at| Self::ALL[at])
    }
}

impl FromStr for End {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        position(name, &Self::NAMES).map(|at| Self::ALL[at])
    }
}

fn position(name: &str, names: &[&str]) -> Result<usize, String> {
    names.iter().position(|&known| known == name).ok_or_else(|| choose_from(names))
}

fn choose_from(names: &[&str]) -> String {
    format!("choose from {}", names.join(", "))
}

impl fmt::Display for Alphabet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bytes => f.write_str("bytes"),
            Self::Bits(width) => write!(f, "bits:{width}"),
            Self::Utf8 => f.write_str("utf8"),
            Self::Words => f.write_str("words"),
        }
    }
}

impl fmt::Display for Header {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(Self::NAMES[*self as usize])
    }
}

impl fmt::Display for End {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(Self::NAMES[*self as usize])
    }
}

impl fmt::Display for Choices {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "alphabet {}, header {}, end {}", self.alphabet, self.header, self.end)
    }
}
