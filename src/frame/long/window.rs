//! The last bytes of a frame's input, in memory that grows only as they come.

use std::collections::VecDeque;

use crate::buffer::Buffer;

const PAGE: usize = 4 << 20;

/// A ring of pages. Bytes are named by how far before its end they are, the last being 1 back.
#[derive(Default)]
pub struct Window {
    /// All but the last are full.
    pages: VecDeque<Buffer>,
    len: usize,
    /// How many bytes must be kept.
    size: usize,
}

impl Window {
    /// The most memory that a window of `size` bytes takes.
    pub fn memory(size: u64) -> u64 {
        if size == 0 { 0 } else { size.next_multiple_of(PAGE as u64) + PAGE as u64 }
    }

    /// Forgets everything, and keeps at least `size` bytes from now on.
    pub fn restart(&mut self, size: u64) {
        self.clear();
        self.size = usize::try_from(size).unwrap_or(usize::MAX);
    }

    pub fn clear(&mut self) {
        self.pages.truncate(1);
        self.pages.iter_mut().for_each(Buffer::clear);
        self.len = 0;
    }

    /// How many bytes are at hand.
    pub fn len(&self) -> usize {
        self.len
    }

    pub fn push(&mut self, mut bytes: &[u8]) {
        while self.size > 0 && !bytes.is_empty() {
            if self.pages.back().is_none_or(|page| page.len() == PAGE) {
                self.turn_page();
            }
            let page = self.pages.back_mut().expect("a page with room");
            let piece;
            (piece, bytes) = bytes.split_at(bytes.len().min(PAGE - page.len()));
            page.extend_from_slice(piece);
            self.len += piece.len();
        }
    }

    fn turn_page(&mut self) {
        let spare = self.len.saturating_sub(self.size) >= PAGE;
        self.len -= if spare { PAGE } else { 0 };
        let mut page = spare.then(|| self.pages.pop_front()).flatten().unwrap_or_default();
        // The first page grows with the input, so that a small one costs little.
        page.clear_for(if self.pages.is_empty() { 0 } else { PAGE });
        self.pages.push_back(page);
    }

    /// Some of the bytes that start `back` bytes before the end, and none if `back` is 0.
    pub fn after(&self, back: usize) -> &[u8] {
        let at = self.len - back;
        self.pages.get(at / PAGE).map_or(&[], |page| &page[at % PAGE..])
    }

    /// Some of the bytes that end `back` bytes before the end, and none if they are not at hand.
    pub fn before(&self, back: usize) -> &[u8] {
        self.len.checked_sub(back + 1).map_or(&[], |last| &self.pages[last / PAGE][..=last % PAGE])
    }

    /// Fills `out`, which is at most `back` long, from `back` bytes before the end. Bytes that are not
    /// at hand, which only salvage asks for, are zeros.
    pub fn read(&self, mut back: usize, out: &mut [u8]) {
        let (missing, mut out) = out.split_at_mut(back.saturating_sub(self.len).min(out.len()));
        missing.fill(0);
        back -= missing.len();
        while !out.is_empty() {
            let bytes = self.after(back);
            let piece;
            (piece, out) = out.split_at_mut(out.len().min(bytes.len()));
            piece.copy_from_slice(&bytes[..piece.len()]);
            back -= piece.len();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::samples::Random;

    #[test]
    fn the_last_bytes_stay_and_the_memory_is_bounded() {
        let (mut window, size) = (Window::default(), PAGE + 100);
        window.restart(size as u64);
        let (piece, mut all) = (Random::new(1).bytes(PAGE / 3 + 7), Vec::new());
        for _ in 0..14 {
            window.push(&piece);
            all.extend_from_slice(&piece);
            let mut last = vec![0; size.min(all.len())];
            window.read(last.len(), &mut last);
            assert!(all.ends_with(&last) && all[..all.len() - 5].ends_with(window.before(5)));
            assert!((window.pages.len() * PAGE) as u64 <= Window::memory(size as u64));
        }
    }
}
