//! The options that several commands take, each checked once and turned into a typed value.

pub mod coding;
mod level;
pub mod range;
