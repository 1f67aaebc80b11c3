//! The framing as bytes: a frame's header, the marks that follow it, and a walk from one to the next.

mod header;
mod mark;
mod walk;

pub use header::{HEADER_LEN, Header, MAGIC, is_directory};
pub use mark::{Anchor, Fault, MAX_MARK, MAX_SHORT, Mark, Sizes};
pub use walk::{Block, Event, Tally, Walk};
