//! Models turn a block of input into the byte strings that code best, and back.

pub mod classic;
mod coded;
pub mod tokens;

pub use coded::Coded;

use crate::bits::Cursor;
use crate::buffer::Buffer;
use crate::error::Damage;
use crate::kernel::Kernel;
use crate::section::{self, Section, SectionWriter};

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

impl Plan {
    /// How much input is coded at a time.
    pub fn chunk_size(&self) -> usize {
        if matches!(self.choice, Choice::Classic(_)) { classic::BLOCK_SIZE } else { 512 << 10 }
    }
}

/// One thread's scratch space, reused from block to block.
#[derive(Default)]
pub struct Workspace {
    sections: SectionWriter,
}

impl Workspace {
    /// Makes `out` the blocks of `chunk`.
    pub fn encode(&mut self, plan: &Plan, chunk: &[u8], out: &mut Coded) {
        out.clear();
        match plan.choice {
            Choice::Classic(choices) => {
                out.push(chunk.len(), ModelId::Classic, |body| classic::encode(choices, chunk, body));
            }
            _ => out.push(chunk.len(), ModelId::Bytes, |body| {
                self.sections.string(plan.kernel, section::Splitting::Quick, chunk, body)
            }),
        }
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
        match model {
            ModelId::Stored => {
                std::mem::swap(body, out);
                Ok(())
            }
            ModelId::Classic => classic::decode(body, out.reuse(len)),
            _ => {
                let mut input = Cursor::new(body);
                section::decode_string(kernel, &mut input, out.reuse(len))?;
                input.finish()
            }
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
    let mut outline = Outline::default();
    if model == ModelId::Bytes {
        outline.strings.push(("bytes".into(), section::parse_string(&mut Cursor::new(body), len)?));
    }
    Ok(outline)
}
