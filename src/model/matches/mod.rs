//! The `matches` model: LZ77, with strings that are laid out for the decoder.
//!
//! ```text
//! block -> calls -> parse -> spell, literals -> encode -> body    (or brief, if it is short)
//! body -> decode -> unpack -> kernel::matches::copy -> calls -> block
//! ```

mod brief;
mod calls;
mod decode;
mod encode;
mod estimate;
mod landmarks;
mod literals;
mod offer;
mod outline;
mod parse;
pub mod released;
mod search;
mod spell;
mod symbols;
#[cfg(test)]
mod tests;
mod unpack;

pub use decode::decode_current;
pub use encode::Matcher;
pub use estimate::Estimator;
pub use offer::Encoder;
pub use outline::outline;
pub use search::Search;
