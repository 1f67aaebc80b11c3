//! The formats that an input's first bytes can show.

pub use crate::formats::magic::Magic;

/// How many bytes [`Magic::of`] wants to see.
pub const LEN: usize = Magic::LEN;
