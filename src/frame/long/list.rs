//! A block's list of far copies, as bytes.

use crate::bits::{Cursor, varint};
use crate::buffer::Buffer;
use crate::error::{Damage, damage};
use crate::frame::layout::Block;
use crate::kernel::Kernel;
use crate::section::{self, SectionWriter, Splitting};

/// The format's shortest copy, which bounds how many a block can have.
pub const SHORTEST: usize = 8;
/// The same in version 2.
const SHORTEST_IN_VERSION_2: usize = 32;
/// The most bytes that a varint has after its first.
const MOST_LATER_BYTES: usize = 9;

/// `len` bytes from `at` on that are the same as those `distance` bytes before, with no overlap.
///
/// A base counts as standing directly before its frame.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct FarCopy {
    pub at: usize,
    pub len: usize,
    pub distance: u64,
}

impl FarCopy {
    pub fn moved_to(self, at: usize) -> Self {
        Self { at, ..self }
    }

    pub fn end(self) -> usize {
        self.at + self.len
    }

    /// How far before the end of the base the copy's source starts, if it does. `at` counts from `place`.
    pub fn back_in_base(self, place: u64) -> Option<u64> {
        self.distance.checked_sub(place + self.at as u64).filter(|&back| back > 0)
    }
}

/// The last two distances, the latest first. An edit changes the distance little or not at all.
#[derive(Default)]
pub struct RecentDistances(pub [u64; 2]);

impl RecentDistances {
    pub fn note(&mut self, distance: u64) {
        if distance != self.0[0] {
            self.0 = [distance, self.0[0]];
        }
    }

    fn encode(&mut self, distance: u64) -> u64 {
        let step = distance.wrapping_sub(self.0[0]) as i64;
        let code = match step {
            0 => 0,
            _ if distance == self.0[1] => 1,
            1.. => 2 * step.unsigned_abs(),
            _ => 2 * step.unsigned_abs() + 1,
        };
        self.note(distance);
        code
    }

    /// A step to below zero gives 0, which no copy may have.
    fn decode(&mut self, code: u64) -> u64 {
        let distance = match code {
            0 | 1 => self.0[code as usize],
            _ if code.is_multiple_of(2) => self.0[0].saturating_add(code / 2),
            _ => self.0[0].saturating_sub(code / 2),
        };
        self.note(distance);
        distance
    }
}

/// Appends the list of a block that begins at `start` of its chunk, and whose model wrote `coded`.
pub fn write_list(
    copies: &[FarCopy],
    start: usize,
    coded: &[u8],
    sections: &mut SectionWriter,
    out: &mut Buffer,
) {
    // For each of the three numbers of a copy: the first bytes of their varints, and all later ones.
    let mut strings: [[Vec<u8>; 2]; 3] = Default::default();
    let (mut end, mut recent) = (start, RecentDistances::default());
    for copy in copies {
        let numbers = [(copy.at - end) as u64, (copy.len - SHORTEST) as u64, recent.encode(copy.distance)];
        for (number, [firsts, laters]) in numbers.into_iter().zip(&mut strings) {
            let mut bytes = varint::bytes(number);
            firsts.extend(bytes.next());
            laters.extend(bytes);
        }
        end = copy.end();
    }
    let list_start = out.len();
    out.push_varint(copies.len() as u64);
    for [firsts, laters] in &strings {
        sections.string(Kernel::current(), Splitting::Fine, firsts, out);
        out.push_varint(laters.len() as u64);
        sections.string(Kernel::current(), Splitting::Fine, laters, out);
    }
    // This vouches for the block's own bytes even when what it copies has been lost.
    let mut checksum = crc32fast::Hasher::new();
    checksum.update(coded);
    checksum.update(&out[list_start..]);
    out.extend_from_slice(&checksum.finalize().to_le_bytes());
}

/// Makes `copies` those of `block`, which are sure to fit it and to reach only what its frame has.
pub fn read_list(block: &Block, body: &[u8], copies: &mut Vec<FarCopy>) -> Result<(), Damage> {
    let (summed, due) = match body.split_last_chunk() {
        Some((summed, &due)) if block.list_len > 4 => (summed, u32::from_le_bytes(due)),
        _ => return Err(damage!("its list of copies is empty")),
    };
    let found = crc32fast::hash(summed);
    if found != due {
        return Err(damage!("its body's checksum is {found:08x}, not {due:08x}"));
    }
    copies.clear();
    let list = Cursor::new(&summed[body.len() - block.list_len..]);
    if block.header.version == 2 {
        read_varints(block, list, copies)?;
    } else {
        read_strings(block, list, copies)?;
    }
    let (copied, due) = (copies.iter().map(|copy| copy.len).sum::<usize>(), block.len - block.own_len);
    if copied == due { Ok(()) } else { Err(damage!("its copies have {copied} bytes, not {due}")) }
}

/// The list of version 2.
fn read_varints(block: &Block, mut list: Cursor, copies: &mut Vec<FarCopy>) -> Result<(), Damage> {
    let mut distance = 0;
    while !list.rest().is_empty() {
        let (gap, len) = (list.varint()?, list.varint()?.saturating_add(SHORTEST_IN_VERSION_2 as u64));
        distance = Some(list.varint()?).filter(|&new| new > 0).unwrap_or(distance);
        add(block, gap, len, distance, copies)?;
    }
    Ok(())
}

fn read_strings(block: &Block, mut list: Cursor, copies: &mut Vec<FarCopy>) -> Result<(), Damage> {
    let count = list.size("the number of its copies", block.len / SHORTEST)?;
    let gaps = read_numbers(&mut list, count)?;
    let lengths = read_numbers(&mut list, count)?;
    let codes = read_numbers(&mut list, count)?;
    let mut recent = RecentDistances::default();
    for ((gap, len), code) in gaps.into_iter().zip(lengths).zip(codes) {
        add(block, gap, len.saturating_add(SHORTEST as u64), recent.decode(code), copies)?;
    }
    list.finish()
}

fn read_numbers(list: &mut Cursor, count: usize) -> Result<Vec<u64>, Damage> {
    let mut firsts = vec![0; count];
    section::decode_string(Kernel::current(), list, &mut firsts)?;
    let mut laters = vec![0; list.size("a string of its copies", MOST_LATER_BYTES * count)?];
    section::decode_string(Kernel::current(), list, &mut laters)?;
    let mut laters = Cursor::new(&laters);
    let number = |first| {
        let mut first = Some(first);
        varint::read(|| first.take().map_or_else(|| laters.byte(), Ok))?
    };
    let numbers = firsts.into_iter().map(number).collect::<Result<_, _>>()?;
    laters.finish().map(|()| numbers)
}

/// Checks the next copy of `block`, and appends it.
fn add(block: &Block, gap: u64, len: u64, distance: u64, copies: &mut Vec<FarCopy>) -> Result<(), Damage> {
    let at = gap.saturating_add(copies.last().map_or(0, |last| last.end()) as u64);
    let end = at.saturating_add(len);
    if end > block.len as u64 {
        return Err(damage!("a copy ends at {end}, past the block's {} bytes", block.len));
    }
    let copy = FarCopy { at: at as usize, len: len as usize, distance };
    let (what, back, reach) = match (copy.back_in_base(block.place), block.base) {
        (Some(back), Some(base)) => ("distance from the end of the base", back, base.size),
        _ => ("distance", distance, block.window().min(block.place + at)),
    };
    if !(len..=reach).contains(&back) {
        return Err(damage!("a copy's {what} is {back}, not from {len} to {reach}"));
    }
    copies.push(copy);
    Ok(())
}
