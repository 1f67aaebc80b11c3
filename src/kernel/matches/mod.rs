//! The hot loops of the `matches` model: finding repeats, and copying them.

pub mod search;
pub mod sequences;
