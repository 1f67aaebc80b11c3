//! The loops of the `grid` model, in the order in which an encoder runs them.
//!
//! | Module | Job |
//! |---|---|
//! | `channels` | From interleaved elements to one array for each channel |
//! | `predict` | From values to residuals |
//! | `lanes` | From residuals to symbols and low bits, [`LANES`] at a time |
//!
//! Most loops do one simple thing to a few whole vectors, and are inlined into [`Kernel::run`](super::Kernel::run),
//! which compiles them for each instruction set. `vectors` has the two that a compiler does not find.

pub mod channels;
mod element;
pub mod lanes;
pub mod predict;
mod vectors;

pub use element::Element;
pub use vectors::marks;

/// How many residuals are coded together. As bytes they fill one AVX2 vector.
pub const LANES: usize = 32;
