//! What starts a frame.

use crate::error::{Error, Fingerprint, Result};
use crate::model::ModelId;
use crate::options::Options;

/// The first byte cannot start ASCII or UTF-8 text.
pub const MAGIC: [u8; 4] = *b"\x89HUF";
/// What a frame starts with while it is being appended. Its first byte is seven bits from that of [`MAGIC`].
pub const UNFINISHED: [u8; 4] = *b"\xF6HUF";
/// The magic number, the version and the flags.
pub const HEADER_LEN: usize = 6;
/// What follows those in a frame with a base: the base's size, its digest, and a check.
const BASE_LEN: usize = 8 + 32 + 4;

/// The flag of a frame that holds a directory as a tar stream.
const DIRECTORY: u8 = 1;
/// The flag of a frame that may copy from a base.
const BASE: u8 = 0x40;
/// The flag of a frame that is one small block and nothing else. It is never a directory.
const SHORT: u8 = 0x80;
/// The bits with a short frame's model, or the logarithm of another frame's window.
const NUMBER: u8 = 0x3E;
/// All the flags of an index frame. No window is that small.
const INDEX: u8 = 2;

/// Whether the frame that starts with `head` holds a directory.
#[cfg(feature = "foreign")]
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

/// What a frame holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FrameKind {
    File,
    /// A tar stream.
    Directory,
    /// The index of the directory in the frame before. It is no part of the file's content.
    Index,
}

/// What a frame's first six bytes say.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Header {
    pub version: u8,
    pub flags: u8,
}

impl Header {
    pub fn of(options: &Options) -> Self {
        if options.index {
            return Self { version: 3, flags: INDEX };
        }
        let log = options.window().map_or(0, u64::ilog2) as u8;
        let base = if options.base.is_some() { BASE } else { 0 };
        Self { version: options.version(), flags: u8::from(options.directory) | log << 1 | base }
    }

    /// This header for a short frame with a block of `model`.
    pub fn shortened(self, model: ModelId) -> Self {
        Self { flags: SHORT | (model as u8) << 1, ..self }
    }

    pub fn bytes(self) -> [u8; HEADER_LEN] {
        let [a, b, c, d] = MAGIC;
        [a, b, c, d, self.version, self.flags]
    }

    /// Appends all that comes before the first block.
    pub fn write(self, base: Option<Fingerprint>, out: &mut Vec<u8>) {
        let start = out.len();
        out.extend(self.bytes());
        if let Some(base) = base {
            out.extend(base.size.to_le_bytes());
            out.extend(base.digest);
            out.extend(crc32fast::hash(&out[start..]).to_le_bytes());
        }
    }

    /// How many bytes come before the first block.
    pub fn len(self) -> usize {
        if self.has_base() { HEADER_LEN + BASE_LEN } else { HEADER_LEN }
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

    /// The base that is named after this header, with which `bytes` start.
    pub fn parse_base(self, bytes: &[u8], offset: u64) -> Result<Option<Fingerprint>> {
        if !self.has_base() {
            return Ok(None);
        }
        let truncated = Error::Truncated { offset: offset + bytes.len() as u64 };
        let opening = bytes.get(..self.len()).ok_or(truncated)?;
        let (size, digest) = opening[HEADER_LEN..].split_first_chunk().expect("room for a size");
        let digest = *digest.first_chunk().expect("room for a digest");
        let base = Some(Fingerprint { size: u64::from_le_bytes(*size), digest });
        let mut due = Vec::new();
        self.write(base, &mut due);
        if due == opening { Ok(base) } else { Err(Error::DamagedHeader { offset }) }
    }

    /// Whether the flags mean something in this version.
    pub fn is_known(self) -> bool {
        let is_short = self.version > 1 && self.flags & !NUMBER == SHORT;
        self.is_full() || is_short && self.short_model().is_some()
    }

    /// Whether they are those of a frame with blocks and an end mark.
    pub fn is_full(self) -> bool {
        let allowed = match self.version {
            1 => DIRECTORY,
            2 => DIRECTORY | NUMBER,
            _ => DIRECTORY | NUMBER | BASE,
        };
        let window_is_valid = self.number() == 0 || self.window() >= Options::MIN_WINDOW;
        self.kind() == FrameKind::Index || self.flags & !allowed == 0 && window_is_valid
    }

    /// Whether a frame with this header could be short instead.
    pub fn may_be_shortened(self) -> bool {
        self.version > 1 && self.kind() == FrameKind::File && !self.has_base()
    }

    pub fn kind(self) -> FrameKind {
        match self.flags {
            INDEX if self.version > 2 => FrameKind::Index,
            flags if flags & DIRECTORY != 0 => FrameKind::Directory,
            _ => FrameKind::File,
        }
    }

    pub fn directory(self) -> bool {
        self.kind() == FrameKind::Directory
    }

    pub fn has_base(self) -> bool {
        self.flags & BASE != 0
    }

    /// The model of the only block, if the frame is short.
    pub fn short_model(self) -> Option<ModelId> {
        if self.flags & SHORT == 0 { None } else { model_of(self.number(), self.version) }
    }

    /// How far back a copy may reach within the frame. It is 0 in a frame without a window.
    pub fn window(self) -> u64 {
        let has_window = self.flags & SHORT == 0 && self.flags != INDEX && self.number() > 0;
        if has_window { 1 << self.number() } else { 0 }
    }

    fn number(self) -> u8 {
        (self.flags & NUMBER) >> 1
    }
}
