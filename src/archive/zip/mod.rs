//! An archive as a `.zip`, with the same walk, staging and rules as a tar stream.

mod cut;
mod merge;
mod open;
mod pack;
mod plan;
mod read;
#[cfg(feature = "cli")]
mod salvage;
#[cfg(feature = "cli")]
mod single;
mod unpack;

pub use open::{Reading, Zip, ends};
pub use pack::Packing;
pub use read::FileReader;

pub use crate::formats::zip::{NameEncoding, UnknownEncoding};
