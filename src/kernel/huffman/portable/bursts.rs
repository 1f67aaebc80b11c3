//! Decoding up to three symbols a look-up.
//!
//! Lanes then advance at their own pace, so each is decoded into a column of its own, four at a
//! time to hide the latency of the look-ups. Sixteen finished columns are transposed into the rows.
//!
//! Columns fill from their high end down. An entry can then be stored whole: its lowest byte, which
//! is its shift count, lands where later symbols overwrite it.

use super::square::{self, SIDE};
use crate::code::{ByteCode, MAX_LEN};
use crate::kernel::huffman::margins::safe_rounds;
use crate::kernel::huffman::word::{TABLE_LEN, Word};
use crate::kernel::huffman::{LANES, Limits, MAX_SYMBOLS, Positions, ROWS, Row, settle};

/// The mean codeword length, in bits, below which this beats one symbol a look-up.
pub(super) const PAY_BELOW: f32 = 5.0;
/// The most symbols that one look-up gives.
const BURST: usize = 3;
/// The margin takes the last stores, and keeps the columns in different sets of the cache.
const COLUMN_ROOM: usize = MAX_SYMBOLS / LANES + 64;

type Column = [u8; COLUMN_ROOM];

/// For each window, the whole codewords that it starts with: at least one, at most [`BURST`].
struct BurstTable {
    /// The symbols from the highest byte down, and their bits in the lowest.
    entries: [u32; TABLE_LEN],
    counts: [u8; TABLE_LEN],
}

impl BurstTable {
    fn fill(&mut self, code: &ByteCode) {
        self.fill_span::<1>(code, 0, MAX_LEN, 0);
    }

    /// Fills the 2^`width` windows from `at`, which start with the codewords in `before`, with the
    /// `N`th codeword and those behind it.
    fn fill_span<const N: usize>(&mut self, code: &ByteCode, mut at: usize, width: u32, before: u32) {
        let (end, place) = (at + (1 << width), 32 - 8 * N);
        for len in 1..=width {
            let Some((&first, others)) = code.by_rank()[code.ranks(len)].split_first() else { continue };
            let (span, entry) = (1 << (width - len), before + len + (u32::from(first) << place));
            match N {
                1 => self.fill_span::<2>(code, at, width - len, entry),
                2 => self.fill_span::<3>(code, at, width - len, entry),
                _ => self.set(at..at + span, entry, N),
            }
            // Codewords of one length can be followed by the same ones, so their spans are near copies.
            let (pattern, entries) = self.entries[at..].split_at_mut(span);
            let (pattern_counts, counts) = self.counts[at..].split_at_mut(span);
            for ((entries, counts), &symbol) in
                entries.chunks_exact_mut(span).zip(counts.chunks_exact_mut(span)).zip(others)
            {
                let change = u32::from(symbol ^ first) << place;
                entries.iter_mut().zip(&*pattern).for_each(|(entry, like)| *entry = like ^ change);
                counts.copy_from_slice(pattern_counts);
            }
            at += span * (1 + others.len());
        }
        self.set(at..end, before, N - 1);
    }

    fn set(&mut self, windows: std::ops::Range<usize>, entry: u32, count: usize) {
        self.entries[windows.clone()].fill(entry);
        self.counts[windows].fill(count as u8);
    }
}

/// Sixteen lanes on their way into their columns.
struct Band<'a> {
    table: &'a BurstTable,
    data: &'a [u8],
    positions: &'a mut [u32; SIDE],
    columns: &'a mut [Column; SIDE],
    /// How many symbols each column has, and how many it is to get.
    filled: [usize; SIDE],
    len: usize,
}

#[inline(never)]
pub(super) fn decode(limits: &Limits, data: &[u8], positions: &mut Positions, rows: &mut [Row]) -> usize {
    let mut table = BurstTable { entries: [0; TABLE_LEN], counts: [0; TABLE_LEN] };
    table.fill(limits.code);
    let mut columns = [[0; COLUMN_ROOM]; SIDE];
    let squares = rows.as_chunks_mut::<SIDE>().0;
    let len = squares.len() * SIDE;
    for (number, positions) in positions.as_chunks_mut::<SIDE>().0.iter_mut().enumerate() {
        let mut band = Band { table: &table, data, positions, columns: &mut columns, filled: [0; SIDE], len };
        // Lanes four apart see the same byte of an array's elements, so they keep the same pace.
        (0..4).for_each(|lane| band.advance([lane, lane + 4, lane + 8, lane + 12]));
        for lane in 0..SIDE {
            band.advance([lane]);
            let rest = &mut band.columns[lane][COLUMN_ROOM - len..COLUMN_ROOM - band.filled[lane]];
            limits.decode_run(data, &mut band.positions[lane], rest);
            rest.reverse();
        }
        for (k, rows) in squares.iter_mut().enumerate() {
            let lines = std::array::from_fn(|lane| columns[lane].as_chunks().0[COLUMN_ROOM / SIDE - 1 - k]);
            for (row, line) in rows.iter_mut().rev().zip(square::transpose(lines)) {
                row.as_chunks_mut().0[number] = line;
            }
        }
    }
    len
}

impl Band<'_> {
    /// Decodes `lanes` side by side until one of them nears the end of its column or of the data.
    #[inline(never)]
    fn advance<const N: usize>(&mut self, lanes: [usize; N]) {
        assert!(self.len + size_of::<u32>() <= COLUMN_ROOM);
        let (table, data, out) = (self.table, self.data, self.columns.as_flattened_mut().as_mut_ptr());
        let top = |lane: usize| out.wrapping_add((lane + 1) * COLUMN_ROOM);
        loop {
            let mut from = lanes.map(|lane| self.positions[lane]);
            let room = lanes.iter().map(|&lane| self.len - self.filled[lane]).min().unwrap_or(0);
            let rounds = (room / (ROWS * BURST)).min(safe_rounds(ROWS, data, &from));
            if rounds == 0 {
                return;
            }
            let mut to = lanes.map(|lane| top(lane).wrapping_sub(self.filled[lane]));
            for _ in 0..rounds {
                // SAFETY: `safe_rounds` allowed this round's 8-byte loads.
                let mut words = from.map(|position| unsafe { Word::load(data, position) });
                for _ in 0..ROWS {
                    for (word, to) in words.iter_mut().zip(&mut to) {
                        let (entry, count) = (table.entries[word.window()], table.counts[word.window()]);
                        word.consume(entry);
                        // SAFETY: a look-up moves on by at most `BURST`, so `rounds` rounds stay within
                        // `room`. By the assertion, four bytes below that are still in the lane's column.
                        unsafe { to.sub(4).cast::<[u8; 4]>().write(entry.to_le_bytes()) };
                        *to = settle(to.wrapping_sub(count.into()));
                    }
                }
                from.iter_mut().zip(words).for_each(|(position, word)| word.move_on(position));
            }
            for (k, lane) in lanes.into_iter().enumerate() {
                (self.positions[lane], self.filled[lane]) = (from[k], top(lane).addr() - to[k].addr());
            }
        }
    }
}
