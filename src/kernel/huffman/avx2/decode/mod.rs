//! Decoding 32 lanes at once, one half of the rows after the other. `round.s` is the loop.
//!
//! ```text
//! for each round and half:
//!     invert each lane's next 64 bits, and slice them into 16-bit words, in two groups of 16 lanes
//!     five times: find the lengths by comparing bytes; multiply by 2^length to shift the codewords out
//!     turn the five rows of ranks into symbols, 16 ranks a shuffle
//!     meanwhile, fetch the other half's next bits with scalar instructions
//! ```

mod tables;

use std::arch::asm;
use std::mem::offset_of;

use super::{HALF, word_slot};
use crate::kernel::huffman::margins::within_margins;
use crate::kernel::huffman::{Limits, Positions, ROWS, Round, Row, load_word, prefetch};
use tables::Tables;

/// Where 32 lanes stand.
#[repr(C, align(64))]
struct Half {
    /// Each lane's next bits, in the order of [`word_slot`].
    words: [u64; HALF],
    /// Where each lane's byte is, in the order of [`byte_slot`].
    bytes: [u32; HALF],
    /// How many bits of that byte are used.
    used: [u8; HALF],
}

/// The lanes lie in four vectors, by their place within 32 bits of `used`.
fn byte_slot(lane: usize) -> usize {
    lane % 4 * 8 + lane / 4
}

#[target_feature(enable = "avx2,bmi2,movbe")]
pub(super) fn decode(limits: &Limits, data: &[u8], positions: &mut Positions, rows: &mut [Row]) -> usize {
    let tables = Tables::new(limits);
    let decode_rounds = match limits.code.symbol_count().div_ceil(16) {
        ..=3 => decode_rounds::<3>,
        4 => decode_rounds::<4>,
        5 => decode_rounds::<5>,
        6 => decode_rounds::<6>,
        7..=8 => decode_rounds::<8>,
        9..=12 => decode_rounds::<12>,
        _ => decode_rounds::<16>,
    };
    // SAFETY: `within_margins` passes only rounds that can start with a load of 8 bytes from each lane.
    within_margins::<ROWS>(data, positions, rows, |positions, rounds| unsafe {
        decode_rounds(&tables, data, positions, rounds)
    })
}

/// Decodes at least one round, with a code of at most 16 `STEPS` symbols.
///
/// # Safety
/// At the start of each round, eight bytes at each lane's position must lie in `data`.
#[target_feature(enable = "avx2,bmi2,movbe")]
unsafe fn decode_rounds<const STEPS: usize>(
    tables: &Tables,
    data: &[u8],
    positions: &mut Positions,
    rounds: &mut [Round],
) {
    let positions = positions.as_chunks_mut::<HALF>().0;
    // SAFETY: the caller vouches for the first round.
    let mut halves = [0, 1].map(|side| unsafe { Half::new(data, &positions[side]) });
    // After the last round there is nothing to fetch, and these lanes stay at the start.
    let mut idle = Half::ZERO;
    let ([mut now, mut next], passes) = (halves.each_mut(), 2 * rounds.len());
    for pass in 0..passes {
        let out = rounds[pass / 2].as_mut_ptr().cast::<u8>().wrapping_add(pass % 2 * HALF);
        // SAFETY: `out` is one side of a round, and the caller vouches for the next one's loads.
        unsafe { now.decode::<STEPS>(tables, data, out, if pass + 1 < passes { next } else { &mut idle }) };
        // A lane takes at least eight rounds for a cache line.
        for &at in &now.bytes.as_chunks::<4>().0[pass / 2 % 8] {
            prefetch(data, at as usize + 96);
        }
        (now, next) = (next, now);
    }
    for (half, positions) in halves.iter().zip(positions) {
        *positions = std::array::from_fn(|lane| half.bytes[byte_slot(lane)] * 8 + u32::from(half.used[lane]));
    }
}

impl Half {
    const ZERO: Self = Self { words: [0; HALF], bytes: [0; HALF], used: [0; HALF] };

    /// # Safety
    /// Eight bytes at each position must lie in `data`.
    unsafe fn new(data: &[u8], positions: &[u32; HALF]) -> Self {
        let mut half = Self::ZERO;
        for (lane, &position) in positions.iter().enumerate() {
            let (byte, used) = (position / 8, (position % 8) as u8);
            (half.bytes[byte_slot(lane)], half.used[lane]) = (byte, used);
            // SAFETY: passed on to the caller.
            half.words[word_slot(lane)] = unsafe { load_word(data, position) } << used;
        }
        half
    }

    /// Decodes this half's words and moves its lanes on, and fetches the words of `next`.
    ///
    /// # Safety
    /// `out` must be one side of a round, and eight bytes at each lane of `next` must lie in `data`.
    #[inline]
    #[target_feature(enable = "avx2,bmi2,movbe")]
    unsafe fn decode<const STEPS: usize>(
        &mut self,
        tables: &Tables,
        data: &[u8],
        out: *mut u8,
        next: &mut Self,
    ) {
        // SAFETY: it touches only those bytes, the two halves and the tables.
        unsafe {
            asm!(
                include_str!("../deal.s"),
                include_str!("round.s"),
                steps = const STEPS,
                words = const offset_of!(Self, words),
                bytes = const offset_of!(Self, bytes),
                used = const offset_of!(Self, used),
                bounds = const offset_of!(Tables, bounds),
                by_nibble = const offset_of!(Tables, by_nibble),
                to_rank = const offset_of!(Tables, to_rank),
                symbols = const offset_of!(Tables, symbols),
                sevens = const offset_of!(Tables, sevens),
                dword_sevens = const offset_of!(Tables, dword_sevens),
                nibbles = const offset_of!(Tables, nibbles),
                sixteens = const offset_of!(Tables, sixteens),
                powers = const offset_of!(Tables, powers),
                slicing = const offset_of!(Tables, slicing),
                in("rdi") tables,
                in("rsi") data.as_ptr(),
                in("rdx") out,
                in("r8") self,
                in("r9") next,
                // That covers rax, rcx and every vector register.
                clobber_abi("sysv64"),
                options(nostack),
            );
        }
    }
}
