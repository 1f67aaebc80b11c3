//! Telling formats apart by their first bytes.

use crate::archive::zip;
use crate::formats::gzip;
use crate::frame;

/// How many bytes [`Magic::of`] wants to see.
pub const LEN: usize = frame::HEADER_LEN;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Magic {
    Huf {
        directory: bool,
    },
    Gzip,
    Zip,
    /// A format that `huff` does not read, and the program that does.
    Foreign {
        format: &'static str,
        program: &'static str,
    },
    Unknown,
}

impl Magic {
    pub fn of(head: &[u8]) -> Self {
        let foreign = |format, program| Self::Foreign { format, program };
        match head {
            _ if head.starts_with(&frame::MAGIC) => Self::Huf { directory: frame::is_directory(head) },
            _ if head.starts_with(&gzip::MAGIC) => Self::Gzip,
            _ if zip::starts(head) => Self::Zip,
            [0xFD, b'7', b'z', b'X', b'Z', 0, ..] => foreign("xz", "xz -d"),
            [0x28, 0xB5, 0x2F, 0xFD, ..] => foreign("zstd", "zstd -d"),
            [b'B', b'Z', b'h', b'1'..=b'9', ..] => foreign("bzip2", "bzip2 -d"),
            [0x04, 0x22, 0x4D, 0x18, ..] => foreign("lz4", "lz4 -d"),
            _ => Self::Unknown,
        }
    }
}
