//! What the splitters of JSON, XML, YAML and tuples share. Each of them is a [`Syntax`].

mod follow;
mod pattern;
mod survey;
mod syntax;

pub use follow::split;
pub use survey::best_unit;
pub use syntax::{MAX_ROW_SLOTS, Row, Syntax, Unit};
