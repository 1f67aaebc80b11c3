//! Decoding bytes, several with each look-up.
//!
//! These layouts have a single string of bits, so each look-up has to wait for the one before it.
//! The only way to go faster is to get more out of each.

use crate::bits::BitReader;
use crate::code::{Lookup, Tree};
use crate::error::Damage;

/// The bits that one look-up sees. The table stays in the first-level cache.
const WIDTH: u32 = 12;
/// The most bytes from one look-up, which makes an entry one machine word.
const MOST: usize = 6;
/// How many look-ups one look at the input has bits for.
const STEPS: usize = (BitReader::PEEK_BITS / WIDTH) as usize;

/// The whole codewords that some bits start with. There are none if the first is too long.
#[derive(Clone, Copy, Default)]
struct Entry {
    bytes: [u8; MOST],
    count: u8,
    bits: u8,
}

pub struct ByteLookup<'a> {
    single: Lookup<'a, u8>,
    /// Has an entry for every string of [`WIDTH`] bits.
    table: Box<[Entry; 1 << WIDTH]>,
}

impl<'a> ByteLookup<'a> {
    /// There is nothing to decode with an empty tree.
    pub fn new(tree: &'a Tree<u8>) -> Option<Self> {
        let single = Lookup::new(tree)?;
        let table = Box::new(std::array::from_fn(|start| Entry::of(&single, start as u16)));
        Some(Self { single, table })
    }

    /// The length of the longest codeword.
    pub fn longest(&self) -> u32 {
        self.single.longest()
    }

    /// Reads a codeword for each byte of `out`.
    pub fn read(&self, input: &mut BitReader, mut out: &mut [u8]) -> Result<(), Damage> {
        while out.len() >= STEPS * MOST {
            let (mut window, mut used, mut filled) = (input.peek(), 0, 0);
            for _ in 0..STEPS {
                let entry = &self.table[(window >> (64 - WIDTH)) as usize];
                out[filled..][..MOST].copy_from_slice(&entry.bytes);
                filled += usize::from(entry.count);
                (window, used) = (window << entry.bits, used + u32::from(entry.bits));
            }
            input.skip(used)?;
            // A long codeword stops all progress, so sooner or later it starts a round.
            if filled == 0 {
                (out[0], filled) = (*self.single.read(input)?, 1);
            }
            out = &mut out[filled..];
        }
        self.single.read_many(input, out)
    }
}

impl Entry {
    fn of(single: &Lookup<u8>, start: u16) -> Self {
        let padded = (start << (16 - WIDTH)).to_be_bytes();
        let (mut entry, mut input) = (Self::default(), BitReader::new(&padded));
        for slot in &mut entry.bytes {
            match (single.read(&mut input), 16 - input.remaining() as u32) {
                (Ok(&byte), bits @ ..=WIDTH) => (*slot, entry.bits) = (byte, bits as u8),
                _ => break,
            }
            entry.count += 1;
        }
        entry
    }
}
