//! The first bytes of a section: how it is coded, and how many bytes it stands for.
//!
//! A section starts with a number that holds its size and its [`Kind`]. 64 lanes are never short, so
//! the numbers that would say so are free to name a compact [`Form`] in a single byte.

use super::MAX_SECTION;
use crate::bits::Cursor;
use crate::buffer::Buffer;
use crate::code::Text;
use crate::error::{Damage, damage};

/// The fewest bytes that a section in 64 lanes may stand for, which bounds the set-up per byte of input.
pub const MIN_LANED: usize = 1024;

/// A compact section of [`MIN_LANED`] bytes or more says which of these is its number of lanes.
pub const LANE_COUNTS: [usize; 4] = [1, 4, 8, crate::kernel::huffman::LANES];
pub const LANE_COUNT_BITS: u32 = 2;

/// The low two bits of a section's first number.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Stored,
    Run,
    OneLane,
    Laned,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Stored,
    Run,
    Sparse,
    Huffman(Source),
}

/// Where a compact section's code comes from. All but the first are lengths, by what guides them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Source {
    BuiltIn(Text),
    Neighbours,
    Text(Text),
    Earlier,
}

/// By number.
const FORMS: [Form; 9] = [
    Form::Stored,
    Form::Run,
    Form::Sparse,
    Form::Huffman(Source::BuiltIn(Text::Prose)),
    Form::Huffman(Source::BuiltIn(Text::Data)),
    Form::Huffman(Source::Neighbours),
    Form::Huffman(Source::Text(Text::Prose)),
    Form::Huffman(Source::Text(Text::Data)),
    Form::Huffman(Source::Earlier),
];

impl Kind {
    pub fn write(self, len: usize, out: &mut Buffer) {
        out.push_varint((len as u64 - 1) << 2 | self as u64);
    }
}

impl Form {
    /// The `last` section of a string needs no size.
    pub fn write(self, len: usize, last: bool, out: &mut Buffer) {
        match self {
            Self::Stored if !last => return Kind::Stored.write(len, out),
            Self::Run if !last => return Kind::Run.write(len, out),
            _ => {}
        }
        let number = FORMS.iter().position(|&form| form == self).expect("every form has a number");
        out.push((2 * number as u8 + u8::from(last)) << 2 | Kind::Laned as u8);
        if !last {
            out.push_varint(len as u64 - 1);
        }
    }
}

/// How a section starts.
pub enum Start {
    /// With f(T), for this many lanes.
    Tree(usize),
    Form(Form),
}

/// Reads the start of a section in a string that has `rest` bytes to go, and how many it stands for.
pub fn read(input: &mut Cursor, rest: usize) -> Result<(Start, usize), Damage> {
    let first = input.varint()?;
    let number = first >> 2;
    let (start, len) = match [Kind::Stored, Kind::Run, Kind::OneLane, Kind::Laned][first as usize % 4] {
        Kind::Stored => (Start::Form(Form::Stored), number + 1),
        Kind::Run => (Start::Form(Form::Run), number + 1),
        Kind::OneLane => (Start::Tree(1), number + 1),
        Kind::Laned if number + 1 >= MIN_LANED as u64 => (Start::Tree(LANE_COUNTS[3]), number + 1),
        Kind::Laned => {
            let form = FORMS.get(number as usize / 2);
            let form = form.ok_or_else(|| damage!("a section has the unknown form {}", number / 2))?;
            (
                Start::Form(*form),
                if number % 2 == 1 { rest as u64 } else { input.varint()?.saturating_add(1) },
            )
        }
    };
    match rest.min(MAX_SECTION) {
        limit if (1..=limit as u64).contains(&len) => Ok((start, len as usize)),
        limit => Err(damage!("a section has {len} bytes where at most {limit} fit")),
    }
}
