//! Putting many short pieces of text end to end, with copies of a fixed size.

use std::ops::Range;

/// Most pieces fit one copy of this size.
const SHORT: usize = 32;
/// How far a copy may read past a piece, or write past the end of the output.
pub const SLACK: usize = 2 * SHORT;

/// Appends pieces of `text` to `out`. Both end with [`SLACK`] bytes that do not count.
pub struct Copier<'a> {
    text: &'a [u8],
    text_len: usize,
    out: &'a mut [u8],
    out_len: usize,
    at: usize,
}

impl<'a> Copier<'a> {
    pub fn new(text: &'a [u8], out: &'a mut [u8]) -> Self {
        let text_len = text.len().checked_sub(SLACK).expect("room for the slack");
        let out_len = out.len().checked_sub(SLACK).expect("room for the slack");
        Self { text, text_len, out, out_len, at: 0 }
    }

    /// How many bytes have been appended. The last few may lie in the slack.
    pub fn written(&self) -> usize {
        self.at
    }

    /// Appends two pieces, each given by its start and its length. If either is not short, or the output
    /// is full, it does nothing and returns false.
    #[inline(always)]
    pub fn short_pair(&mut self, first: (usize, usize), second: (usize, usize)) -> bool {
        let ((first_start, first_len), (second_start, second_len)) = (first, second);
        let are_short = first_len <= SHORT && second_len <= SHORT;
        let are_inside = first_start <= self.text_len && second_start <= self.text_len;
        if !are_short || !are_inside || self.at > self.out_len {
            return false;
        }
        // SAFETY: by the checks above, `SLACK` bytes follow each start in the text, of which `SHORT` are read,
        // and `SLACK` bytes follow `at` in the output, of which at most `2 * SHORT` are written.
        unsafe {
            let (text, to) = (self.text.as_ptr(), self.out.as_mut_ptr().add(self.at));
            std::ptr::copy_nonoverlapping(text.add(first_start), to, SHORT);
            std::ptr::copy_nonoverlapping(text.add(second_start), to.add(first_len), SHORT);
        }
        self.at += first_len + second_len;
        true
    }

    /// Appends a piece of any length, if there is room.
    #[inline(always)]
    pub fn piece(&mut self, from: Range<usize>) -> Option<()> {
        let room = self.out.get_mut(self.at..)?;
        match (self.text[from.start..].first_chunk::<{ 2 * SHORT }>(), room.first_chunk_mut()) {
            (Some(bytes), Some(room)) if from.len() <= 2 * SHORT => *room = *bytes,
            _ => room.get_mut(..from.len())?.copy_from_slice(&self.text[from.clone()]),
        }
        self.at += from.len();
        Some(())
    }
}
