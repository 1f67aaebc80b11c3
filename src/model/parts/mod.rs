//! Strings that may be split by context: each symbol goes to the part that a map names for its context.
//!
//! The context is something that the decoder knows by then, such as the symbol before. Each part
//! has its own codes, and all are decoded in bulk like any other string.

mod cluster;
mod read;
mod write;

pub use read::{Place, Whole, parse};
pub use write::{Terms, write, write_whole};

pub const MAX_PARTS: usize = 32;
