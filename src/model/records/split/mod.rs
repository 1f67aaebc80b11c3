//! Finding the rows of a block, and the values in each. `docs/rows.md` lists the layouts.
//!
//! The format knows no file types, so a wrong guess here costs size and never correctness. To add a layout,
//! write its splitter and give it a [`Dialect`]. For markup, a [`markup::Syntax`] is all that it takes.
//!
//! A reader can select fields without rebuilding the text where a row is exactly one record of delimited text,
//! or one line of JSON with its keys in the template. It checks that for itself, from the templates.

mod column;
mod delimited;
mod fastq;
mod json;
mod logs;
mod markup;
mod pairs;
mod regions;
mod rows;
mod sample;
mod signatures;
#[cfg(test)]
mod tests;
mod tuples;
mod xml;

use std::ops::Range;

pub use column::{Column, mix};
use markup::Unit;
pub use regions::{Region, regions};
pub use rows::{Rows, Slot};
use sample::Sample;

use crate::kernel::Kernel;

/// A layout of rows, with what its splitter must know.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    Fastq,
    Tuples(tuples::Brackets),
    Json(json::Style),
    Xml(xml::Style),
    /// Lines of a key and a value, as in YAML.
    Pairs(Unit),
    Delimited(delimited::Format),
    Log {
        line_end: u8,
    },
}

impl Dialect {
    /// Takes any bytes apart somehow.
    pub const ANY: Self = Self::Log { line_end: b'\n' };

    /// The strictest syntax that `sample` fits.
    fn of(sample: Sample) -> Option<Self> {
        if sample.has_controls {
            return json::recognise_after_prefix(sample).or_else(|| delimited::recognise(sample));
        }
        let recognisers = [
            fastq::recognise,
            tuples::recognise,
            json::recognise,
            json::recognise_after_prefix,
            xml::recognise,
            pairs::recognise,
            delimited::recognise,
            logs::recognise,
        ];
        recognisers.iter().find_map(|recognise| recognise(sample))
    }

    /// What a vote for this dialect means where other samples disagree.
    fn among_others(self) -> Self {
        match self {
            // Any log has stretches of lines with equally many words.
            Self::Delimited(format) if format.is_punctuated() => Self::Log { line_end: format.line_end },
            _ => self,
        }
    }

    /// Settles what a row of `text` is, which takes more than a sample to see.
    fn surveyed(self, text: &[u8]) -> Self {
        match self {
            Self::Json(style) => Self::Json(json::survey(style, text)),
            Self::Xml(_) => Self::Xml(xml::survey(text)),
            Self::Pairs(_) => Self::Pairs(pairs::survey(text)),
            _ => self,
        }
    }

    /// Adds the rows in `range` of `block`. It may leave out any bytes.
    pub fn split(self, kernel: Kernel, block: &[u8], range: Range<usize>, rows: &mut Rows) {
        let (block, start) = (&block[..range.end], range.start);
        match self {
            Self::Fastq => fastq::split(block, start, rows),
            Self::Tuples(brackets) => tuples::split(kernel, brackets, block, start, rows),
            Self::Json(style) => json::split(kernel, style, block, start, rows),
            Self::Xml(style) => xml::split(kernel, style, block, start, rows),
            Self::Pairs(unit) => pairs::split(kernel, unit, block, start, rows),
            Self::Delimited(format) => delimited::split(kernel, format, block, start, rows),
            Self::Log { line_end } => logs::split(kernel, line_end, block, start, rows),
        }
    }
}
