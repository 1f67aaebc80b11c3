//! Putting many short pieces of text end to end, with copies of a fixed size.

use std::ops::Range;

/// Most pieces fit one copy of this size.
pub const SHORT: usize = 16;
/// How far a copy may read past a piece, or write past the end of the output.
pub const SLACK: usize = 3 * SHORT;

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

    /// Appends `head_len` bytes of `head`, and the `len` bytes of the text at `start`. If either is
    /// not short, or the output is full, it does nothing and returns false.
    #[inline(always)]
    pub fn short_pair(&mut self, head: &[u8; SHORT], head_len: usize, start: usize, len: usize) -> bool {
        if head_len > SHORT || len > 2 * SHORT || start > self.text_len || self.at > self.out_len {
            return false;
        }
        // SAFETY: by the checks above, both sides have `SLACK` bytes left. At most `2 * SHORT` are read,
        // and at most `3 * SHORT` written.
        unsafe {
            let (from, to) = (self.text.as_ptr().add(start), self.out.as_mut_ptr().add(self.at));
            to.cast::<[u8; SHORT]>().write(*head);
            std::ptr::copy_nonoverlapping(from, to.add(head_len), SHORT);
            if len > SHORT {
                std::ptr::copy_nonoverlapping(from.add(SHORT), to.add(head_len + SHORT), SHORT);
            }
        }
        self.at += head_len + len;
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
