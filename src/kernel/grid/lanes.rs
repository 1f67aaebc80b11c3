//! The low bits of residuals, which are noise, in one bit string for each of [`LANES`] lanes.
//!
//! Every lane takes the same number of bits at a time, so all of them fill a word together, and writing
//! or reading is a shift and an OR of whole vectors. A word is as wide as an element, and fills from its low end.

use super::{Element, LANES};

/// How many bytes the lanes take when each holds `bits` bits.
pub fn size<T: Element>(bits: usize) -> usize {
    bits.div_ceil(T::BITS as usize) * size_of::<[T; LANES]>()
}

pub struct Writer<'a, T> {
    rest: &'a mut [u8],
    words: [T; LANES],
    /// How many bits of each word are taken.
    used: u32,
}

impl<'a, T: Element> Writer<'a, T> {
    /// `room` must have the [`size`] of all that will be written.
    pub fn new(room: &'a mut [u8]) -> Self {
        Self { rest: room, words: [T::default(); LANES], used: 0 }
    }

    /// Adds the low `bits` bits of each value, fewer than a word has.
    #[inline(always)]
    pub fn write(&mut self, values: &[T; LANES], bits: u32) {
        let (mask, used) = (T::truncate((1 << bits) - 1), self.used);
        (0..LANES).for_each(|lane| self.words[lane] = self.words[lane] | (values[lane] & mask) << used);
        self.used += bits;
        if self.used >= T::BITS {
            self.store();
            (0..LANES).for_each(|lane| self.words[lane] = (values[lane] & mask) >> (T::BITS - used));
            self.used -= T::BITS;
        }
    }

    pub fn finish(mut self) {
        if self.used > 0 {
            self.store();
        }
    }

    #[inline(always)]
    fn store(&mut self) {
        let room = self.rest.split_off_mut(..size_of_val(&self.words)).expect("room for all the bits");
        for (bytes, &word) in room.chunks_exact_mut(size_of::<T>()).zip(&self.words) {
            bytes.copy_from_slice(&word.into().to_le_bytes()[..size_of::<T>()]);
        }
    }
}

pub struct Reader<'a, T> {
    rest: &'a [u8],
    words: [T; LANES],
    /// How many bits of each word are unread. They are its lowest, and the others are zeros.
    left: u32,
}

impl<'a, T: Element> Reader<'a, T> {
    /// `bytes` must have the [`size`] of all that will be read.
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { rest: bytes, words: [T::default(); LANES], left: 0 }
    }

    /// Makes `values` the next `bits` bits of each lane, fewer than a word has.
    #[inline(always)]
    pub fn read(&mut self, values: &mut [T; LANES], bits: u32) {
        let (mask, left) = (T::truncate((1 << bits) - 1), self.left);
        (0..LANES).for_each(|lane| values[lane] = self.words[lane] & mask);
        let mut taken = bits;
        if bits > left {
            self.load();
            (0..LANES).for_each(|lane| values[lane] = values[lane] | self.words[lane] << left & mask);
            taken -= left;
        }
        (0..LANES).for_each(|lane| self.words[lane] = self.words[lane] >> taken);
        self.left -= taken;
    }

    #[inline(always)]
    fn load(&mut self) {
        let stored;
        (stored, self.rest) = self.rest.split_at(size_of_val(&self.words));
        for (word, bytes) in self.words.iter_mut().zip(stored.chunks_exact(size_of::<T>())) {
            let mut wide = [0; 8];
            wide[..size_of::<T>()].copy_from_slice(bytes);
            *word = T::truncate(u64::from_le_bytes(wide));
        }
        self.left = T::BITS;
    }
}
