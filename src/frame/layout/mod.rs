//! The framing as bytes: a frame's header, the marks that follow it, and a walk from one to the next.

mod block;
mod header;
mod mark;
mod tally;
mod walk;

pub use block::Block;
#[cfg(feature = "foreign")]
pub use header::is_directory;
pub use header::{FrameKind, HEADER_LEN, Header, MAGIC, UNFINISHED};
pub use mark::{Anchor, Fault, MAX_MARK, MAX_SHORT, Mark, Sizes};
pub use tally::Tally;
pub use walk::{Event, Walk};
