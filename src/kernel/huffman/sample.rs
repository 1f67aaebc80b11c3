//! Counting a sample. Counting every byte takes as long as coding it, and a sample gives nearly the
//! same code. Every byte that occurs still needs a codeword, but looking for new ones is quick.

use super::{Kernel, portable};
use crate::code::Counts;

/// A sample is one of this many disjoint shares of a string.
pub const SHARES: usize = 8;
/// In bytes. A share has one group out of every [`SHARES`].
const GROUP: usize = 16;

/// The bytes that have not been seen, in two forms.
pub(super) struct Absent {
    pub flags: [u8; 256],
    /// By a byte's top bit and its low nibble: a bit for each value of the three between.
    pub bits: [[u8; 16]; 2],
}

impl Absent {
    /// Takes `bytes` out of the set, and says whether that leaves it empty.
    #[inline(never)]
    pub fn see(&mut self, bytes: &[u8]) -> bool {
        for &byte in bytes {
            if self.flags[usize::from(byte)] != 0 {
                self.flags[usize::from(byte)] = 0;
                self.bits[usize::from(byte >> 7)][usize::from(byte % 16)] ^= 1 << (byte / 16 % 8);
            }
        }
        self.bits == [[0; 16]; 2]
    }
}

impl Kernel {
    /// Counts one `share` of `bytes`, but for a few at their end.
    pub fn count_share(self, bytes: &[u8], share: usize) -> Counts {
        // Steps of the golden ratio never fall in with the columns of a table.
        let place = |number: u32| (number.wrapping_mul(0x9E37_79B9) >> 29) as usize + share;
        let stretches = bytes.as_chunks::<GROUP>().0.as_chunks::<SHARES>().0.iter().zip(0..);
        portable::count_groups(stretches.map(|(groups, number)| &groups[place(number) % SHARES]))
    }

    /// Gives a count of 1 to each of `bytes` that has none.
    pub fn count_missing(self, bytes: &[u8], counts: &mut Counts) {
        let flags = counts.0.map(|count| u8::from(count == 0));
        let column =
            |top: usize, low: usize| (0..8).fold(0, |bits, k| bits | flags[128 * top + 16 * k + low] << k);
        let bits = [0, 1].map(|top| std::array::from_fn(|low| column(top, low)));
        let mut absent = Absent { flags, bits };
        if !absent.see(&[]) {
            // SAFETY: holding a kernel proves that the CPU has its instructions.
            unsafe { (self.routines().find_absent)(&mut absent, bytes) };
        }
        for (count, (before, after)) in counts.0.iter_mut().zip(flags.iter().zip(absent.flags)) {
            *count += u32::from(before - after);
        }
    }
}
