//! Counting a sample. Counting every byte takes as long as coding it, and a sample gives nearly the
//! same code. Every byte that occurs still needs a codeword, but looking for new ones is quick.

use super::{Absent, Kernel, portable, prefetch};
use crate::code::Counts;

/// A sample is one of this many disjoint shares of a string.
pub const SHARES: usize = 8;
/// In bytes. A share has one group out of every [`SHARES`].
const GROUP: usize = 16;
/// How far ahead bytes are asked for.
const AHEAD: usize = 1024;

impl Kernel {
    /// Counts one `share` of `bytes`, but for a few at their end.
    pub fn count_share(self, bytes: &[u8], share: usize) -> Counts {
        // Steps of the golden ratio never fall in with the columns of a table.
        let place = |number: u32| (number.wrapping_mul(0x9E37_79B9) >> 29) as usize + share;
        let stretches = bytes.as_chunks::<GROUP>().0.as_chunks::<SHARES>().0.iter().zip(0..);
        portable::count_groups(stretches.map(|(groups, number)| {
            // The gaps hide from the CPU that all of the bytes are about to be read.
            [0, 64].into_iter().for_each(|line| prefetch(groups.as_flattened(), AHEAD + line));
            &groups[place(number) % SHARES]
        }))
    }

    /// Gives a count of 1 to each of `bytes` that has none.
    pub fn count_missing(self, bytes: &[u8], counts: &mut Counts) {
        let flags = counts.0.map(|count| u8::from(count == 0));
        let mut absent = Absent::new(flags);
        if !absent.see(&[]) {
            // SAFETY: holding a kernel proves that the CPU has its instructions.
            unsafe { (self.routines().find_absent)(&mut absent, bytes) };
        }
        for (count, (before, after)) in counts.0.iter_mut().zip(flags.iter().zip(absent.flags)) {
            *count += u32::from(before - after);
        }
    }
}
