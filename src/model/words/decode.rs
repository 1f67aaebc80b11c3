//! From a vocabulary and ranks back to text.

use super::Classes;
use crate::bits::Cursor;
use crate::buffer::Buffer;
use crate::error::{Damage, damage};
use crate::kernel::Kernel;
use crate::kernel::matches::BATCH;
use crate::model::parts::Place;
use crate::model::strings;

/// Most entries are copied as this many bytes, whatever their length.
const WIDE: usize = 16;

/// Where an entry lies in the vocabulary's text, and its length above the bit that marks a word.
#[derive(Clone, Copy)]
struct Entry {
    start: u32,
    size: u32,
}

/// Decodes a body of model 9 if `SPLIT`, and else one of model 5.
pub fn decode<const SPLIT: bool>(
    kernel: Kernel,
    mut body: Cursor,
    len: usize,
    arena: &mut Buffer,
    out: &mut Buffer,
) -> Result<(), Damage> {
    let classes = Classes::read(&mut body)?;
    arena.clear_for(len.min(3 * body.rest().len()));
    let mut read = |may_be_split: bool| match may_be_split {
        true => Place::read(kernel, &mut body, len, arena),
        false => strings::decode_sized(kernel, &mut body, len, arena).map(Place::Whole),
    };
    let places = [read(false)?, read(false)?, read(false)?, read(SPLIT)?, read(SPLIT)?, read(SPLIT)?];
    let [Place::Whole(shared), Place::Whole(sizes), Place::Whole(spellings), mut text, mut lows, mut middles] =
        places
    else {
        unreachable!("the vocabulary is read whole")
    };
    body.finish()?;
    arena.extend_from_slice(&[0; BATCH]);
    let arena = &arena[..];
    let (entries, vocabulary) =
        vocabulary(&arena[shared], Cursor::new(&arena[sizes]), Cursor::new(&arena[spellings]), len)?;
    let mut speller = Speller { entries, vocabulary, block: out.reuse(len + 1 + WIDE), at: 0, after_word: 0 };
    // For each class, its first rank and the mask of the bits that follow it.
    let ranges: [[u32; 2]; 256] = std::array::from_fn(|class| {
        [classes.first_rank(class) as u32, (1 << (8 * classes.extra_bytes(class))) - 1]
    });

    let (count, mut ranks) = (text.len(), [0; BATCH]);
    let [next, room, low_room, middle_room] = &mut [[0; BATCH]; 4];
    *next = *text.chain(arena, 0, BATCH.min(count), room);
    for first in (0..count).step_by(BATCH) {
        let ranks = &mut ranks[..BATCH.min(count - first)];
        let batch = &next[..ranks.len()];
        let lows = lows.gather_from(arena, batch, classes.first_near, low_room);
        let middles = middles.gather_from(arena, batch, classes.first_far, middle_room);
        let (mut low, mut middle) = (0, 0);
        for (rank, &class) in ranks.iter_mut().zip(batch) {
            let [first, mask] = ranges[usize::from(class)];
            *rank =
                first + (u32::from(u16::from_le_bytes([lows[low % BATCH], middles[middle % BATCH]])) & mask);
            (low, middle) = (low + (mask as usize & 1), middle + (mask as usize >> 15));
        }
        let (mut last, left) = (next[BATCH - 1], count - first - ranks.len());
        match &mut text {
            // Each class waits for the one before, and the spelling can fill that time.
            Place::Split(parts) if left >= BATCH => speller.spell(ranks, |k| {
                last = parts.next(arena, last, true);
                next[k % BATCH] = last;
            })?,
            _ => {
                speller.spell(ranks, |_| {})?;
                *next = *text.chain(arena, last, BATCH.min(left), room);
            }
        }
    }
    if ![text, lows, middles].iter().all(Place::used_up) {
        return Err(damage!("the bytes of the ranks are not used up exactly"));
    }
    if speller.at != len {
        return Err(damage!("the words make {} bytes, not {len}", speller.at));
    }
    out.truncate(len);
    Ok(())
}

/// Writes entries into a block, which has room for a space and a wide copy behind its end.
struct Speller<'a> {
    entries: Vec<Entry>,
    vocabulary: Vec<u8>,
    block: &'a mut [u8],
    at: usize,
    /// 1 if the last entry was a word.
    after_word: usize,
}

impl Speller<'_> {
    /// Calls `meanwhile` with the place of each of `ranks`.
    #[inline(never)]
    fn spell(&mut self, ranks: &[u32], mut meanwhile: impl FnMut(usize)) -> Result<(), Damage> {
        let (entries, vocabulary, block) = (&self.entries[..], &self.vocabulary[..], &mut *self.block);
        let (mut at, mut after_word, len) = (self.at, self.after_word, block.len() - 1 - WIDE);
        for (k, &rank) in ranks.iter().enumerate() {
            meanwhile(k);
            let Some(&Entry { start, size }) = entries.get(rank as usize) else {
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
        (self.at, self.after_word) = (at, after_word);
        Ok(())
    }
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
