//! Far copies: repeats that lie too far apart for a model, which sees one block at a time.
//!
//! A [`Finder`] sees the chunks in order, and finds where each repeats earlier input, and a
//! [`BaseFinder`] finds where the rest repeats the base. Those stretches are cut out, and the models code
//! what is left on any thread as they would any input. A decoder undoes that in the opposite
//! order: models on any thread, then the copies, block after block.

mod base_anchors;
mod base_finder;
mod base_pages;
mod compare;
mod finder;
mod list;
mod window;

pub use base_finder::BaseFinder;
pub use base_pages::BasePages;
pub use finder::Finder;
pub use list::{FarCopy, read_list, write_list};
pub use window::Window;

use crate::buffer::Buffer;
use crate::error::Result;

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

/// The `copies` that pay whatever the model: long ones, and those that go on from a long one after an edit.
///
/// The others save much in a program, and in a table break up rows that would have cost less whole.
pub fn safe_copies(copies: &[FarCopy]) -> impl Iterator<Item = FarCopy> {
    /// About what a row costs that is broken up.
    const SHORTEST_AFTER_EDIT: usize = 32;
    let is_safe = |&(index, copy): &(usize, &FarCopy)| {
        let mut around = copies[index.saturating_sub(1)..].iter().take(3);
        let is_long_and_in_step =
            |other: &FarCopy| other.len >= finder::SHORTEST && other.distance == copy.distance;
        copy.len >= SHORTEST_AFTER_EDIT && around.any(is_long_and_in_step)
    };
    copies.iter().enumerate().filter(is_safe).map(|(_, copy)| *copy)
}

/// What a block copies from.
pub struct Sources<'a> {
    /// How much input the frame's earlier blocks hold.
    pub place: u64,
    /// The end of that input.
    pub window: &'a Window,
    pub base: Option<&'a mut BasePages>,
}

/// Undoes [`cut`] into `block`.
pub fn fill(mut own: &[u8], copies: &[FarCopy], mut sources: Sources, block: &mut [u8]) -> Result<()> {
    let mut end = 0;
    for &copy in copies {
        let before;
        (before, own) = own.split_at(copy.at - end);
        block[end..copy.at].copy_from_slice(before);
        match (copy.back_in_base(sources.place), &mut sources.base) {
            (Some(back), Some(base)) => base.read(base.len() - back, &mut block[copy.at..copy.end()])?,
            _ => copy_within_frame(copy, sources.window, block),
        }
        end = copy.end();
    }
    block[end..].copy_from_slice(own);
    Ok(())
}

fn copy_within_frame(copy: FarCopy, window: &Window, block: &mut [u8]) {
    let (at, len, distance) = (copy.at, copy.len, copy.distance as usize);
    let from_window = distance.saturating_sub(at).min(len);
    window.read(distance.saturating_sub(at), &mut block[at..at + from_window]);
    if from_window < len {
        block.copy_within(at + from_window - distance..at + len - distance, at + from_window);
    }
}
