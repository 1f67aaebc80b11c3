//! What a caller can choose about compressing and restoring.

use std::sync::Arc;
use std::time::Duration;

use crate::error::{Error, Fingerprint, Result};
use crate::kernel::Kernel;
use crate::model::{Choice, Plan};
use crate::source::{Base, Contents};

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
    /// Byte *k* of every 2, 4 or 8-byte element: for model weights and other noisy arrays.
    Planes,
    /// Literals and LZ77 matches: for logs, code, tables and executables.
    Matches,
    /// Ranks in a vocabulary: for prose.
    Words,
    /// Rows split into columns: for tables, JSON, logs and FASTQ.
    Records,
    /// The cells of a SQLite database's pages, split into columns.
    Sqlite,
    /// UTF-16 text, narrowed for the other models.
    Utf16,
    /// Numbers predicted from their neighbours: for raw pictures, scans, measurements and sound.
    Grid,
}

/// The settings of a compression. The output depends on these and on the input, and on nothing else
/// unless [`flush_timeout`](Self::flush_timeout) is set.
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
    /// Marks the frame as the index of a directory.
    pub(crate) index: bool,
    long: Option<u64>,
    pub(crate) base: Option<Base>,
    pub(crate) flush_timeout: Option<Duration>,
    pub(crate) verify: bool,
}

impl Options {
    /// The smallest window of [`long`](Self::long): 1 KiB.
    pub const MIN_WINDOW: u64 = 1 << 10;
    /// The largest window that a decoder takes without being asked to: 128 MiB.
    pub const DEFAULT_WINDOW: u64 = 128 << 20;
    /// The largest window: 2 GiB.
    pub const MAX_WINDOW: u64 = 2 << 30;

    /// [`Model::Auto`] at level 3.
    pub fn new() -> Self {
        Self {
            level: None,
            choice: Choice::Auto,
            directory: false,
            index: false,
            long: None,
            base: None,
            flush_timeout: None,
            verify: false,
        }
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
            Model::Records => Choice::Records,
            Model::Sqlite => Choice::Sqlite,
            Model::Utf16 => Choice::Utf16,
            Model::Grid => Choice::Grid,
        };
        Self { choice, ..self }
    }

    /// Also finds repeats that lie up to `window` bytes apart, where a model sees only its block.
    ///
    /// The window is rounded up to a power of two. Outside [`MIN_WINDOW`](Self::MIN_WINDOW) to
    /// [`MAX_WINDOW`](Self::MAX_WINDOW), compressing fails with [`Error::InvalidOption`]. Both sides
    /// keep up to that much of the data in memory, and past [`DEFAULT_WINDOW`](Self::DEFAULT_WINDOW)
    /// a decoder needs [`DecodeOptions::window_limit`].
    pub fn long(self, window: u64) -> Self {
        Self { long: Some(window), ..self }
    }

    /// Copies from `base` what the input has in common with it, wherever that lies, and codes only the
    /// rest. Restoring then needs the same contents as [`DecodeOptions::base`].
    pub fn base(self, base: Base) -> Self {
        Self { base: Some(base), ..self }
    }

    /// Makes [`compress_stream`](crate::compress_stream) write and flush what has come in once its
    /// first byte has waited this long. The output then depends on when the input arrives.
    ///
    /// The clock is read whenever a read returns, so a source that may stall should fail with
    /// [`Interrupted`](std::io::ErrorKind::Interrupted) now and then. An [`Encoder`](crate::Encoder)
    /// has no clock; call its `flush`.
    pub fn flush_timeout(self, timeout: Duration) -> Self {
        Self { flush_timeout: Some(timeout), ..self }
    }

    /// Decodes each block before it is written, and fails with [`Error::Unverified`] unless that gives
    /// the input back. The output is the same.
    pub fn verify(self, verify: bool) -> Self {
        Self { verify, ..self }
    }

    /// The options for the index of a directory that is compressed with these.
    #[cfg(feature = "archive")]
    pub(crate) fn for_index(&self) -> Self {
        Self { index: true, level: self.level, verify: self.verify, ..Self::new() }
    }

    /// How far back far copies may reach, if they are wanted.
    pub(crate) fn window(&self) -> Option<u64> {
        self.long.map(|window| window.clamp(Self::MIN_WINDOW, Self::MAX_WINDOW).next_power_of_two())
    }

    /// The level that was given, or else the model's own.
    pub(crate) fn effective_level(&self) -> u32 {
        let plain = matches!(self.choice, Choice::Bytes | Choice::Planes | Choice::Classic(_));
        self.level.unwrap_or(if plain { 1 } else { 3 })
    }

    /// The version of the format to write: 1 where the first release could have written the same.
    pub(crate) fn version(&self) -> u8 {
        match (self.choice, self.effective_level()) {
            _ if self.long.is_some() || self.base.is_some() => 3,
            (Choice::Classic(_), _) | (Choice::Auto | Choice::Bytes | Choice::Planes, 1) => 1,
            _ => 3,
        }
    }

    pub(crate) fn plan(&self) -> Result<Plan> {
        if let Some(window) =
            self.long.filter(|window| !(Self::MIN_WINDOW..=Self::MAX_WINDOW).contains(window))
        {
            return Err(Error::InvalidOption(format!(
                "a window of {window} bytes is not from 1 KiB to 2 GiB"
            )));
        }
        match self.effective_level() {
            level @ 1..=9 => Ok(Plan { level, choice: self.choice, kernel: Kernel::current() }),
            level => Err(Error::InvalidOption(format!("level {level} is not from 1 to 9"))),
        }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}

