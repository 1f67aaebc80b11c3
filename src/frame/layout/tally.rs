//! The running account of a frame, which its writer and its reader both keep.

use super::{Anchor, Header, Mark, Sizes};
use crate::error::{Damage, Fingerprint, damage};

/// What the next mark has to say about a frame, as far as it has been written or read.
#[derive(Debug, Clone)]
pub struct Tally {
    pub header: Header,
    pub base: Option<Fingerprint>,
    /// Where the frame starts in its file. It wraps if salvage finds that the start has been cut off.
    pub start: u64,
    /// The bytes of input in the blocks so far.
    pub place: u64,
    /// Covers the frame's header and each block's checksum, so it can be verified without decoding.
    /// `None` once something has been passed over.
    pub checksum: Option<crc32fast::Hasher>,
}

impl Tally {
    pub fn new(header: Header, start: u64) -> Self {
        let mut checksum = crc32fast::Hasher::new();
        checksum.update(&header.bytes());
        Self { header, base: None, start, place: 0, checksum: Some(checksum) }
    }

    /// For a reader that enters the frame after `place` bytes of input.
    pub fn midway(header: Header, start: u64, place: u64) -> Self {
        Self { header, base: None, start, place, checksum: None }
    }

    /// The header at `offset` of the next block, whose input has the CRC-32 `crc`.
    pub fn add(&mut self, sizes: Sizes, crc: u32, offset: u64) -> Mark {
        let checksum = self.bind(crc);
        let mark = Mark { sizes: Some(sizes), anchor: self.anchor(offset), total: 0, checksum };
        self.place += sizes.len as u64;
        if let Some(hasher) = &mut self.checksum {
            hasher.update(&checksum.to_le_bytes());
        }
        mark
    }

    /// The end mark that is due at `offset`.
    pub fn end(&self, offset: u64) -> Mark {
        let checksum = self.checksum.clone().map_or(0, crc32fast::Hasher::finalize);
        Mark { sizes: None, anchor: self.anchor(offset), total: self.place, checksum }
    }

    /// Whether one more block, with `stored` as its checksum, would give the end mark `checksum`.
    #[cfg(any(feature = "cli", feature = "unstable-internals"))]
    pub fn sums_to(&self, stored: &[u8], checksum: u32) -> bool {
        self.checksum.clone().is_some_and(|mut hasher| {
            hasher.update(stored);
            hasher.finalize() == checksum
        })
    }

    /// Turns the CRC-32 of the next block's input into the checksum in its header, or back.
    ///
    /// Mixing in the block's place means that a block that has moved fails its own check, before
    /// any byte of it is handed out, even when the blocks before it were skipped.
    pub fn bind(&self, value: u32) -> u32 {
        value ^ self.place as u32
    }

    fn anchor(&self, offset: u64) -> Option<Anchor> {
        let offset = offset.wrapping_sub(self.start);
        (self.header.version > 1).then_some(Anchor { flags: self.header.flags, place: self.place, offset })
    }

    /// Checks that `mark`, which stands at `offset`, is the next of this frame.
    pub fn admit(&self, mark: &Mark, offset: u64) -> Result<(), Damage> {
        let due = self.end(offset);
        if mark.sizes.is_none() && mark.total != due.total {
            return Err(damage!("they hold {} bytes, not {}", due.total, mark.total));
        }
        match (mark.anchor.zip(due.anchor), mark.sizes) {
            (Some((found, due)), _) if found.flags != due.flags => {
                Err(damage!("its flags are {:#04x}, and its frame's {:#04x}", found.flags, due.flags))
            }
            (Some((found, due)), _) if found != due => Err(damage!(
                "it belongs {} bytes into its frame, after {} bytes of content, not {} after {}",
                found.offset,
                found.place,
                due.offset,
                due.place
            )),
            (_, Some(sizes))
                if sizes.list_len > 0 && self.header.window() == 0 && !self.header.has_base() =>
            {
                Err(damage!("it has far copies, and its frame has no window and no base"))
            }
            (_, None) if self.checksum.is_some() && mark.checksum != due.checksum => {
                Err(damage!("their checksum is {:08x}, not {:08x}", due.checksum, mark.checksum))
            }
            _ => Ok(()),
        }
    }
}
