//! Decoding several symbols a look-up.
//!
//! Lanes then advance at their own pace, so each is decoded into a column of its own, four at a
//! time to hide the latency of the look-ups. Sixteen finished columns are transposed into the rows.

use crate::code::MAX_LEN;
use crate::kernel::lane_reader::{Positions, decode_run, safe_rounds};
use crate::kernel::{LANES, Ladder, MAX_SYMBOLS, ROWS, Row, load_word};

const TABLE_LEN: usize = 1 << MAX_LEN;
/// The most symbols that one look-up gives.
const BURST: usize = 4;
const COLUMNS: usize = 16;
/// The padding keeps the columns in different sets of the cache.
const COLUMN_ROOM: usize = MAX_SYMBOLS / LANES + 64;
/// Below this many rows the table does not pay for itself.
const WORTH_FROM: usize = 64;

type Column = [u8; COLUMN_ROOM];

/// The whole codewords that start a window of [`MAX_LEN`] bits: at least one, at most [`BURST`].
#[derive(Clone, Copy, Default)]
#[repr(C, align(8))]
struct Entry {
    /// The first in the lowest byte.
    symbols: u32,
    bits: u8,
    count: u8,
}

pub(super) fn decode(ladder: &Ladder, data: &[u8], positions: &mut Positions, rows: &mut [Row]) -> usize {
    if rows.len() < WORTH_FROM {
        return 0;
    }
    let mut tables = [Entry::default(); 2 * TABLE_LEN];
    let table = build(ladder, &mut tables);
    let mut columns = [[0; COLUMN_ROOM]; COLUMNS];
    let len = rows.len();
    for (band, positions) in positions.as_chunks_mut::<COLUMNS>().0.iter_mut().enumerate() {
        let mut filled = [0; COLUMNS];
        // Lanes four apart see the same byte of an array's elements, so they keep the same pace.
        for lane in 0..4 {
            advance(
                table,
                data,
                [lane, lane + 4, lane + 8, lane + 12],
                positions,
                &mut columns,
                &mut filled,
                len,
            );
        }
        for lane in 0..COLUMNS {
            advance(table, data, [lane], positions, &mut columns, &mut filled, len);
            decode_run(ladder, data, &mut positions[lane], &mut columns[lane][filled[lane]..len]);
        }
        transpose(&columns, band, rows);
    }
    len
}

/// Builds the tables for windows of 0 to [`MAX_LEN`] bits, the one for `w` bits at `2^w`, and returns the
/// last. A window is its first codeword, followed by what the table for the remaining bits says.
fn build<'a>(ladder: &Ladder, tables: &'a mut [Entry; 2 * TABLE_LEN]) -> &'a [Entry; TABLE_LEN] {
    let code = ladder.code;
    let mut lens = [0; 256];
    code.leaves().for_each(|leaf| lens[usize::from(leaf.symbol)] = leaf.depth as u8);
    let shortest = u32::from(lens[usize::from(code.by_rank()[0])]);
    for width in (shortest..=MAX_LEN - shortest).chain([MAX_LEN]) {
        let (narrower, table) = tables.split_at_mut(1 << width);
        let mut at = 0;
        for len in shortest..=width {
            let rests = &narrower[1 << (width - len)..2 << (width - len)];
            for &symbol in &code.by_rank()[code.ranks(len)] {
                for (entry, rest) in table[at..].iter_mut().zip(rests) {
                    let full = usize::from(rest.count) == BURST;
                    let dropped = if full { lens[(rest.symbols >> 24) as usize] } else { 0 };
                    *entry = Entry {
                        symbols: rest.symbols << 8 | u32::from(symbol),
                        bits: rest.bits + len as u8 - dropped,
                        count: rest.count + u8::from(!full),
                    };
                }
                at += rests.len();
            }
        }
    }
    tables.last_chunk().expect("the widest table")
}

/// Decodes `lanes` side by side until one of them nears `len` symbols or the end of the data.
#[inline(always)]
fn advance<const N: usize>(
    table: &[Entry; TABLE_LEN],
    data: &[u8],
    lanes: [usize; N],
    positions: &mut [u32; COLUMNS],
    columns: &mut [Column; COLUMNS],
    filled: &mut [usize; COLUMNS],
    len: usize,
) {
    assert!(len <= COLUMN_ROOM);
    let out = columns.as_flattened_mut().as_mut_ptr();
    loop {
        let room = lanes.iter().map(|&lane| len - filled[lane]).min().unwrap_or(0);
        let rounds = (room / (ROWS * BURST)).min(safe_rounds(ROWS, data, &lanes.map(|lane| positions[lane])));
        if rounds == 0 {
            return;
        }
        let mut from = lanes.map(|lane| positions[lane] as usize);
        let mut to = lanes.map(|lane| out.wrapping_add(lane * COLUMN_ROOM + filled[lane]));
        for _ in 0..rounds {
            let mut bits = from.map(|position| {
                // SAFETY: `safe_rounds` allowed this round's 8-byte load.
                let word = unsafe { load_word(data, position / 8) };
                // The lowest bit is a mark that will show how far the word has been shifted.
                (word.swap_bytes() | 1) << (position % 8)
            });
            for _ in 0..ROWS {
                for (bits, to) in bits.iter_mut().zip(&mut to) {
                    let entry = &table[(*bits >> (64 - MAX_LEN)) as usize];
                    // SAFETY: a look-up writes `BURST` bytes and moves on by no more, so `rounds`
                    // rounds stay within `room`, which ends inside the lane's column.
                    unsafe { to.cast::<[u8; BURST]>().write(entry.symbols.to_le_bytes()) };
                    *to = to.wrapping_add(entry.count.into());
                    *bits = bits.wrapping_shl(entry.bits.into());
                }
            }
            from.iter_mut()
                .zip(bits)
                .for_each(|(from, bits)| *from = (*from & !7) + bits.trailing_zeros() as usize);
        }
        for (k, &lane) in lanes.iter().enumerate() {
            positions[lane] = from[k] as u32;
            filled[lane] = to[k].addr() - out.addr() - lane * COLUMN_ROOM;
        }
    }
}

/// Copies the columns into their band of the rows, a 16 by 16 square at a time.
fn transpose(columns: &[Column; COLUMNS], band: usize, rows: &mut [Row]) {
    for (k, rows) in rows.chunks_mut(COLUMNS).enumerate() {
        let mut square = [[0; COLUMNS]; COLUMNS];
        for (line, column) in square.iter_mut().zip(columns) {
            *line = column.as_chunks().0[k];
        }
        for (row, line) in rows.iter_mut().zip(&riffle(&riffle(&riffle(&riffle(&square))))) {
            row.as_chunks_mut().0[band] = *line;
        }
    }
}

/// A perfect shuffle rotates the bits of each byte's index by one, so four of them swap row and
/// column. Compilers turn it into the interleave instructions that every vector unit has.
#[inline(never)]
fn riffle(square: &[[u8; COLUMNS]; COLUMNS]) -> [[u8; COLUMNS]; COLUMNS] {
    let mut out = [[0; COLUMNS]; COLUMNS];
    let (top, bottom) = square.as_flattened().split_at(COLUMNS * COLUMNS / 2);
    for (pair, (&a, &b)) in out.as_flattened_mut().as_chunks_mut().0.iter_mut().zip(top.iter().zip(bottom)) {
        *pair = [a, b];
    }
    out
}
