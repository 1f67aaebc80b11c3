//! The `sqlite` model: the cells of a database's pages as rows, whose columns `records` codes.
//!
//! `find` looks for pages, and `page` reads where their cells lie. `cells` makes rows of those, with the
//! text that `value` gives each value, and `encode` notes all else that a page needs. `decode` and `rebuild`
//! undo that. `docs/format-sqlite.md` is the format.

mod cells;
mod decimal;
mod decode;
mod encode;
mod find;
mod page;
mod rebuild;
#[cfg(test)]
mod tests;
mod value;
mod varint;

#[cfg(feature = "cli")]
pub use decode::Body;
pub use decode::decode;
pub use encode::Encoder;

/// The text of the rows has at most this many bytes for each byte of its block.
const TEXT_PER_BYTE: usize = 8;

/// In the byte that describes a page: the bits of its kind, and where those of its size begin.
const KIND_BITS: u8 = 3;
const SIZE_SHIFT: u32 = 2;
const SIZE_BITS: u8 = 7;
/// Its cells do not lie in their order, from the page's end downwards.
const SHUFFLED: u8 = 32;
/// The space between its pointers and its cells is not all zeros.
const DIRTY: u8 = 64;

/// What a row's text starts with: its values are a cell's fields, or its one value is the cell.
const FIELDS_ROW: u8 = b'f';
const WHOLE_ROW: u8 = b'w';
