//! What can go wrong, as one enum.

mod fingerprint;

use std::{fmt, io};

pub use fingerprint::Fingerprint;

/// The result of the library's fallible functions.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why compressing or decompressing failed.
///
/// Offsets count bytes from the start of the compressed input, and blocks count from 1.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The source could not be read.
    #[error(transparent)]
    Read(io::Error),
    /// The sink could not be written.
    #[error(transparent)]
    Write(io::Error),
    /// The input does not start with the magic number of a `.huf` frame.
    #[error("not in .huf format")]
    NotHuf,
    /// The input ends before its frame does, or is empty.
    #[error("truncated: the input ends after {offset} bytes")]
    #[non_exhaustive]
    Truncated {
        /// Where the input ends.
        offset: u64,
    },
    /// The frame has a version, a flag or a model that this release does not know.
    #[error("unknown {what} at offset {offset}: the file is damaged, or needs a newer huff")]
    #[non_exhaustive]
    Unsupported {
        /// The field and its value, such as `format version 9`.
        what: String,
        /// Where the field is.
        offset: u64,
    },
    /// A block breaks a rule of the format or fails its checksum.
    #[error("block {block} at offset {offset} is damaged: {reason}")]
    #[non_exhaustive]
    DamagedBlock {
        /// The block's number.
        block: u64,
        /// Where the block starts.
        offset: u64,
        /// The rule that it breaks, for people to read.
        reason: String,
    },
    /// The header of a frame with a base fails its check.
    #[error("the frame header at offset {offset} is damaged: it fails its check")]
    #[non_exhaustive]
    DamagedHeader {
        /// Where the frame starts.
        offset: u64,
    },
    /// A frame's end mark does not match the blocks before it.
    #[error("the end mark at offset {offset} does not match its blocks: {reason}")]
    #[non_exhaustive]
    DamagedEnd {
        /// Where the end mark starts.
        offset: u64,
        /// What differs, for people to read.
        reason: String,
    },
    /// A member of a gzip file, or a stream of a zstd, xz or bzip2 file, breaks a rule or fails its checksum.
    #[error("{what} {member} at offset {offset} is damaged: {reason}")]
    #[non_exhaustive]
    DamagedMember {
        /// What it is called, such as `gzip member`.
        what: &'static str,
        /// Its number, counted from 1.
        member: u64,
        /// Where it starts.
        offset: u64,
        /// The rule that it breaks, for people to read.
        reason: String,
    },
    /// Something other than a frame or zero padding follows the last frame.
    #[error("trailing garbage at offset {offset}")]
    #[non_exhaustive]
    TrailingData {
        /// Where the first stray byte is.
        offset: u64,
    },
    /// The restored data would be larger than the caller allows.
    #[error("the restored data exceeds the limit of {limit} bytes")]
    #[non_exhaustive]
    TooLarge {
        /// The caller's limit.
        limit: usize,
    },
    /// A frame's far copies need more memory than [`DecodeOptions`](crate::DecodeOptions) allow.
    #[error("needs a window of {}, over the limit of {}", Size(*window), Size(*limit))]
    #[non_exhaustive]
    WindowTooLarge {
        /// The frame's window in bytes.
        window: u64,
        /// The caller's limit.
        limit: u64,
    },
    /// The caller's buffer cannot hold the output.
    #[error("the output does not fit in a buffer of {len} bytes")]
    #[non_exhaustive]
    BufferTooSmall {
        /// The size of the buffer.
        len: usize,
    },
    /// A frame was made with a [`Base`](crate::Base), and none was given.
    #[error("needs the base that it was made with: {needed}")]
    #[non_exhaustive]
    BaseNeeded {
        /// What the frame says of its base.
        needed: Fingerprint,
    },
    /// A frame was made with another [`Base`](crate::Base) than the one that was given.
    #[error("the base is the wrong one: it has {given}; the one needed has {needed}")]
    #[non_exhaustive]
    WrongBase {
        /// What the frame says of its base.
        needed: Box<Fingerprint>,
        /// The same of the base that was given.
        given: Box<Fingerprint>,
    },
    /// A [`Base`](crate::Base) could not be opened, read or restored.
    #[error("the base {name}: {cause}")]
    #[non_exhaustive]
    BaseUnreadable {
        /// Its path.
        name: String,
        /// What went wrong. It wraps an [`Error`] if the base is a `.huf` file that is at fault.
        cause: io::Error,
    },
    /// What was coded does not decode to its input, and has not been written. Only
    /// [`Options::verify`](crate::Options::verify) looks for this.
    #[error(
        "verification failed: what was coded from offset {offset} on does not decode to the input; \
         this is a fault of huff or of the machine"
    )]
    #[non_exhaustive]
    Unverified {
        /// Where the block starts in the original data.
        offset: u64,
    },
    /// An option is out of range.
    #[error("{0}")]
    InvalidOption(String),
}

/// A number of bytes in the largest unit that divides it.
struct Size(u64);

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let power = (self.0.trailing_zeros() / 10).min(3);
        write!(f, "{} {}", self.0 >> (10 * power), ["bytes", "KiB", "MiB", "GiB"][power as usize])
    }
}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        let kind = match error {
            Error::Read(inner) | Error::Write(inner) => return inner,
            Error::Truncated { .. } => io::ErrorKind::UnexpectedEof,
            Error::InvalidOption(_) | Error::BufferTooSmall { .. } => io::ErrorKind::InvalidInput,
            _ => io::ErrorKind::InvalidData,
        };
        io::Error::new(kind, error)
    }
}

/// A broken rule of a format. The layer that knows where it happened turns it into an [`Error`].
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Damage(pub String);

impl fmt::Display for Damage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Damage {}

/// Makes a [`Damage`] from a format string.
macro_rules! damage {
    ($($format:tt)*) => {
        $crate::error::Damage(format!($($format)*))
    };
}
pub(crate) use damage;
