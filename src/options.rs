//! What a caller can choose about compression.

use crate::error::{Error, Result};
use crate::model::{Choice, Plan};

/// How a block of input is turned into the byte strings that get Huffman-coded.
///
/// Any bytes round-trip under any model. A block that its model would enlarge is stored instead.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Model {
    /// The best of the others that the level allows, block by block.
    #[default]
    Auto,
    /// The bytes as they are.
    Bytes,
    /// Byte *k* of every 2, 4 or 8-byte element: for model weights, arrays and audio.
    Planes,
    /// Literals and LZ77 matches: for logs, code, tables and executables.
    Matches,
    /// Ranks in a vocabulary: for prose.
    Words,
}

/// The settings of a compression. The output depends on these and on the input, and on nothing else.
///
/// ```
/// let options = huff::Options::new().level(6).model(huff::Model::Words);
/// let packed = huff::compress_with(b"to be or not to be", &options)?;
/// assert_eq!(huff::decompress(&packed)?, b"to be or not to be");
/// # Ok::<(), huff::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
#[must_use]
pub struct Options {
    level: u32,
    pub(crate) choice: Choice,
    /// Marks the frame as a directory's tar stream.
    pub(crate) directory: bool,
}

impl Options {
    /// Level 1 and [`Model::Auto`].
    pub fn new() -> Self {
        Self { level: 1, choice: Choice::Auto, directory: false }
    }

    /// Sets the effort, from 1 (fastest) to 9 (smallest). Compressing at any other level fails with
    /// [`Error::InvalidOption`].
    pub fn level(self, level: u32) -> Self {
        Self { level, ..self }
    }

    /// Sets the model.
    pub fn model(self, model: Model) -> Self {
        let choice = match model {
            Model::Auto => Choice::Auto,
            Model::Bytes => Choice::Bytes,
            Model::Planes => Choice::Planes,
            Model::Matches => Choice::Matches,
            Model::Words => Choice::Words,
        };
        Self { choice, ..self }
    }

    pub(crate) fn plan(&self) -> Result<Plan> {
        match self.level {
            level @ 1..=9 => {
                Ok(Plan { level, choice: self.choice, kernel: crate::kernel::Kernel::selected()? })
            }
            level => Err(Error::InvalidOption(format!("level {level} is not from 1 to 9"))),
        }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}
