//! The options that several commands take, each checked once and turned into a typed value.

pub mod base;
pub mod coding;
pub mod effort;
pub mod level;
pub mod names;
pub mod range;
pub mod running;
pub mod selection;
pub mod sizes;
pub mod suffix;
pub mod zip_names;
