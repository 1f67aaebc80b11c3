//! The hot loops of the `records` model: finding separators, and joining columns into rows.

pub mod copy;
pub mod scan;
