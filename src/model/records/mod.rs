//! The `records` model: rows taken apart into columns, each with its own alphabet.
//!
//! A row has a *template*: fixed text with *slots* in it, each of which names a
//! column. A block holds the templates, the template of each row, and the columns. `split` finds the rows,
//! `encode` and `decode` mirror each other file by file, and `docs/format-records.md` is the format.

mod cell;
mod classes;
mod decode;
mod encode;
mod guess;
mod layout;
mod list;
mod offer;
mod split;
mod template;
#[cfg(test)]
mod tests;

pub use decode::{Column, Joiner, decode, survey};
pub use offer::Recorder;

use crate::kernel::Kernel;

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
}

/// Where a string is kept. Short ones share a pool, since each could not pay for a tree.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Home {
    ClassPool,
    TextPool,
    Sections,
    Matches,
}

/// Runs a hot loop with the best instructions that the CPU has. The result does not depend on them.
#[inline(always)]
fn hot<T>(work: impl FnOnce() -> T) -> T {
    Kernel::current().run(work)
}
