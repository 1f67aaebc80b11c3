//! Models turn a block of input into the byte strings that code best, and back.
//!
//! A [`Model`] makes an offer for a stretch of input and codes it if asked. `choose` compares the
//! offers, and `levels` says how hard everyone tries. `docs/choosing.md` has the whole story.

mod bytes;
mod choose;
pub mod classic;
mod coded;
mod coders;
mod grid;
mod levels;
mod matches;
mod nested;
mod offer;
mod parts;
mod plan;
mod planes;
pub mod records;
mod row_end;
mod sample;
pub mod sqlite;
mod strings;
mod tar;
#[cfg(test)]
mod tests;
pub mod tokens;
mod utf16;
mod words;
mod workspace;

pub use coded::Coded;
pub use coders::Coders;
pub use levels::{Effort, Level};
pub use nested::Nested;
pub use offer::{Estimate, Model, Offer};
pub use plan::Plan;
pub use row_end::last_row_end;
pub use workspace::Workspace;

use crate::bits::Cursor;
use crate::buffer::Buffer;
use crate::error::Damage;
use crate::kernel::Kernel;
use crate::section::Section;
use choose::Candidate;
use levels::Tier;

/// The most input that a block may hold.
pub const MAX_BLOCK: usize = 8 << 20;

macro_rules! models {
    ($(
        $(#[$note:meta])*
        $model:ident = $number:literal, $name:literal, $decode:path, $outline:path $(, $encoder:ty, $tier:ident)?;
    )*) => {
        /// The model of a block, by its number in the format.
        #[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
        pub enum ModelId {
            $($(#[$note])* $model = $number,)*
        }

        impl ModelId {
            pub fn from_byte(byte: u8) -> Option<Self> {
                [$(Self::$model),*].into_iter().find(|&model| model as u8 == byte)
            }

            #[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "only the command shows it"))]
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$model => $name,)*
                }
            }

            fn decode(self, kernel: Kernel, body: Cursor, len: usize, workspace: &mut Workspace, out: &mut Buffer) -> Result<(), Damage> {
                match self {
                    $(Self::$model => $decode(kernel, body, len, workspace.scratch(), out),)*
                }
            }

            fn outline(self, body: Cursor<'_>, len: usize) -> Result<Outline<'_>, Damage> {
                match self {
                    $(Self::$model => $outline(body, len),)*
                }
            }
        }

        /// The model that the user asked for.
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub enum Choice {
            Auto,
            $($(#[doc = concat!("Always `", stringify!($encoder), "`.")] $model,)?)*
            #[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "only the command offers it"))]
            Classic(classic::Choices),
        }

        impl Choice {
            /// Each of the models that `Auto` chooses among.
            #[cfg(any(test, feature = "unstable-internals"))]
            pub fn forced() -> Vec<Self> {
                candidates().iter().map(|candidate| candidate.choice).collect()
            }
        }

        fn candidates() -> Vec<Candidate> {
            vec![$($(Candidate::new::<$encoder>(ModelId::$model, Choice::$model, Tier::$tier),)?)*]
        }
    };
}

// A new model is a folder and a line here: its number, its name, its decoder, what takes a body apart,
// and, if it is still written, its encoder and the tier from which levels try it.
models! {
    /// No model: the body is the input.
    #[default]
    Stored = 1, "stored", bytes::decode_stored, no_strings;
    Bytes = 2, "bytes", bytes::decode, bytes::outline, bytes::Encoder, Plain;
    Planes = 3, "planes", planes::decode, planes::outline, planes::Encoder, Plain;
    /// What version 1 of the format has for `Matches`.
    FirstMatches = 4, "matches", matches::released::decode, matches::released::outline;
    /// What it has for `Words`.
    FirstWords = 5, "words", words::decode::<false>, words::outline::<false>;
    Classic = 6, "classic", decode_classic, no_strings;
    Matches = 7, "matches", matches::decode_current, matches::outline, matches::Encoder, Repeats;
    /// What version 2 has for `Records`.
    FirstRecords = 8, "records", records::decode_released, no_strings;
    Words = 9, "words", words::decode::<true>, words::outline::<true>, words::Encoder, Language;
    Records = 10, "records", records::decode, no_strings, records::Recorder, Structure;
    Grid = 11, "grid", grid::decode, grid::outline, grid::Encoder, Structure;
    Sqlite = 12, "sqlite", sqlite::decode, no_strings, sqlite::Encoder, Structure;
    Utf16 = 13, "utf16", utf16::decode, no_strings, utf16::Coder, Structure;
}

fn decode_classic(
    _: Kernel,
    body: Cursor,
    len: usize,
    _: &mut Buffer,
    out: &mut Buffer,
) -> Result<(), Damage> {
    classic::decode(body.rest(), out.reuse(len))
}

fn no_strings(_: Cursor<'_>, _: usize) -> Result<Outline<'_>, Damage> {
    Ok(Outline::default())
}

impl ModelId {
    /// A stored block's two sizes are the same, so its header has only one.
    pub fn has_body_size(self) -> bool {
        self != Self::Stored
    }

    /// Whether this may be the model of a block inside a block.
    fn may_be_nested(self) -> bool {
        !matches!(self, Self::Classic | Self::Utf16)
    }

    /// The largest body that a block of `len` bytes may have.
    pub fn max_body(self, len: usize) -> usize {
        if self == Self::Classic { classic::max_body(len) } else { len }
    }
}

/// How a block's body is made up, for `huff inspect`.
#[derive(Debug, Default)]
#[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "only the command reads its fields"))]
pub struct Outline<'a> {
    /// The model's settings in words, such as `width 2, rotated`.
    pub settings: String,
    /// Each byte string's name and sections.
    pub strings: Vec<(String, Vec<Section<'a>>)>,
}

/// Takes apart the `body` of a block of `len` bytes. Stored and classic blocks have no strings.
#[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "only the command shows what a block is made of"))]
pub fn outline(model: ModelId, body: &[u8], len: usize) -> Result<Outline<'_>, Damage> {
    model.outline(Cursor::new(body), len)
}
