//! Finding the rows of a block, and the values in each.
//!
//! The format knows no file types, so a wrong guess here costs size and never correctness. To add a
//! kind of file, write its [`Splitter`] and name it in [`SPLITTERS`].

mod delimited;
mod fastq;
mod json;
mod logs;
mod regions;
mod table;

use std::ops::Range;

use crate::kernel::Kernel;

pub use regions::{Region, regions};
pub use table::Table;

/// Knows one kind of file.
pub struct Splitter {
    /// Whether a sample, which may start and end anywhere, is of this kind, and of which variety.
    recognise: fn(sample: &[u8]) -> Option<Variety>,
    /// Adds the rows from `start` to the end of `block`. It may leave out any bytes.
    split: fn(Kernel, Variety, block: &[u8], start: usize, &mut Table),
    /// Whether the rows are a few long texts, in which the search for repeats finds all that it did before.
    pub keeps_repeats: bool,
    /// How many bits each value must save, for the time that it takes to find and to restore.
    pub toll: f32,
}

/// Makes a [`Splitter::split`] that runs with its kernel's instructions, out of an `#[inline(always)]` function.
/// This is a macro because the call must be direct, or the loop would not be inlined.
macro_rules! hot_split {
    ($split:path) => {
        |kernel, variety, block, start, table| {
            kernel.run(
                #[inline(always)]
                || $split(variety, block, start, table),
            )
        }
    };
}
use hot_split;

/// What a splitter wants to remember of a sample, such as the separator.
type Variety = u32;

/// The first that recognises a sample gets it.
static SPLITTERS: [&Splitter; 4] = [&fastq::SPLITTER, &json::SPLITTER, &delimited::SPLITTER, &logs::SPLITTER];

/// A splitter, and its variety.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Dialect(usize, Variety);

impl Dialect {
    /// Takes any bytes apart somehow.
    pub const ANY: Self = Self(SPLITTERS.len() - 1, 0);

    fn of(sample: &[u8]) -> Option<Self> {
        let recognise =
            |(place, splitter): (usize, &&Splitter)| Some(Self(place, (splitter.recognise)(sample)?));
        SPLITTERS.iter().enumerate().find_map(recognise)
    }

    pub fn splitter(self) -> &'static Splitter {
        SPLITTERS[self.0]
    }

    pub fn split(self, kernel: Kernel, block: &[u8], range: Range<usize>, table: &mut Table) {
        (self.splitter().split)(kernel, self.1, &block[..range.end], range.start, table);
    }
}

/// The lines of a sample but for the first and the last, which may be cut.
fn whole_lines(sample: &[u8]) -> impl Iterator<Item = &[u8]> {
    let mut ends = memchr::memchr_iter(b'\n', sample);
    let mut start = ends.next().map_or(0, |end| end + 1);
    ends.map(move |end| without_return(&sample[std::mem::replace(&mut start, end + 1)..end]))
}

fn without_return(line: &[u8]) -> &[u8] {
    line.strip_suffix(b"\r").unwrap_or(line)
}
