//! Adapters for the readers that input comes from, shared by all formats.

mod base;
mod chunks;
mod look_ahead;
mod skip;
mod stop;

pub use base::{Base, Contents, Seekable};
pub use chunks::Chunks;
pub use look_ahead::LookAhead;
pub use skip::{Seeking, Sequential, Skip};
pub use stop::Stop;
