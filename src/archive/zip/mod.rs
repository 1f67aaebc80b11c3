//! An archive as a `.zip`, with the same walk, staging and rules as a tar stream.

mod cut;
mod open;
mod pack;
mod unpack;

pub use open::{Zip, ends};
pub use pack::{pack, pack_one};

pub use crate::formats::zip::starts;
