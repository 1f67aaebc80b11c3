//! The peers' coders, which are C, behind safe interfaces. All `unsafe` code is here.

mod huff0;
mod pivco;
mod zstd;

pub use huff0::{Huff0, Huff0Decoder};
pub use pivco::Pivco;
pub use zstd::Zstd;

/// The size of a section, which is the most that Huff0 takes.
pub const SECTION: usize = 128 << 10;
/// How far past the end of its output a decoder may write.
pub const SLACK: usize = 64;
