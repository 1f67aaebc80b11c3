//! The header of a block: where its elements are, and how they form a grid.

use std::fmt;
use std::ops::Range;

use crate::bits::Cursor;
use crate::buffer::Buffer;
use crate::error::{Damage, damage};
use crate::kernel::grid::predict::Strides;

/// The sizes of an element, in bytes.
pub const WIDTHS: [usize; 5] = [1, 2, 3, 4, 8];
pub const MAX_CHANNELS: usize = 64;
/// Only so many channels, the first ones, can be coded as their difference from another.
pub const MAX_RELATED: usize = 4;

const BIG_ENDIAN: u8 = 1;
const RANKED: u8 = 2;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Layout {
    pub width: usize,
    pub big_endian: bool,
    /// Whether each element stands as its rank in a dictionary of the block's values.
    pub ranked: bool,
    /// How many elements make a *point*, such as a pixel.
    pub channels: usize,
    /// How many bytes come before the first point: fewer than a point has, and at most the block.
    pub head: usize,
    /// How many points make a row: at least 2 and fewer than the block has, or 0 for none.
    pub row: usize,
    /// How many rows make a *layer*, such as a slice of a scan: at least 2 and fewer than the block has, or 0.
    pub layer: usize,
    /// The channel that is taken away from the `dependents`.
    pub reference: usize,
    /// A bit for each such channel.
    pub dependents: u8,
}

impl Layout {
    /// Bytes in one long row, which suits any block.
    pub const ANY: Self = Self {
        width: 1,
        big_endian: false,
        ranked: false,
        channels: 1,
        head: 0,
        row: 0,
        layer: 0,
        reference: 0,
        dependents: 0,
    };

    pub fn point_size(&self) -> usize {
        self.width * self.channels
    }

    /// How many whole points a block of `len` bytes has.
    pub fn points(&self, len: usize) -> usize {
        (len - self.head) / self.point_size()
    }

    /// Where they are.
    pub fn extent(&self, len: usize) -> Range<usize> {
        self.head..self.head + self.points(len) * self.point_size()
    }

    pub fn strides(&self) -> Strides {
        Strides { row: self.row, layer: self.layer * self.row }
    }

    pub fn is_dependent(&self, channel: usize) -> bool {
        channel < MAX_RELATED && self.dependents >> channel & 1 == 1
    }

    /// The same grid, as seen by the block that is this `part` of it.
    pub fn within(self, part: Range<usize>) -> Self {
        let size = self.point_size();
        let head = (self.head + size - part.start % size) % size;
        let moved = Self { head: head.min(part.len()), ..self };
        let points = moved.points(part.len());
        let row = if self.row < points { self.row } else { 0 };
        let layer = if row > 0 && self.layer * row < points { self.layer } else { 0 };
        Self { row, layer, ..moved }
    }

    pub fn write(&self, body: &mut Buffer) {
        let flags = u8::from(self.big_endian) * BIG_ENDIAN + u8::from(self.ranked) * RANKED;
        let relation = (self.reference as u8) << MAX_RELATED | self.dependents;
        body.extend_from_slice(&[self.width as u8, flags, self.channels as u8, relation]);
        body.push_varint(self.head as u64);
        body.push_varint(self.row as u64);
        body.push_varint(self.layer as u64);
    }

    pub fn read(body: &mut Cursor, len: usize) -> Result<Self, Damage> {
        let (width, flags) = (usize::from(body.byte()?), body.byte()?);
        let (big_endian, ranked) = (flags & BIG_ENDIAN != 0, flags & RANKED != 0);
        let unknown_flags = flags & !(BIG_ENDIAN | RANKED);
        if !WIDTHS.contains(&width) || unknown_flags != 0 || (ranked && !Self::may_rank(width)) {
            return Err(damage!("a grid cannot have width {width} and flags {flags}"));
        }
        let (channels, relation) = (usize::from(body.byte()?), body.byte()?);
        let (reference, dependents) = (usize::from(relation >> MAX_RELATED), relation % (1 << MAX_RELATED));
        let related = channels.min(MAX_RELATED);
        let is_sound = reference < related && dependents >> related == 0 && dependents >> reference & 1 == 0;
        if channels > MAX_CHANNELS || !is_sound {
            return Err(damage!("a grid cannot have {channels} channels in relation {relation}"));
        }
        let head = body.size("a grid's head", len.min(width * channels - 1))?;
        let last_point = ((len - head) / (width * channels)).saturating_sub(1);
        let row = body.size("a grid's row", last_point)?;
        let layer = body.size("a grid's layer", last_point.checked_div(row).unwrap_or(0))?;
        if row == 1 || layer == 1 {
            return Err(damage!("a grid cannot have rows of {row} in layers of {layer}"));
        }
        Ok(Self { width, big_endian, ranked, channels, head, row, layer, reference, dependents })
    }

    /// Ranks have two bytes, so single bytes gain nothing. Three are sound, which uses all of its values.
    pub fn may_rank(width: usize) -> bool {
        width.is_multiple_of(2)
    }
}

impl fmt::Display for Layout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "width {}", self.width)?;
        if self.big_endian {
            write!(f, ", big-endian")?;
        }
        if self.ranked {
            write!(f, ", as ranks")?;
        }
        if self.channels > 1 {
            write!(f, ", {} channels", self.channels)?;
        }
        if self.row > 0 {
            write!(f, ", rows of {}", self.row)?;
        }
        if self.layer > 0 {
            write!(f, ", layers of {} rows", self.layer)?;
        }
        write!(f, ", from byte {}", self.head)
    }
}
