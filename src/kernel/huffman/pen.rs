//! Writing several codewords with one store.
//!
//! An *entry* has codewords at the top of 64 bits and their length in the low five. Entries are joined
//! from the last to the first, so that each is both its own shift count and already in its place, and
//! no group waits for the one before.

/// The most bits that a store can take: the others of its word hold the remains of lengths.
const CAPACITY: u32 = 59;

/// Where a lane is being written.
#[derive(Clone, Copy)]
pub(super) struct Pen {
    /// The unfinished byte at `at`, at the top of a word, and how many of its bits are used.
    pending: u64,
    used: u32,
    at: *mut u8,
}

impl Pen {
    /// Starts behind `lead` zeros, fewer than 8.
    pub fn new(at: *mut u8, lead: u32) -> Self {
        Self { pending: 0, used: lead, at }
    }

    pub fn bits_from(self, start: *const u8) -> usize {
        (self.at.addr() - start.addr()) * 8 + self.used as usize
    }

    /// Writes entries of 56 bits or fewer in all.
    ///
    /// # Safety
    /// Eight bytes from the unfinished one on must be writable.
    #[inline(always)]
    pub unsafe fn write(&mut self, entries: impl DoubleEndedIterator<Item = u64>) {
        // SAFETY: passed on to the caller.
        unsafe { self.put(self.join(entries)) }
    }

    /// Writes any entries if one store takes them, and says whether it did.
    ///
    /// # Safety
    /// As for [`Self::write`].
    #[inline(always)]
    pub unsafe fn try_write(&mut self, entries: impl DoubleEndedIterator<Item = u64>) -> bool {
        let (joined, sum) = self.join(entries);
        if sum <= CAPACITY {
            // SAFETY: passed on to the caller.
            unsafe { self.put((joined, sum)) };
        }
        sum <= CAPACITY
    }

    /// The entries as one, and how many bits they make with the unfinished byte.
    #[inline(always)]
    fn join(self, entries: impl DoubleEndedIterator<Item = u64>) -> (u64, u32) {
        entries.rev().fold((0, self.used), |(joined, sum), entry| {
            (joined.wrapping_shr(entry as u32) | entry, sum + entry as u32)
        })
    }

    #[inline(always)]
    unsafe fn put(&mut self, (joined, sum): (u64, u32)) {
        let word = self.pending | (joined & u64::MAX << (64 - CAPACITY)).wrapping_shr(self.used);
        // SAFETY: the callers' callers vouch for these eight bytes.
        unsafe { self.at.cast::<[u8; 8]>().write(word.to_be_bytes()) };
        *self = Self {
            pending: word.wrapping_shl(sum & !7),
            used: sum % 8,
            at: self.at.wrapping_add(sum as usize / 8),
        };
    }
}
