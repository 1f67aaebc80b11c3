//! Writing codewords into lanes: what all kernels share.

use super::{Kernel, LANES, MAX_SYMBOLS, Round, few_lanes};
use crate::code::{ByteCode, MAX_LEN};
use crate::system::pages::Pages;

/// The room of each of 64 lanes: its longest contents and the overhang of an 8-byte store. As an odd
/// number of cache lines, it also spreads the lanes over all the sets of the cache.
pub(super) const LANE_ROOM: usize = MAX_SYMBOLS / LANES * MAX_LEN as usize / 8 + 64;

/// For each byte, its codeword at the top of 16 bits and the codeword's length in the low four.
/// So an entry is its own shift count, and no entry's length exceeds [`MAX_LEN`].
pub(super) struct Codewords(pub [u16; 256]);

impl Codewords {
    pub const LEN_MASK: u16 = 15;

    pub fn new(code: &ByteCode) -> Self {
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

    /// Each codeword at the top of 64 bits, and its length in the low four.
    pub fn wide(&self) -> [u64; 256] {
        self.0.map(|entry| u64::from(entry & !Self::LEN_MASK) << 48 | u64::from(entry & Self::LEN_MASK))
    }

    /// The lengths, and the low bytes of the codewords as numbers.
    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    pub fn unpacked(&self) -> ([u8; 256], [u8; 256]) {
        let lens = self.0.map(|entry| (entry & Self::LEN_MASK) as u8);
        (lens, std::array::from_fn(|byte| (u32::from(self.0[byte]) << lens[byte] >> 16) as u8))
    }

    /// Whether only bytes below 128 have codewords, which halves the vector kernels' tables.
    #[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")))]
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
    /// Room for the scalar encoder's table of pairs, which is empty at first.
    pub pairs: &'a mut Vec<u64>,
}

/// Encodes into lanes, and keeps their room between sections.
#[derive(Default)]
pub struct LaneWriter {
    room: Pages<u8>,
    pairs: Vec<u64>,
}

impl LaneWriter {
    /// Deals `symbols` out to 1, 4, 8 or [`LANES`] lanes, and returns each zero-padded.
    pub fn encode<'a>(
        &'a mut self,
        kernel: Kernel,
        code: &ByteCode,
        symbols: &[u8],
        lanes: usize,
    ) -> impl ExactSizeIterator<Item = &'a [u8]> + Clone + use<'a> {
        assert!(symbols.len() <= MAX_SYMBOLS);
        let (codewords, mut bits) = (Codewords::new(code), [0; LANES]);
        // A short input should not pay for the room of 64 lanes.
        let stride = if lanes == LANES { LANE_ROOM } else { few_lanes::room(symbols.len().div_ceil(lanes)) };
        let room = room(&mut self.room, lanes * stride);
        if lanes == LANES {
            let rounds: &[Round] = symbols.as_chunks().0.as_chunks().0;
            let mut out = Lanes {
                room: room.first_chunk_mut().expect("allocated above"),
                bits: [0; LANES],
                pairs: &mut self.pairs,
            };
            // SAFETY: holding `kernel` proves that the CPU has its instructions, and the assertion
            // above keeps each lane within its room.
            unsafe { (kernel.routines().encode)(&codewords, rounds, &mut out) };
            bits = out.bits.map(usize::from);
            let rest = &symbols[size_of_val(rounds)..];
            for (lane, bits) in bits.iter_mut().enumerate() {
                append(&codewords, rest.iter().skip(lane).step_by(LANES), &mut room[lane * stride..], bits);
            }
        } else {
            few_lanes::encode(kernel, &codewords, symbols, room, &mut bits[..lanes]);
        }
        let room = &*room;
        (0..lanes).map(move |lane| &room[lane * stride..][..bits[lane].div_ceil(8)])
    }

    /// One zero-padded lane that starts with `lead` zeros, fewer than 8, for the last bits of a header.
    pub fn encode_open(&mut self, kernel: Kernel, code: &ByteCode, symbols: &[u8], lead: usize) -> &mut [u8] {
        let (room, mut bits) = (room(&mut self.room, few_lanes::room(symbols.len())), [lead]);
        few_lanes::encode(kernel, &Codewords::new(code), symbols, room, &mut bits);
        &mut room[..bits[0].div_ceil(8)]
    }
}

/// The first `len` bytes of `pages`, which grow as needed.
fn room(pages: &mut Pages<u8>, len: usize) -> &mut [u8] {
    if pages.len() < len {
        *pages = Pages::zeroed(len.max((2 * pages.len()).min(LANES * LANE_ROOM)));
    }
    &mut pages[..len]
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
