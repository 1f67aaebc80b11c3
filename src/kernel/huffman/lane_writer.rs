//! Writing codewords into lanes: what all kernels share.

use super::{Kernel, LANES, MAX_SYMBOLS, Round};
use crate::code::{ByteCode, MAX_LEN};
use crate::kernel::pages::Pages;

/// The room of each of 64 lanes: its longest contents and the overhang of an 8-byte store. As an odd
/// number of cache lines, it also spreads the lanes over all the sets of the cache.
pub(super) const LANE_ROOM: usize = MAX_SYMBOLS / LANES * MAX_LEN as usize / 8 + 64;

/// For each byte, its codeword at the top of 16 bits and the codeword's length in the low four.
/// So an entry is its own shift count, and no entry's length exceeds [`MAX_LEN`].
pub(super) struct Codewords(pub [u16; 256]);

impl Codewords {
    pub const LEN_MASK: u16 = 15;

    fn new(code: &ByteCode) -> Self {
        let mut entries = [0; 256];
        for len in 1..=MAX_LEN {
            let mut entry = code.first_codeword(len) as u16 | len as u16;
            for &symbol in &code.by_rank()[code.ranks(len)] {
                entries[usize::from(symbol)] = entry;
                entry = entry.wrapping_add(1 << (16 - len));
            }
        }
        Self(entries)
    }

    /// The lengths, and the codewords as numbers.
    #[inline(always)]
    pub fn unpacked(&self) -> ([u8; 256], [u64; 256]) {
        let lens = self.0.map(|entry| (entry & Self::LEN_MASK) as u8);
        (lens, std::array::from_fn(|byte| u64::from(self.0[byte]) << lens[byte] >> 16))
    }

    /// Whether only bytes below 128 have codewords, which halves the vector kernels' tables.
    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    pub fn only_ascii(&self) -> bool {
        self.0[128..].iter().fold(0, |any, entry| any | entry) == 0
    }
}

/// Where a kernel writes. Lane `k` starts at `k * LANE_ROOM`.
pub(super) struct Lanes<'a> {
    pub room: &'a mut [u8; LANES * LANE_ROOM],
    /// How many bits each lane holds.
    pub bits: [u16; LANES],
}

/// Encodes into lanes, and keeps their room between sections.
#[derive(Default)]
pub struct LaneWriter {
    room: Pages<u8>,
}

impl LaneWriter {
    /// Deals `symbols` out to `lanes` lanes, which is 1 or [`LANES`], and returns each zero-padded.
    pub fn encode<'a>(
        &'a mut self,
        kernel: Kernel,
        code: &ByteCode,
        symbols: &[u8],
        lanes: usize,
    ) -> impl ExactSizeIterator<Item = &'a [u8]> + Clone + use<'a> {
        assert!(symbols.len() <= MAX_SYMBOLS && (lanes == 1 || lanes == LANES));
        // A short input should not pay for the room of 64 lanes.
        let needed = if lanes == 1 { symbols.len() * MAX_LEN as usize / 8 + 8 } else { LANES * LANE_ROOM };
        if self.room.len() < needed {
            self.room = Pages::zeroed(needed);
        }
        let room = &mut *self.room;
        let codewords = Codewords::new(code);
        let mut bits = [0; LANES];
        let mut rest = symbols;
        if lanes == LANES {
            let rounds: &[Round] = symbols.as_chunks().0.as_chunks().0;
            let mut out = Lanes { room: room.first_chunk_mut().expect("allocated above"), bits: [0; LANES] };
            // SAFETY: holding `kernel` proves that the CPU has its instructions, and the assertion
            // above keeps each lane within its room.
            unsafe { (kernel.routines().encode)(&codewords, rounds, &mut out) };
            bits = out.bits.map(usize::from);
            rest = &symbols[size_of_val(rounds)..];
        }
        for (lane, bits) in bits.iter_mut().enumerate().take(lanes) {
            append(&codewords, rest.iter().skip(lane).step_by(lanes), &mut room[lane * LANE_ROOM..], bits);
        }
        let room = &*room;
        (0..lanes).map(move |lane| &room[lane * LANE_ROOM..][..bits[lane].div_ceil(8)])
    }
}

/// Adds codewords one at a time, MSB-first, to a lane that holds `bits` bits, and pads it with zeros.
#[inline]
fn append<'a>(
    codewords: &Codewords,
    symbols: impl Iterator<Item = &'a u8>,
    lane: &mut [u8],
    bits: &mut usize,
) {
    // The bits of the unfinished byte, at the top of a word.
    lane[*bits / 8] &= !(0xFF >> (*bits % 8));
    let mut pending = u32::from(lane[*bits / 8]) << 24;
    for &symbol in symbols {
        let entry = codewords.0[usize::from(symbol)];
        let (codeword, len) = (entry & !Codewords::LEN_MASK, usize::from(entry & Codewords::LEN_MASK));
        pending |= u32::from(codeword) << (16 - *bits % 8);
        lane[*bits / 8..][..4].copy_from_slice(&pending.to_be_bytes());
        pending <<= (*bits % 8 + len) & !7;
        *bits += len;
    }
}
