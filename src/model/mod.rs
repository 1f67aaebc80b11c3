//! Models turn a block of input into the byte strings that code best, and back.

mod bytes;
mod choose;
pub mod classic;
mod coded;
mod matches;
mod parts;
mod planes;
mod probe;
pub mod records;
mod strings;
#[cfg(test)]
mod tests;
pub mod tokens;
mod words;

pub use coded::Coded;

use crate::bits::Cursor;
use crate::buffer::Buffer;
use crate::error::Damage;
use crate::kernel::Kernel;
use crate::section::Section;

/// The most input that a block may hold.
pub const MAX_BLOCK: usize = 8 << 20;

macro_rules! models {
    ($($(#[$note:meta])* $model:ident = $number:literal, $name:literal, $decode:path, $scratch:ident, $outline:path;)*) => {
        /// The model of a block, by its number in the format.
        #[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
        pub enum ModelId {
            $($(#[$note])* $model = $number,)*
        }

        impl ModelId {
            pub fn from_byte(byte: u8) -> Option<Self> {
                [$(Self::$model),*].into_iter().find(|&model| model as u8 == byte)
            }

            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$model => $name,)*
                }
            }

            fn decode(self, kernel: Kernel, body: Cursor, len: usize, workspace: &mut Workspace, out: &mut Buffer) -> Result<(), Damage> {
                match self {
                    $(Self::$model => $decode(kernel, body, len, &mut workspace.$scratch, out),)*
                }
            }

            fn outline(self, body: Cursor<'_>, len: usize) -> Result<Outline<'_>, Damage> {
                match self {
                    $(Self::$model => $outline(body, len),)*
                }
            }
        }
    };
}

// A new model is a folder and a line here: its number, its name, its decoder, the field of `Workspace`
// that this may use, and what takes a body apart. `choose` says when it is written.
models! {
    /// No model: the body is the input.
    #[default]
    Stored = 1, "stored", bytes::decode_stored, strings, no_strings;
    Bytes = 2, "bytes", bytes::decode, strings, bytes::outline;
    Planes = 3, "planes", planes::decode, strings, planes::outline;
    /// What version 1 of the format has for `Matches`.
    FirstMatches = 4, "matches", matches::released::decode, strings, matches::released::outline;
    /// What it has for `Words`.
    FirstWords = 5, "words", words::decode::<false>, strings, words::outline::<false>;
    Classic = 6, "classic", decode_classic, strings, no_strings;
    Matches = 7, "matches", matches::decode_current, strings, matches::outline;
    Records = 8, "records", records::decode, joiner, no_strings;
    Words = 9, "words", words::decode::<true>, strings, words::outline::<true>;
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

    /// The largest body that a block of `len` bytes may have.
    pub fn max_body(self, len: usize) -> usize {
        if self == Self::Classic { classic::max_body(len) } else { len }
    }
}

/// The model that the user asked for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Choice {
    Auto,
    Bytes,
    Planes,
    Matches,
    Words,
    Records,
    Classic(classic::Choices),
}

/// Checked options.
#[derive(Debug, Clone, Copy)]
pub struct Plan {
    pub level: u32,
    pub choice: Choice,
    pub kernel: Kernel,
}

/// One thread's scratch space, reused from block to block.
#[derive(Default)]
pub struct Workspace {
    chooser: choose::Chooser,
    /// The decoded strings of a block.
    strings: Buffer,
    joiner: records::Joiner,
}

impl Workspace {
    /// Makes `out` the blocks of `chunk`, which is not empty.
    pub fn encode(&mut self, plan: &Plan, chunk: &[u8], out: &mut Coded) {
        self.chooser.encode(plan, chunk, out);
    }

    /// Makes `out` the `len` bytes that `body` stands for. `body` is left with scrap.
    pub fn decode(
        &mut self,
        kernel: Kernel,
        model: ModelId,
        body: &mut Buffer,
        len: usize,
        out: &mut Buffer,
    ) -> Result<(), Damage> {
        if model == ModelId::Stored {
            // This spares the copy.
            std::mem::swap(body, out);
            return Ok(());
        }
        model.decode(kernel, Cursor::new(body), len, self, out)
    }
}

/// How a block's body is made up, for `huff inspect`.
#[derive(Debug, Default)]
pub struct Outline<'a> {
    /// The model's settings in words, such as `width 2, rotated`.
    pub settings: String,
    /// Each byte string's name and sections.
    pub strings: Vec<(String, Vec<Section<'a>>)>,
}

/// Takes apart the `body` of a block of `len` bytes. Stored and classic blocks have no strings.
pub fn outline(model: ModelId, body: &[u8], len: usize) -> Result<Outline<'_>, Damage> {
    model.outline(Cursor::new(body), len)
}
