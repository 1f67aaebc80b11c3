//! From a block's body to its bytes.

mod channel;

use super::dictionary;
use super::layout::Layout;
use super::planes::Planes;
use crate::bits::Cursor;
use crate::buffer::Buffer;
use crate::error::{Damage, damage};
use crate::kernel::Kernel;
use crate::kernel::grid::{Element, channels};
use crate::model::Outline;
use crate::section;
use crate::system::pages::Pages;
use channel::ChannelReader;

/// The decoder's scratch space, reused from block to block.
#[derive(Default)]
pub struct Decoder {
    planes: Pages<u64>,
    steps: Buffer,
    dictionary: Vec<u64>,
    channel: ChannelReader,
}

pub fn decode(
    kernel: Kernel,
    mut body: Cursor,
    len: usize,
    decoder: &mut Decoder,
    out: &mut Buffer,
) -> Result<(), Damage> {
    let (block, layout) = (out.reuse(len), Layout::read(&mut body, len)?);
    for edge in [0..layout.head, layout.extent(len).end..len] {
        block[edge.clone()].copy_from_slice(body.take(edge.len())?);
    }
    match layout.width {
        1 => decoder.elements::<u8, 1>(kernel, &mut body, &layout, block),
        2 => decoder.elements::<u16, 2>(kernel, &mut body, &layout, block),
        3 => decoder.elements::<u32, 3>(kernel, &mut body, &layout, block),
        4 => decoder.elements::<u32, 4>(kernel, &mut body, &layout, block),
        _ => decoder.elements::<u64, 8>(kernel, &mut body, &layout, block),
    }?;
    body.finish()
}

impl Decoder {
    fn elements<T: Element, const W: usize>(
        &mut self,
        kernel: Kernel,
        body: &mut Cursor,
        layout: &Layout,
        block: &mut [u8],
    ) -> Result<(), Damage> {
        let (len, big_endian) = (block.len(), layout.big_endian);
        let elements = block[layout.extent(len)].as_chunks_mut::<W>().0;
        if !layout.ranked {
            let mut planes = Planes::<T>::new(&mut self.planes, layout, len);
            read_planes(&mut self.channel, kernel, body, layout, &mut planes)?;
            let mut drain =
                |start, values: &[T]| channels::store(kernel, values, big_endian, &mut elements[start..]);
            channels::join(kernel, &planes.values(), &mut drain);
            return Ok(());
        }
        let count = dictionary::read_count(body, layout, len)?;
        dictionary::read_values(kernel, body, (count, W), &mut self.steps, &mut self.dictionary)?;
        let entries: Vec<[u8; W]> =
            self.dictionary.iter().map(|&value| channels::write(value, big_endian)).collect();
        let mut planes = Planes::<u16>::new(&mut self.planes, layout, len);
        read_planes(&mut self.channel, kernel, body, layout, &mut planes)?;
        let mut stray = None;
        channels::join(kernel, &planes.values(), &mut |start, ranks| {
            for (element, &rank) in elements[start..].iter_mut().zip(ranks) {
                match entries.get(usize::from(rank)) {
                    Some(&entry) => *element = entry,
                    None => return stray = Some(rank),
                }
            }
        });
        stray.map_or(Ok(()), |rank| Err(damage!("a grid has rank {rank} in a dictionary of {count}")))
    }
}

fn read_planes<T: Element>(
    reader: &mut ChannelReader,
    kernel: Kernel,
    body: &mut Cursor,
    layout: &Layout,
    planes: &mut Planes<T>,
) -> Result<(), Damage> {
    let start = planes.start;
    planes.each().try_for_each(|plane| reader.read(kernel, body, layout.strides(), plane, start))?;
    planes.relate(kernel, layout, T::plus);
    Ok(())
}

pub fn outline(mut body: Cursor<'_>, len: usize) -> Result<Outline<'_>, Damage> {
    let layout = Layout::read(&mut body, len)?;
    body.take(len - layout.extent(len).len())?;
    let mut strings = Vec::new();
    if layout.ranked {
        let count = dictionary::read_count(&mut body, &layout, len)?;
        for byte in 0..layout.width {
            strings.push((format!("dictionary byte {byte}"), section::parse_string(&mut body, count)?));
        }
    }
    let parse = match if layout.ranked { size_of::<u16>() } else { layout.width } {
        1 => channel::parse::<u8>,
        2 => channel::parse::<u16>,
        3 | 4 => channel::parse::<u32>,
        _ => channel::parse::<u64>,
    };
    for number in 0..layout.channels {
        let named = parse(&mut body, layout.points(len))?.into_iter();
        strings.extend(named.map(|(name, sections)| (format!("channel {number} {name}"), sections)));
    }
    Ok(Outline { settings: layout.to_string(), strings })
}
