//! The six bytes that start a frame.

use crate::error::{Error, Result};
use crate::model::ModelId;
use crate::options::Options;

/// The first byte cannot start ASCII or UTF-8 text.
pub const MAGIC: [u8; 4] = *b"\x89HUF";
/// The magic number, the version and the flags.
pub const HEADER_LEN: usize = 6;
/// The flag of a frame that holds a directory as a tar stream.
const DIRECTORY: u8 = 1;
/// The flag of a frame that is one small block and nothing else. It is never a directory.
const SHORT: u8 = 0x80;
/// The bits with a short frame's model, or the logarithm of another frame's window.
const NUMBER: u8 = 0x3E;

/// Whether the frame that starts with `head` holds a directory.
pub fn is_directory(head: &[u8]) -> bool {
    head.get(HEADER_LEN - 1).is_some_and(|flags| flags & DIRECTORY != 0)
}

/// The model that has `number` in this version of the format.
pub fn model_of(number: u8, version: u8) -> Option<ModelId> {
    let last = match version {
        1 => ModelId::Classic as u8,
        2 => ModelId::Words as u8,
        _ => u8::MAX,
    };
    ModelId::from_byte(number).filter(|_| number <= last)
}

/// What a frame's header says.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Header {
    pub version: u8,
    pub flags: u8,
}

impl Header {
    pub fn of(options: &Options) -> Self {
        let log = options.window().map_or(0, u64::ilog2) as u8;
        Self { version: options.version(), flags: u8::from(options.directory) | log << 1 }
    }

    /// This header for a short frame with a block of `model`.
    pub fn shortened(self, model: ModelId) -> Self {
        Self { flags: SHORT | (model as u8) << 1, ..self }
    }

    pub fn bytes(self) -> [u8; HEADER_LEN] {
        let [a, b, c, d] = MAGIC;
        [a, b, c, d, self.version, self.flags]
    }

    /// Reads the start of `bytes`, which stand at `offset` in a file.
    pub fn parse(bytes: &[u8], offset: u64) -> Result<Self> {
        if bytes.iter().zip(&MAGIC).any(|(found, due)| found != due) {
            return Err(if offset == 0 { Error::NotHuf } else { Error::TrailingData { offset } });
        }
        let &[_, _, _, _, version, flags, ..] = bytes else {
            return Err(Error::Truncated { offset: offset + bytes.len() as u64 });
        };
        let header = Self { version, flags };
        let (what, at) = match version {
            1..=3 if header.is_known() => return Ok(header),
            2 | 3 if flags & !NUMBER == SHORT => (format!("model {}", header.number()), 5),
            1..=3 => (format!("flags {flags:#04x}"), 5),
            _ => (format!("format version {version}"), 4),
        };
        Err(Error::Unsupported { what, offset: offset + at })
    }

    /// Whether the flags mean something in this version.
    pub fn is_known(self) -> bool {
        self.is_full() || self.version > 1 && self.flags & !NUMBER == SHORT && self.short_model().is_some()
    }

    /// Whether they are those of a frame with blocks and an end mark.
    pub fn is_full(self) -> bool {
        let has_window = self.flags & !(DIRECTORY | NUMBER) == 0 && self.window() >= Options::MIN_WINDOW;
        self.flags <= DIRECTORY || self.version > 1 && has_window
    }

    pub fn directory(self) -> bool {
        self.flags & DIRECTORY != 0
    }

    /// The model of the only block, if the frame is short.
    pub fn short_model(self) -> Option<ModelId> {
        if self.flags & SHORT == 0 { None } else { model_of(self.number(), self.version) }
    }

    /// How far back a copy may reach. It is 0 in a frame without far copies.
    pub fn window(self) -> u64 {
        if self.flags & SHORT != 0 || self.number() == 0 { 0 } else { 1 << self.number() }
    }

    fn number(self) -> u8 {
        (self.flags & NUMBER) >> 1
    }
}
