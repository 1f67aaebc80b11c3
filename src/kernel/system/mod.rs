//! What the command needs from the system and neither `std` nor `rustix` offers safely.

mod allocator;
#[cfg(unix)]
mod unix;

pub use allocator::Allocator;
#[cfg(unix)]
pub use unix::*;
