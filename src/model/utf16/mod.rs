//! The `utf16` model: text is narrowed to about half its length, where the other models know their way
//! about it, and widened again afterwards. `docs/format-utf16.md` is the format.

#[cfg(test)]
mod tests;
mod units;

use units::{Order, UNIT};

use crate::bits::Cursor;
use crate::buffer::Buffer;
use crate::error::{Damage, damage};
use crate::kernel::Kernel;
use crate::kernel::records::scan::mask;
use crate::model::sample::{self, LEAST_SAMPLED};
use crate::model::{Coded, Coders, Estimate, MAX_BLOCK, Model, ModelId, Nested, Offer};

/// The most input that a block gets, so that its narrow form fits one in any script.
const MOST_BLOCK: usize = MAX_BLOCK / 2;
/// A stretch is judged by this many pieces of this size, most of which must be text.
const PIECES: usize = 4;
const PIECE: usize = 256;
/// In text, at least one unit in this many is a space or a sign, and at most one in this many a control.
const UNITS_PER_SIGN: usize = 16;
const UNITS_PER_CONTROL: usize = 64;
/// What a whole stretch usually takes, as a share of what its sample promises.
const USUAL_SHARE: f32 = 0.75;
const DOUBT: f32 = 0.2;
const CYCLES_PER_BYTE: f32 = 8.0;
/// In a body's first byte: the units are big-endian, and a byte stands before the first.
const BIG_ENDIAN: u8 = 1;
const ODD_START: u8 = 2;

/// How the units lie in a stretch.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Layout {
    order: Order,
    /// Where the first starts, which is 0 or 1.
    start: usize,
}

impl Layout {
    /// The likelier come first. In ASCII, one order reads like the other does a byte later.
    const ALL: [Self; 4] = [
        Self { order: Order::Little, start: 0 },
        Self { order: Order::Big, start: 0 },
        Self { order: Order::Little, start: 1 },
        Self { order: Order::Big, start: 1 },
    ];

    /// The layout in which most of `stretch` is text.
    fn detect(stretch: &[u8]) -> Option<Self> {
        let part = (stretch.len() / PIECES).next_multiple_of(UNIT).max(PIECE);
        let pieces = || stretch.chunks(part).filter_map(<[u8]>::first_chunk::<PIECE>);
        let has_zeros = |piece: &[u8; PIECE]| {
            piece.as_chunks().0.iter().any(|bytes| mask(bytes, |bytes| bytes.is(0)) != 0)
        };
        if !pieces().any(has_zeros) {
            return None;
        }
        let score = |layout: Self| {
            let signs = || pieces().filter_map(|piece| layout.signs(piece));
            (2 * signs().count() > pieces().count()).then(|| (layout, signs().sum::<usize>()))
        };
        let best = Self::ALL.into_iter().rev().filter_map(score).max_by_key(|&(_, signs)| signs);
        best.map(|(layout, _)| layout)
    }

    /// How many spaces and signs `piece` has, if it is text. Its last unit is left out, to count as many in each layout.
    fn signs(self, piece: &[u8; PIECE]) -> Option<usize> {
        let units = piece[self.start..][..PIECE - UNIT].as_chunks().0;
        let (mut signs, mut controls, mut highest) = ([0; 2], 0, 0);
        for (place, unit) in units.iter().map(|&unit| self.order.read(unit)).enumerate() {
            let is_break = matches!(unit, 0x09 | 0x0A | 0x0D);
            signs[place % 2] +=
                usize::from(is_break || matches!(unit, 0x20 | 0x22 | 0x2C | 0x2E | 0x3B | 0x3C));
            controls += usize::from(unit < 0x20 && !is_break);
            highest = highest.max(unit);
        }
        // The low half of a float can read as a space, but then only every other unit does.
        let is_floats = signs.contains(&0) && highest > 0xFF;
        let signs = signs[0] + signs[1];
        let is_text = UNITS_PER_SIGN * signs >= units.len() && UNITS_PER_CONTROL * controls <= units.len();
        (is_text && !is_floats).then_some(signs)
    }
}

/// The scratch space of the encoder and of the decoder, reused from block to block.
#[derive(Default)]
pub struct Coder {
    nested: Nested,
    narrow: Buffer,
}

impl Model for Coder {
    type Layout = Layout;

    fn offer(&mut self, coders: &mut Coders, stretch: &[u8]) -> Option<Offer<Layout>> {
        let layout = Layout::detect(stretch)?;
        if stretch.len() <= LEAST_SAMPLED {
            return Some(Offer { layout, estimate: Estimate::unsampled(stretch.len(), CYCLES_PER_BYTE) });
        }
        let mut sample = Vec::new();
        for place in sample::places(stretch) {
            let start = place.start / UNIT * UNIT + layout.start;
            sample.extend(&stretch[start..][..place.len() / UNIT * UNIT]);
        }
        let mut body = Buffer::default();
        self.write(&mut coders.for_sample(), Layout { start: 0, ..layout }, &sample, &mut body);
        let size = USUAL_SHARE * body.len() as f32 / sample.len() as f32 * stretch.len() as f32;
        Some(Offer { layout, estimate: Estimate::new(size, stretch.len(), DOUBT, CYCLES_PER_BYTE) })
    }

    fn encode(&mut self, coders: &mut Coders, layout: Option<&Layout>, stretch: &[u8], out: &mut Coded) {
        let layout = layout.copied().unwrap_or(Layout::ALL[0]);
        let even_len = stretch.len().div_ceil(stretch.len().div_ceil(MOST_BLOCK));
        for block in stretch.chunks(even_len.next_multiple_of(UNIT)) {
            out.push(block.len(), ModelId::Utf16, |body| self.write(coders, layout, block, body));
        }
    }

    fn force(&mut self, coders: &mut Coders, stretch: &[u8], out: &mut Coded) {
        self.encode(coders, Layout::detect(stretch).as_ref(), stretch, out);
    }
}

impl Coder {
    fn write(
        &mut self,
        coders: &mut Coders,
        Layout { order, start }: Layout,
        block: &[u8],
        body: &mut Buffer,
    ) {
        let (head, rest) = block.split_at(start);
        let (units, tail) = rest.as_chunks();
        units::narrow(coders.writer.kernel, order, units, &mut self.narrow);
        body.push(if order == Order::Big { BIG_ENDIAN } else { 0 } | if start == 1 { ODD_START } else { 0 });
        body.extend_from_slice(head);
        body.extend_from_slice(tail);
        body.push_varint(self.narrow.len() as u64);
        self.nested.encode(coders, &self.narrow, body);
    }
}

/// Makes `out` the `len` bytes that `body` stands for.
pub fn decode(
    kernel: Kernel,
    mut body: Cursor,
    len: usize,
    coder: &mut Coder,
    out: &mut Buffer,
) -> Result<(), Damage> {
    let flags = body.byte()?;
    if flags > BIG_ENDIAN | ODD_START {
        return Err(damage!("the layout of the units is {flags}"));
    }
    let order = if flags & BIG_ENDIAN == 0 { Order::Little } else { Order::Big };
    let (head, rest) = out.reuse(len).split_at_mut(len.min((flags & ODD_START != 0).into()));
    let (units, tail) = rest.as_chunks_mut();
    head.copy_from_slice(body.take(head.len())?);
    tail.copy_from_slice(body.take(tail.len())?);
    let narrow_len = body.size("the narrow text's length", MAX_BLOCK.min(units::MAX_NARROW * units.len()))?;
    coder.nested.decode(kernel, &mut body, narrow_len, &mut coder.narrow)?;
    body.finish()?;
    units::widen(kernel, order, &coder.narrow, units)
}
