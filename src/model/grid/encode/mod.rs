//! From a stretch of input to blocks, each with one layout.

mod channel;
mod selection;

use std::ops::Range;

use super::detect::{self, Finding};
use super::dictionary::Dictionary;
use super::layout::Layout;
use super::planes::Planes;
use crate::buffer::Buffer;
use crate::kernel::grid::{Element, channels};
use crate::model::{Coded, Coders, Estimate, Model, ModelId, Offer};
use crate::system::pages::Pages;
use channel::{Channel, ChannelWriter};

/// About how long it takes to code and restore an element, and its rank.
const CYCLES_AN_ELEMENT: f32 = 7.0;
const CYCLES_A_RANK: f32 = 12.0;
/// A sample of a few thousand elements, of which some parts of a grid have none, may be this far off.
const DOUBT: f32 = 0.2;

/// The encoder's scratch space, reused from block to block.
#[derive(Default)]
pub struct Encoder {
    planes: Pages<u64>,
    dictionary: Dictionary,
    steps: Buffer,
    channel: ChannelWriter,
}

impl Model for Encoder {
    type Layout = Finding;

    fn offer(&mut self, coders: &mut Coders, stretch: &[u8]) -> Option<Offer<Finding>> {
        let finding = detect::find(coders.writer.kernel, stretch)?;
        let elements = (stretch.len() / finding.layout.width) as f32;
        let cycles = elements * (CYCLES_AN_ELEMENT + if finding.layout.ranked { CYCLES_A_RANK } else { 0.0 });
        let size = finding.bits_per_byte / 8.0 * stretch.len() as f32;
        Some(Offer { layout: finding, estimate: Estimate { size, least: (1.0 - DOUBT) * size, cycles } })
    }

    fn encode(&mut self, coders: &mut Coders, finding: Option<&Finding>, stretch: &[u8], out: &mut Coded) {
        let parts = match finding {
            Some(&finding) => detect::parts(coders.writer.kernel, stretch, finding),
            None => vec![(0..stretch.len(), Layout::ANY)],
        };
        for (Range { mut start, end }, layout) in parts {
            let first = start;
            while start < end {
                start +=
                    self.block(coders, layout.within(start - first..end - first), &stretch[start..end], out);
            }
        }
    }
}

impl Encoder {
    /// Adds a block for as much of `part` as one dictionary holds, and returns how much that is.
    fn block(&mut self, coders: &mut Coders, layout: Layout, part: &[u8], out: &mut Coded) -> usize {
        match layout.width {
            1 => self.block_of::<u8, 1>(coders, layout, part, out),
            2 => self.block_of::<u16, 2>(coders, layout, part, out),
            3 => self.block_of::<u32, 3>(coders, layout, part, out),
            4 => self.block_of::<u32, 4>(coders, layout, part, out),
            _ => self.block_of::<u64, 8>(coders, layout, part, out),
        }
    }

    fn block_of<T: Element, const W: usize>(
        &mut self,
        coders: &mut Coders,
        layout: Layout,
        part: &[u8],
        out: &mut Coded,
    ) -> usize {
        let (kernel, big_endian) = (coders.writer.kernel, layout.big_endian);
        let elements = part[layout.extent(part.len())].as_chunks::<W>().0;
        let ranked = layout.ranked.then(|| self.dictionary.collect(elements, big_endian)).flatten();
        let len = ranked
            .filter(|&count| count < elements.len())
            .map_or(part.len(), |count| layout.head + count * W);
        let layout = Layout { ranked: ranked.is_some(), ..layout.within(0..len) };
        out.push(len, ModelId::Grid, |body| {
            layout.write(body);
            body.extend_from_slice(&part[..layout.head]);
            body.extend_from_slice(&part[layout.extent(len).end..len]);
            if layout.ranked {
                self.dictionary.write(&mut coders.writer, W, &mut self.steps, body);
                let mut planes = Planes::new(&mut self.planes, &layout, len);
                channels::split(kernel, &mut planes.values(), &|start, out| self.dictionary.fill(start, out));
                write_planes(&mut self.channel, coders, &layout, planes, body);
            } else {
                let mut planes = Planes::<T>::new(&mut self.planes, &layout, len);
                let fill =
                    |start: usize, out: &mut [T]| channels::load(kernel, &elements[start..], big_endian, out);
                channels::split(kernel, &mut planes.values(), &fill);
                write_planes(&mut self.channel, coders, &layout, planes, body);
            }
        });
        len
    }
}

fn write_planes<T: Element>(
    writer: &mut ChannelWriter,
    coders: &mut Coders,
    layout: &Layout,
    mut planes: Planes<T>,
    body: &mut Buffer,
) {
    planes.relate(coders.writer.kernel, layout, T::minus);
    let (start, end) = (planes.start, planes.start + planes.points);
    let effort = coders.level.effort;
    for plane in planes.each() {
        let last = plane[end - 1];
        plane[end..].fill(last);
        writer.write(&mut coders.writer, Channel { plane, start, strides: layout.strides(), effort }, body);
    }
}
