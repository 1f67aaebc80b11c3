//! Bits in deflate's order: unlike ours, they fill each byte from its least significant end.

use super::code::{Code, MAX_LITERAL_LEN};
use super::spellings::Spellings;
use super::token::Token;
use crate::buffer::Buffer;

/// How many codewords surely fit a 64-bit word beside the 7 bits that may be waiting.
const PER_WORD: usize = 56 / MAX_LITERAL_LEN as usize;
/// How many words the hot loop stores for each check of its bounds.
const WORDS: usize = 4;
/// As far as the compiler can tell, each store moves on by less than 32 bytes.
const WINDOW: usize = 32 * WORDS;

/// How many tokens are written for each check of the room, and what they need at 48 bits each.
const BATCH: usize = 256;
const BATCH_ROOM: usize = 8 * BATCH;

/// Appends bits to a buffer. The last of them get there by [`Self::align`].
pub struct Deflated<'a> {
    out: &'a mut Buffer,
    waiting: Waiting,
}

/// The top `len` of `bits` are not yet in the output. New bits come in from the top.
#[derive(Clone, Copy, Default)]
struct Waiting {
    bits: u64,
    len: u8,
}

impl Waiting {
    /// Adds the top `len` of `bits`, at most 56 and with zeros below them. Stores a whole word in
    /// `room`, and returns how many of its bytes are final.
    #[inline]
    fn put(&mut self, bits: u64, len: u8, room: &mut [u8]) -> usize {
        let (bits, len) = (self.bits >> len | bits, self.len + len);
        room[..8].copy_from_slice(&bits.wrapping_shr(len.wrapping_neg().into()).to_le_bytes());
        *self = Self { bits, len: len % 8 };
        usize::from(len / 8)
    }
}

impl<'a> Deflated<'a> {
    pub fn new(out: &'a mut Buffer) -> Self {
        Self { out, waiting: Waiting::default() }
    }

    pub fn put(&mut self, value: u32, len: u8) {
        let written = self.waiting.put(u64::from(value).rotate_right(len.into()), len, self.out.spare(8));
        self.out.advance(written);
    }

    pub fn put_symbol<const N: usize>(&mut self, code: &Code<N>, symbol: usize) {
        self.put(code.words[symbol].into(), code.lens[symbol]);
    }

    pub fn put_literals<const N: usize>(&mut self, code: &Code<N>, bytes: &[u8]) {
        let table = std::array::from_fn(|byte| {
            u64::from(code.words[byte]).rotate_right(code.lens[byte].into()) | u64::from(code.lens[byte])
        });
        let (rounds, rest) = bytes.as_chunks();
        let room = self.out.spare(rounds.len() * 7 * WORDS + WINDOW);
        let (waiting, written) = put_rounds(self.waiting, &table, rounds, room);
        self.waiting = waiting;
        self.out.advance(written);
        rest.iter().for_each(|&byte| self.put_symbol(code, byte.into()));
    }

    #[inline(always)]
    pub fn put_tokens(&mut self, spellings: &Spellings, tokens: &[Token]) {
        // A token has up to 48 bits, which are quicker to add from the bottom of the word.
        let Waiting { bits, len } = self.waiting;
        let (mut bits, mut len) = (bits.checked_shr(64 - u32::from(len)).unwrap_or(0), u32::from(len));
        for batch in tokens.chunks(BATCH) {
            let room: &mut [u8; BATCH_ROOM + 8] =
                self.out.spare(BATCH_ROOM + 8).try_into().expect("as asked");
            let mut end = 0;
            for &token in batch {
                let (spelt, spelt_len) = spellings.spell(token);
                bits |= spelt << len;
                len += spelt_len;
                room[end % BATCH_ROOM..][..8].copy_from_slice(&bits.to_le_bytes());
                end += len as usize / 8;
                bits = bits.wrapping_shr(len & !7);
                len %= 8;
            }
            self.out.advance(end);
        }
        self.waiting = Waiting { bits: bits.rotate_right(len), len: len as u8 };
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

/// The hot loop of level 1. An entry of `table` has a codeword at its top and the length in its low byte, so
/// that one load gives the bits to add, the shift that makes room for them, and a term of the total.
#[inline(never)]
fn put_rounds(
    mut waiting: Waiting,
    table: &[u64; 256],
    rounds: &[[u8; WORDS * PER_WORD]],
    room: &mut [u8],
) -> (Waiting, usize) {
    let mut end = 0;
    for round in rounds {
        let (window, mut at) = (&mut room[end..end + WINDOW], 0);
        for group in round.as_chunks::<PER_WORD>().0 {
            // A group is joined before it meets the waiting bits, so several can be under way at once.
            let entries = group.iter().map(|&byte| table[usize::from(byte)]);
            let (bits, len) = entries.fold((0_u64, 0), |(bits, len), entry| {
                (bits.wrapping_shr(entry as u32) | entry, len + entry as u8)
            });
            at += waiting.put(bits & !0xFF, len, &mut window[at..]);
        }
        end += at;
    }
    (waiting, end)
}
