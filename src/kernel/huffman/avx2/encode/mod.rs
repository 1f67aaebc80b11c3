//! Encoding 32 lanes at once, one half of the rows after the other. `round.s` is the loop.
//!
//! ```text
//! for each round and half:
//!     for each of its five rows: look up 32 codewords, and multiply each into its lane's buffer
//!     stage each lane's buffer, big-endian, with the place of the lane's unfinished byte
//!     meanwhile, store what the other half has staged with scalar instructions
//! ```

mod tables;

use std::arch::asm;
use std::mem::offset_of;

use super::{HALF, word_slot};
use crate::kernel::huffman::lane_writer::{Codewords, LANE_ROOM, Lanes};
use crate::kernel::huffman::{MAX_SYMBOLS, Round, prefetch};
use tables::Tables;

/// Where 32 lanes stand. Arrays of 16 bits a lane are in the order of [`slice_slot`].
#[repr(C, align(64))]
struct Half {
    /// What each lane is about to store, in the order of [`word_slot`].
    words: [u64; HALF],
    /// Where, in bytes from the start of the lane.
    offsets: [u16; HALF],
    /// The place of each lane's unfinished byte after that.
    bytes: [u16; HALF],
    /// Each lane's last 16 bits.
    last: [u16; HALF],
    /// How many bits of its unfinished byte each lane has.
    bits: [u8; HALF],
}

/// Unpacking deals the lanes out eight at a time, to two vectors.
fn slice_slot(lane: usize) -> usize {
    lane / 8 % 2 * 16 + lane / 16 * 8 + lane % 8
}

#[target_feature(enable = "avx2")]
pub(super) fn encode(codewords: &Codewords, rounds: &[Round], out: &mut Lanes) {
    let (lens, low_bytes) = codewords.unpacked();
    match Tables::of_seats(&lens, &low_bytes) {
        Some(tables) if codewords.only_ascii() => encode_rounds::<1>(&tables, rounds, out),
        Some(tables) => encode_rounds::<2>(&tables, rounds, out),
        None => encode_rounds::<3>(&Tables::of_codewords(&lens, &low_bytes), rounds, out),
    }
}

/// Encodes with the first `N` tables.
#[target_feature(enable = "avx2")]
fn encode_rounds<const N: usize>(tables: &Tables, rounds: &[Round], out: &mut Lanes) {
    assert!(size_of_val(rounds) <= MAX_SYMBOLS);
    // The zeros that the second half stores before its first round are overwritten by that round.
    let mut halves = [Half::ZERO; 2];
    let rooms = out.room.as_chunks_mut::<{ HALF * LANE_ROOM }>().0;
    let [mut now, mut other] = halves.each_mut();
    for pass in 0..2 * rounds.len() {
        let symbols = rounds[pass / 2].as_ptr().cast::<u8>().wrapping_add(pass % 2 * HALF);
        let room = &mut rooms[1 - pass % 2];
        // SAFETY: `symbols` is one side of a round. By the assertion a lane gets at most its share of
        // `MAX_SYMBOLS` codewords of at most `MAX_LEN` bits, and `LANE_ROOM` is that and 64 bytes more.
        unsafe { now.encode::<N>(tables, symbols, other, room) };
        // A lane takes at least eight rounds for a cache line.
        for lane in [0, 8, 16, 24].map(|first| first + pass / 2 % 8) {
            prefetch(room, lane * LANE_ROOM + usize::from(other.bytes[slice_slot(lane)]) + 64);
        }
        (now, other) = (other, now);
    }
    for (lane, room) in rooms[1].chunks_exact_mut(LANE_ROOM).enumerate() {
        let (at, word) = (halves[1].offsets[slice_slot(lane)], halves[1].words[word_slot(lane)]);
        room[at.into()..][..8].copy_from_slice(&word.to_ne_bytes());
    }
    for (half, bits) in halves.iter().zip(out.bits.as_chunks_mut::<HALF>().0) {
        *bits = std::array::from_fn(|lane| half.bytes[slice_slot(lane)] * 8 + u16::from(half.bits[lane]));
    }
}

impl Half {
    const ZERO: Self =
        Self { words: [0; HALF], offsets: [0; HALF], bytes: [0; HALF], last: [0; HALF], bits: [0; HALF] };

    /// Stages this half's words for `symbols`, and stores those of `other` in its `room`.
    ///
    /// # Safety
    /// `symbols` must be one side of a round, and eight bytes at each offset of `other` must lie in its lane.
    #[inline]
    #[target_feature(enable = "avx2")]
    unsafe fn encode<const N: usize>(
        &mut self,
        tables: &Tables,
        symbols: *const u8,
        other: &Self,
        room: &mut [u8; HALF * LANE_ROOM],
    ) {
        // SAFETY: it touches only those bytes, the two halves and the tables.
        unsafe {
            asm!(
                include_str!("../deal.s"),
                include_str!("round.s"),
                tables = const N,
                lane_room = const LANE_ROOM,
                words = const offset_of!(Self, words),
                offsets = const offset_of!(Self, offsets),
                bytes = const offset_of!(Self, bytes),
                last = const offset_of!(Self, last),
                bits = const offset_of!(Self, bits),
                steps = const offset_of!(Tables, steps),
                bench_lens = const offset_of!(Tables, bench_lens),
                bench_offsets = const offset_of!(Tables, bench_offsets),
                high_bytes = const offset_of!(Tables, high_bytes),
                big_endian = const offset_of!(Tables, big_endian),
                powers = const offset_of!(Tables, powers),
                sixteens = const offset_of!(Tables, sixteens),
                nibbles = const offset_of!(Tables, nibbles),
                sevens = const offset_of!(Tables, sevens),
                low_sevens = const offset_of!(Tables, low_sevens),
                sixty_fours = const offset_of!(Tables, sixty_fours),
                two_bytes = const offset_of!(Tables, two_bytes),
                in("rdi") tables,
                in("rsi") symbols,
                in("rdx") room,
                in("r8") self,
                in("r9") other,
                // That covers rax, rcx and every vector register.
                clobber_abi("sysv64"),
                options(nostack),
            );
        }
    }
}
