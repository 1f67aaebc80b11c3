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
    /// `None` leaves the level to the model.
    pub(crate) level: Option<u32>,
    pub(crate) choice: Choice,
    /// Marks the frame as a directory's tar stream.
    pub(crate) directory: bool,
}

impl Options {
    /// [`Model::Auto`] at level 3.
    pub fn new() -> Self {
        Self { level: None, choice: Choice::Auto, directory: false }
    }

    /// Sets the effort, from 1 (fastest) to 9 (smallest). Compressing at any other level fails with
    /// [`Error::InvalidOption`].
    ///
    /// Without it the level is 3, but 1 for [`Model::Bytes`] and [`Model::Planes`].
    pub fn level(self, level: u32) -> Self {
        Self { level: Some(level), ..self }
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

    /// The level that was given, or else the model's own.
    pub(crate) fn effective_level(&self) -> u32 {
        let plain = matches!(self.choice, Choice::Bytes | Choice::Planes | Choice::Classic(_));
        self.level.unwrap_or(if plain { 1 } else { 3 })
    }

    /// The oldest version of the format that holds all that these options may write.
    pub(crate) fn version(&self) -> u8 {
        match (self.choice, self.effective_level()) {
            (Choice::Classic(_), _) | (Choice::Auto | Choice::Bytes | Choice::Planes, 1) => 1,
            _ => 2,
        }
    }

    pub(crate) fn plan(&self) -> Result<Plan> {
        match self.effective_level() {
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
