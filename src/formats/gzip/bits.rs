//! Bits in deflate's order: unlike ours, they fill each byte from its least significant end.

use super::code::{Code, MAX_LITERAL_LEN};
use crate::buffer::Buffer;

/// How many codewords surely fit a 64-bit word beside the 7 bits that may be waiting.
const PER_WORD: usize = 56 / MAX_LITERAL_LEN as usize;

/// Appends bits to a buffer. The last of them get there by [`Self::align`].
pub struct Deflated<'a> {
    out: &'a mut Buffer,
    waiting: Waiting,
}

/// The bits that are not yet in the output.
#[derive(Clone, Copy, Default)]
struct Waiting {
    bits: u64,
    len: u32,
}

impl Waiting {
    /// Adds at most 56 bits, stores the whole word in `room`, and returns how many bytes are final.
    #[inline]
    fn put(&mut self, bits: u64, len: u32, room: &mut [u8]) -> usize {
        let (bits, len) = (self.bits | bits << self.len, self.len + len);
        room[..8].copy_from_slice(&bits.to_le_bytes());
        *self = Self { bits: bits >> (len & 56), len: len % 8 };
        len as usize / 8
    }
}

impl<'a> Deflated<'a> {
    pub fn new(out: &'a mut Buffer) -> Self {
        Self { out, waiting: Waiting::default() }
    }

    pub fn put(&mut self, value: u32, len: u32) {
        let written = self.waiting.put(value.into(), len, self.out.spare(8));
        self.out.advance(written);
    }

    pub fn put_symbol<const N: usize>(&mut self, code: &Code<N>, symbol: usize) {
        self.put(code.words[symbol].into(), code.lens[symbol].into());
    }

    /// The hot loop. A group's codewords are joined before they meet the waiting bits, so that
    /// the processor can work on several groups at once.
    pub fn put_literals<const N: usize>(&mut self, code: &Code<N>, bytes: &[u8]) {
        let (groups, rest) = bytes.as_chunks::<PER_WORD>();
        let (pairs, odd_group) = groups.as_chunks::<2>();
        let join = |group: &[u8; PER_WORD]| {
            group.iter().map(|&byte| usize::from(byte)).fold((0, 0), |(bits, len), symbol| {
                (bits | u64::from(code.words[symbol]) << len, len + u32::from(code.lens[symbol]))
            })
        };
        let room = self.out.spare(pairs.len() * 14 + 16);
        let (mut waiting, mut end) = (self.waiting, 0);
        for pair in pairs {
            // One check of the bounds serves both stores.
            let window = &mut room[end..end + 16];
            let [(first, first_len), (second, second_len)] = [join(&pair[0]), join(&pair[1])];
            let middle = waiting.put(first, first_len, window) % 8;
            end += middle + waiting.put(second, second_len, &mut window[middle..]);
        }
        self.out.advance(end);
        self.waiting = waiting;
        odd_group.as_flattened().iter().chain(rest).for_each(|&byte| self.put_symbol(code, byte.into()));
    }

    pub fn is_aligned(&self) -> bool {
        self.waiting.len == 0
    }

    /// Pads the last byte with zeros, and gives the buffer for whole bytes to follow.
    pub fn align(&mut self) -> &mut Buffer {
        self.put(0, self.waiting.len.wrapping_neg() % 8);
        self.out
    }
}
