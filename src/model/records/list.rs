//! A vector of integers that is reused without being zeroed again, on huge pages where it is large.

use std::ops::{Deref, DerefMut};

use crate::system::pages::{Integer, Pages};

#[derive(Default)]
pub struct List<T> {
    pages: Pages<T>,
    len: usize,
}

impl<T: Integer> List<T> {
    /// Makes this `len` leftovers, all of which the caller will overwrite.
    pub fn reuse(&mut self, len: usize) -> &mut [T] {
        if self.pages.len() < len {
            self.pages = Pages::zeroed(len.max(2 * self.pages.len()));
        }
        self.len = len;
        self
    }

    pub fn zeros(&mut self, len: usize) -> &mut [T] {
        self.reuse(len).fill(T::default());
        self
    }

    #[inline(always)]
    pub fn assign(&mut self, items: impl ExactSizeIterator<Item = T>) {
        self.reuse(items.len()).iter_mut().zip(items).for_each(|(place, item)| *place = item);
    }
}

impl<T> Deref for List<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.pages[..self.len]
    }
}

impl<T> DerefMut for List<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.pages[..self.len]
    }
}
