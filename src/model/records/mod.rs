//! The `records` model: rows taken apart into columns, each with its own alphabet.
//!
//! A row has a *template*: fixed text with *slots* in it, each of which names a column. A block holds
//! the templates, the template of each row, and the columns. `split` finds the rows, `encode` writes
//! them, `decode` restores them, and `query` reads a part of them. `docs/format-records.md` is the format.

mod cell;
mod classes;
mod decode;
mod directory;
mod encode;
mod layout;
mod list;
mod offer;
mod predict;
#[cfg(feature = "query")]
mod query;
mod split;
mod template;
#[cfg(test)]
mod tests;

pub use cell::{Cell, Longs};
pub use decode::{Decoded, Decoder, decode, decode_released, with_columns};
pub use encode::Encoder;
pub use offer::Recorder;
#[cfg(all(feature = "query", feature = "unstable-internals"))]
pub use query::check_partial_reading;
#[cfg(feature = "query")]
pub use query::{Block, Piece, Selection};
#[cfg(feature = "cli")]
pub use query::{Column, survey};
pub use split::{Column as ColumnName, Rows, Slot, mix};
pub use template::Step;

/// How the values of a column are written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Coding {
    /// As text, with a line feed after each.
    Lines,
    /// As text, and their lengths apart.
    Sized,
    /// As integers, and the forms in which to print them.
    Numbers,
    /// As ranks in a list of the different ones.
    Dictionary,
    /// As `Numbers`, with a remainder for each of those that are no multiple of the step.
    NumbersWithRemainders,
    /// As a few exceptions, which replace values of the coding that follows.
    Exceptions,
}

/// Where a string is kept. Short ones share a pool, since each could not pay for a tree.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Storage {
    ClassPool,
    TextPool,
    Sections,
    Matches,
}

/// The version of the format that a block belongs to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Version {
    /// Model 8, which is only read.
    Released,
    /// Model 10, which adds a checksum, a directory, remainders and exceptions.
    Current,
}
