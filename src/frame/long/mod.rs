//! Far copies: repeats that lie too far apart for a model, which sees one block at a time.
//!
//! A [`Finder`] sees the chunks in order, and finds where each repeats earlier input. Those stretches
//! are cut out, and the models code the rest on any thread as they would any input. A decoder undoes
//! that in the opposite order: models on any thread, then the copies, block after block.

mod finder;
mod list;
mod window;

pub use finder::Finder;
pub use list::{FarCopy, read_list, write_list};
pub use window::Window;

use crate::buffer::Buffer;

/// Makes `own` all of `input` that `copies` do not cover.
pub fn cut(input: &[u8], copies: &[FarCopy], own: &mut Buffer) {
    own.clear_for(input.len());
    let mut from = 0;
    for copy in copies {
        own.extend_from_slice(&input[from..copy.at]);
        from = copy.at + copy.len;
    }
    own.extend_from_slice(&input[from..]);
}

/// Undoes [`cut`] into `block`, which directly follows what `window` holds.
pub fn fill<'a>(mut own: &[u8], copies: &[FarCopy], window: &Window, block: &'a mut [u8]) -> &'a [u8] {
    let mut end = 0;
    for &FarCopy { at, len, distance } in copies {
        let before;
        (before, own) = own.split_at(at - end);
        block[end..at].copy_from_slice(before);
        let from_window = distance.saturating_sub(at).min(len);
        window.read(distance.saturating_sub(at), &mut block[at..at + from_window]);
        if from_window < len {
            block.copy_within(at + from_window - distance..at + len - distance, at + from_window);
        }
        end = at + len;
    }
    block[end..].copy_from_slice(own);
    block
}