/// The settings of a decompression.
///
/// ```
/// let packed = huff::compress_with(&[7; 100_000], &huff::Options::new().long(1 << 30))?;
/// assert!(matches!(huff::decompress(&packed), Err(huff::Error::WindowTooLarge { .. })));
/// let options = huff::DecodeOptions::new().window_limit(1 << 30);
/// assert_eq!(huff::decompress_with(&packed, &options)?, [7; 100_000]);
/// # Ok::<(), huff::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
#[must_use]
pub struct DecodeOptions {
    pub(crate) window_limit: u64,
    pub(crate) flush_blocks: bool,
    pub(crate) base: Option<Base>,
}

impl DecodeOptions {
    /// Windows of up to [`Options::DEFAULT_WINDOW`], and one flush at the end.
    pub fn new() -> Self {
        Self { window_limit: Options::DEFAULT_WINDOW, flush_blocks: false, base: None }
    }

    /// Sets the largest window that a frame may ask for, rounded up to a power of two as in
    /// [`Options::long`]. A larger one fails with [`Error::WindowTooLarge`] before any of it is decoded.
    pub fn window_limit(self, limit: u64) -> Self {
        Self { window_limit: limit.min(Options::MAX_WINDOW).next_power_of_two(), ..self }
    }

    /// Makes [`decompress_stream_with`](crate::decompress_stream_with) flush its sink after each block.
    pub fn flush_blocks(self, flush_blocks: bool) -> Self {
        Self { flush_blocks, ..self }
    }

    /// Gives frames that were made with [`Options::base`] their base. Other frames ignore it.
    pub fn base(self, base: Base) -> Self {
        Self { base: Some(base), ..self }
    }

    /// The contents of the base that a frame names.
    pub(crate) fn find_base(&self, needed: Fingerprint) -> Result<&Arc<Contents>> {
        let base = self.base.as_ref().ok_or(Error::BaseNeeded { needed })?;
        let found = base.all.iter().find(|contents| contents.fingerprint == needed);
        found.ok_or_else(|| Error::WrongBase { needed: needed.into(), given: base.fingerprint().into() })
    }

    pub(crate) fn admit(&self, window: u64) -> Result<()> {
        let limit = self.window_limit;
        if window <= limit { Ok(()) } else { Err(Error::WindowTooLarge { window, limit }) }
    }
}

impl Default for DecodeOptions {
    fn default() -> Self {
        Self::new()
    }
}
