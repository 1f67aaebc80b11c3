//! Adapters for the readers that input comes from, shared by all formats.

mod chunks;
mod look_ahead;
mod skip;
mod stop;

pub use chunks::Chunks;
pub use look_ahead::LookAhead;
pub use skip::{Sequential, Skip};
pub use stop::Stop;
