//! From a vocabulary and ranks back to text.

use super::Classes;
use crate::bits::Cursor;
use crate::buffer::Buffer;
use crate::error::{Damage, damage};
use crate::kernel::Kernel;
use crate::model::strings;

/// Most entries are copied as this many bytes, whatever their length.
const WIDE: usize = 16;

/// Where an entry lies in the vocabulary's text, and its length above the bit that marks a word.
#[derive(Clone, Copy)]
struct Entry {
    start: u32,
    size: u32,
}

pub fn decode(
    kernel: Kernel,
    mut body: Cursor,
    len: usize,
    arena: &mut Buffer,
    out: &mut Buffer,
) -> Result<(), Damage> {
    let classes = Classes::read(&mut body)?;
    let places = strings::decode(kernel, body, len, arena)?;
    let [shared, sizes, spellings, text, lows, middles] = places.map(|place| &arena[place]);
    let (entries, vocabulary) = vocabulary(shared, Cursor::new(sizes), Cursor::new(spellings), len)?;
    // For each class, its first rank and the mask of the bits that follow it.
    let ranges: [[u32; 2]; 256] = std::array::from_fn(|class| {
        [classes.first_rank(class) as u32, (1 << (8 * classes.extra_bytes(class))) - 1]
    });

    let block = out.reuse(len + 1 + WIDE);
    let (mut at, mut low, mut middle, mut after_word) = (0, 0, 0, 0);
    for &class in text {
        let [first, mask] = ranges[usize::from(class)].map(|number| number as usize);
        let byte = |string: &[u8], at: usize| string.get(at).map_or(0, |&byte| usize::from(byte));
        let rank = first + ((byte(lows, low) | byte(middles, middle) << 8) & mask);
        (low, middle) = (low + (mask & 1), middle + (mask >> 15));
        let Some(&Entry { start, size }) = entries.get(rank) else {
            return Err(damage!("rank {rank} is not in a vocabulary of {}", entries.len()));
        };
        let (start, length, is_word) = (start as usize, size as usize >> 1, size as usize & 1);
        block[at] = b' ';
        at += after_word & is_word;
        if at + length > len {
            return Err(damage!("the words go past the end of the block"));
        }
        block[at..at + WIDE].copy_from_slice(&vocabulary[start..start + WIDE]);
        if length > WIDE {
            block[at..at + length].copy_from_slice(&vocabulary[start..start + length]);
        }
        (at, after_word) = (at + length, is_word);
    }
    if (low, middle) != (lows.len(), middles.len()) {
        return Err(damage!("the bytes of the ranks are not used up exactly"));
    }
    if at != len {
        return Err(damage!("the words make {at} bytes, not {len}"));
    }
    out.truncate(len);
    Ok(())
}

/// Undoes the front coding. The entries may be `limit` bytes together; their text is padded for wide copies.
fn vocabulary(
    shared: &[u8],
    mut sizes: Cursor,
    mut spellings: Cursor,
    limit: usize,
) -> Result<(Vec<Entry>, Vec<u8>), Damage> {
    let (mut entries, mut text) = (Vec::with_capacity(shared.len().min(limit)), Vec::new());
    let mut before = 0..0;
    for common in shared.iter().map(|&common| usize::from(common)) {
        let size = sizes.size("an entry's size", 2 * limit + 1)?;
        let (start, length) = (text.len(), common + size / 2);
        if common > before.len() {
            return Err(damage!("an entry shares {common} bytes with one of {}", before.len()));
        }
        if length == 0 || start + length > limit {
            return Err(damage!("an entry has {length} bytes where from 1 to {} fit", limit - start));
        }
        text.extend_from_within(before.start..before.start + common);
        text.extend_from_slice(spellings.take(size / 2)?);
        entries.push(Entry { start: start as u32, size: ((length << 1) | (size % 2)) as u32 });
        before = start..text.len();
    }
    text.extend([0; WIDE]);
    sizes.finish().and(spellings.finish()).map(|()| (entries, text))
}
