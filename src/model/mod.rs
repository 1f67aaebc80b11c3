//! Models turn a block of input into the byte strings that code best, and back.

mod choose;
pub mod classic;
mod coded;
mod matches;
mod planes;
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
use crate::section::{self, Section};

/// The most input that a block may hold.
pub const MAX_BLOCK: usize = 8 << 20;

/// The model of a block, by its number in the format.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum ModelId {
    /// No model: the body is the input.
    #[default]
    Stored = 1,
    Bytes,
    Planes,
    Matches,
    Words,
    Classic,
}

impl ModelId {
    pub fn from_byte(byte: u8) -> Option<Self> {
        let all = [Self::Stored, Self::Bytes, Self::Planes, Self::Matches, Self::Words, Self::Classic];
        all.into_iter().find(|&model| model as u8 == byte)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Stored => "stored",
            Self::Bytes => "bytes",
            Self::Planes => "planes",
            Self::Matches => "matches",
            Self::Words => "words",
            Self::Classic => "classic",
        }
    }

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
        let mut input = Cursor::new(body);
        match model {
            ModelId::Stored => {
                std::mem::swap(body, out);
                Ok(())
            }
            ModelId::Bytes => {
                section::decode_string(kernel, &mut input, out.reuse(len)).and_then(|()| input.finish())
            }
            ModelId::Planes => planes::decode(kernel, input, &mut self.strings, out.reuse(len)),
            ModelId::Matches => matches::decode(kernel, input, len, &mut self.strings, out),
            ModelId::Words => words::decode(kernel, input, len, &mut self.strings, out),
            ModelId::Classic => classic::decode(body, out.reuse(len)),
        }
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
    let mut body = Cursor::new(body);
    match model {
        ModelId::Stored | ModelId::Classic => Ok(Outline::default()),
        ModelId::Bytes => {
            let strings = vec![("bytes".into(), section::parse_string(&mut body, len)?)];
            Ok(Outline { settings: String::new(), strings })
        }
        ModelId::Planes => planes::outline(body, len),
        ModelId::Matches => matches::outline(body, len),
        ModelId::Words => words::outline(body, len),
    }
}
