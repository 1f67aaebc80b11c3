//! Files, streams and the terminal.
//!
//! Every byte comes in through [`input`] and goes out through [`output`], so what those two promise
//! about signals, terminals and half-written files holds for every command and format.

pub mod draft;
pub mod input;
pub mod leftovers;
pub mod magic;
pub mod output;
pub mod progress;
pub mod question;
pub mod target;
