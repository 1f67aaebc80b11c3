//! The `planes` model: byte k of every element of an array, as a string of its own.
//!
//! In an array of numbers the high bytes are much alike and the low ones nearly random. One tree
//! for both wastes what a tree for each can save.

mod detect;
mod encode;

pub use encode::Encoder;

use super::Outline;
use crate::bits::Cursor;
use crate::buffer::Buffer;
use crate::error::{Damage, damage};
use crate::kernel::Kernel;
use crate::kernel::planes::{Transform, Width};
use crate::section;

const WIDTHS: [Width; 3] = [Width::Two, Width::Four, Width::Eight];
/// By their numbers in the format.
const TRANSFORMS: [(Transform, &str); 4] = [
    (Transform::Plain, "plain"),
    (Transform::Rotate, "rotated"),
    (Transform::Delta, "delta"),
    (Transform::PairDelta, "delta of pairs"),
];

/// Where a block's elements are and what is done to them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Layout {
    width: Width,
    transform: Transform,
    /// How many bytes come before the first element: fewer than its width, and at most the block.
    head: usize,
}

impl Layout {
    /// For a block in which nothing was found.
    pub const ANY: Self = Self { width: Width::Two, transform: Transform::Plain, head: 0 };

    /// How many whole elements a block of `len` bytes has, and where they end.
    fn extent(self, len: usize) -> (usize, usize) {
        let count = (len - self.head) / self.width as usize;
        (count, self.head + count * self.width as usize)
    }

    fn read(body: &mut Cursor, len: usize) -> Result<Self, Damage> {
        let (width, transform, head) = (body.byte()?, body.byte()?, body.byte()?);
        match (WIDTHS.into_iter().find(|&known| known as u8 == width), TRANSFORMS.get(usize::from(transform)))
        {
            (Some(known), Some(&(transform, _))) if head < width && usize::from(head) <= len => {
                Ok(Self { width: known, transform, head: head.into() })
            }
            _ => Err(damage!("planes cannot have width {width}, transform {transform} and a head of {head}")),
        }
    }
}

pub fn decode(
    kernel: Kernel,
    mut body: Cursor,
    len: usize,
    scratch: &mut Buffer,
    out: &mut Buffer,
) -> Result<(), Damage> {
    let block = out.reuse(len);
    let layout = Layout::read(&mut body, block.len())?;
    let (count, end) = layout.extent(block.len());
    for edge in [0..layout.head, end..block.len()] {
        block[edge.clone()].copy_from_slice(body.take(edge.len())?);
    }
    let planes = scratch.reuse(end - layout.head);
    for plane in planes.chunks_mut(count.max(1)) {
        section::decode_string(kernel, &mut body, plane)?;
    }
    kernel.join(layout.width, layout.transform, planes, &mut block[layout.head..end]);
    body.finish()
}

pub fn outline(mut body: Cursor<'_>, len: usize) -> Result<Outline<'_>, Damage> {
    let layout @ Layout { width, transform, head } = Layout::read(&mut body, len)?;
    let (count, end) = layout.extent(len);
    body.take(head + len - end)?;
    let plane = |k| Ok((format!("plane {k}"), section::parse_string(&mut body, count)?));
    Ok(Outline {
        settings: format!("width {}, {}, from byte {head}", width as u8, TRANSFORMS[transform as usize].1),
        strings: (0..width as u8).map(plane).collect::<Result<_, Damage>>()?,
    })
}
