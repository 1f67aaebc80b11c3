//! The facts and pictures behind `huff inspect`.
//!
//! Facts come first: an [`Analysis`] of counts, a [`Decoding`] of bits, the parts of a
//! [`container`]. Each holds a [`Figure`], which is a tree made ready for showing. The views, which
//! are [`terminal`], [`json`], [`dot`] and [`svg`], only arrange them.

mod analysis;
pub mod container;
mod counting;
mod decoding;
pub mod entries;
mod figure;
mod weight;

mod dot;
pub mod json;
mod label;
mod svg;
pub mod terminal;

pub use analysis::Analysis;
pub use counting::{count, count_layout};
pub use decoding::Decoding;
pub use dot::dot;
pub use figure::Figure;
pub use svg::svg;
