//! Telling formats apart by their first bytes.

use super::any::Codec;
use super::gzip;
use crate::frame;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Magic {
    Huf {
        directory: bool,
    },
    Gzip,
    Zip,
    /// zstd, xz or bzip2, which are read but not written.
    Foreign(Codec),
    /// A format that `huff` does not read, and the program that does.
    Unreadable {
        format: &'static str,
        program: &'static str,
    },
    Unknown,
}

impl Magic {
    /// How many bytes [`Self::of`] wants to see. bzip2 needs the most, since its first four are text.
    pub const LEN: usize = 10;

    pub fn of(head: &[u8]) -> Self {
        let unreadable = |format, program| Self::Unreadable { format, program };
        match head {
            _ if head.starts_with(&frame::MAGIC) => Self::Huf { directory: frame::is_directory(head) },
            _ if head.starts_with(&gzip::MAGIC) => Self::Gzip,
            // An entry, the end of an empty archive without and with Zip64, or the mark of a split one.
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5 | 6, 6, ..] | [b'P', b'K', 7, 8, ..] => Self::Zip,
            // A frame, or the skippable one that `pzstd` starts with.
            [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => Self::Foreign(Codec::Zstd),
            [0xFD, b'7', b'z', b'X', b'Z', 0, ..] => Self::Foreign(Codec::Xz),
            [b'B', b'Z', b'h', b'1'..=b'9', rest @ ..] if starts_bzip2_block(rest) => {
                Self::Foreign(Codec::Bzip2)
            }
            [0x1F, 0x9D, ..] => unreadable("compress (.Z)", "gzip -d"),
            [b'7', b'z', 0xBC, 0xAF, 0x27, 0x1C, ..] => unreadable("7z", "7z x"),
            [b'R', b'a', b'r', b'!', 0x1A, 0x07, ..] => unreadable("RAR", "unrar x"),
            [b'L', b'Z', b'I', b'P', 1, ..] => unreadable("lzip", "lzip -d"),
            [0x04, 0x22, 0x4D, 0x18, ..] => unreadable("lz4", "lz4 -d"),
            _ => Self::Unknown,
        }
    }
}

/// Whether `bytes` start a block or the end of a stream, as far as they go.
fn starts_bzip2_block(bytes: &[u8]) -> bool {
    [b"1AY&SY", b"\x17\x72\x45\x38\x50\x90"].iter().any(|mark| mark.iter().zip(bytes).all(|(a, b)| a == b))
}
