//! A block's list of far copies, as bytes.

use crate::bits::{Cursor, varint};
use crate::error::{Damage, damage};
use crate::frame::layout::Block;

/// The format's shortest copy, which bounds how many a block can have.
const SHORTEST: usize = 32;

/// `len` bytes from `at` on that are the same as those `distance` bytes before, with no overlap.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct FarCopy {
    pub at: usize,
    pub len: usize,
    pub distance: usize,
}

impl FarCopy {
    pub fn moved_to(self, at: usize) -> Self {
        Self { at, ..self }
    }
}

/// Appends the list of a block that begins at `start` of its chunk, and whose model wrote `coded`.
pub fn write_list(copies: &[FarCopy], start: usize, coded: &[u8], out: &mut Vec<u8>) {
    let (list_start, mut end, mut last) = (out.len(), start, 0);
    for &FarCopy { at, len, distance } in copies {
        let fields = [at - end, len - SHORTEST, if distance == last { 0 } else { distance }];
        out.extend(fields.into_iter().flat_map(|field| varint::bytes(field as u64)));
        (end, last) = (at + len, distance);
    }
    // This vouches for the block's own bytes even when what it copies has been lost.
    let mut checksum = crc32fast::Hasher::new();
    checksum.update(coded);
    checksum.update(&out[list_start..]);
    out.extend(checksum.finalize().to_le_bytes());
}

/// Appends the copies of `block`, which are sure to fit it and to reach only what its frame has.
pub fn read_list(block: &Block, body: &[u8], copies: &mut Vec<FarCopy>) -> Result<(), Damage> {
    let (summed, due) = match body.split_last_chunk() {
        Some((summed, &due)) if block.list_len > 4 => (summed, u32::from_le_bytes(due)),
        _ => return Err(damage!("its list of copies is empty")),
    };
    let found = crc32fast::hash(summed);
    if found != due {
        return Err(damage!("its body's checksum is {found:08x}, not {due:08x}"));
    }
    let mut list = Cursor::new(&summed[body.len() - block.list_len..]);
    let (mut end, mut copied, mut distance) = (0, 0, 0);
    while !list.rest().is_empty() {
        let at = end + list.size("the gap before a copy", block.len)?;
        let len = SHORTEST + list.size("a copy's length", block.len)?;
        if at + len > block.len {
            return Err(damage!("a copy ends at {}, past the block's {} bytes", at + len, block.len));
        }
        distance = Some(list.varint()?).filter(|&new| new > 0).unwrap_or(distance);
        let reach = block.window.min(block.place + at as u64);
        if !(len as u64..=reach).contains(&distance) {
            return Err(damage!("a copy's distance is {distance}, not from {len} to {reach}"));
        }
        copies.push(FarCopy { at, len, distance: distance as usize });
        (end, copied) = (at + len, copied + len);
    }
    match block.len - block.own_len {
        due if due == copied => Ok(()),
        due => Err(damage!("its copies have {copied} bytes, not {due}")),
    }
}
