//! Restoring a block: the strings, the columns, and then page after page.

use std::ops::Range;

use super::page::{HEADER, Header, Kind, MAX_SIZE, MIN_SIZE, POINTER};
use super::rebuild::{Builder, Scratch};
use super::{DIRTY, KIND_BITS, SHUFFLED, SIZE_BITS, SIZE_SHIFT, TEXT_PER_BYTE};
use crate::bits::Cursor;
use crate::buffer::Buffer;
use crate::error::{Damage, damage};
use crate::kernel::Kernel;
use crate::model::{MAX_BLOCK, matches, records};

/// The decoder's scratch space, reused from block to block.
#[derive(Default)]
pub struct Decoder {
    strings: [Buffer; 3],
    arena: Buffer,
    columns: records::Decoder,
    scratch: Scratch,
}

/// The parts of a body. Each is a body of another model with the length that it stands for, unless it is empty.
pub struct Body<'a> {
    coded_strings: [Option<(&'a [u8], usize)>; 3],
    pub rows: Option<(&'a [u8], usize)>,
}

impl<'a> Body<'a> {
    pub fn read(mut body: Cursor<'a>, len: usize) -> Result<Self, Damage> {
        let mut coded_strings = [None; 3];
        for string in &mut coded_strings {
            if let string_len @ 1.. = body.size("a string's length", len)? {
                let size = body.size("a string's coded size", body.rest().len())?;
                *string = Some((body.take(size)?, string_len));
            }
        }
        let rows = match body.size("the length of the rows", MAX_BLOCK.min(TEXT_PER_BYTE * len))? {
            0 => body.finish().map(|()| None)?,
            text_len => Some((body.rest(), text_len)),
        };
        Ok(Self { coded_strings, rows })
    }
}

/// Makes `out` the `len` bytes that `body` stands for.
pub fn decode(
    kernel: Kernel,
    body: Cursor,
    len: usize,
    decoder: &mut Decoder,
    out: &mut Buffer,
) -> Result<(), Damage> {
    let Decoder { strings, arena, columns, scratch } = decoder;
    let Body { coded_strings, rows } = Body::read(body, len)?;
    for (string, coded) in strings.iter_mut().zip(coded_strings) {
        string.clear();
        if let Some((coded, string_len)) = coded {
            matches::decode_current(kernel, Cursor::new(coded), string_len, arena, string)?;
        }
    }
    let [plan, order, rest] = strings.each_ref().map(|string| Cursor::new(string));
    let mut pages = Pages { plan, order, rest, is_placed: Vec::new() };
    let out = out.reuse(len);
    let Some((rows, text_len)) = rows else { return pages.restore(kernel, None, out) };
    records::with_columns(kernel, rows, text_len, columns, |decoded| {
        let mut builder = Builder::new(kernel, &decoded, scratch);
        pages.restore(kernel, Some(&mut builder), out)?;
        builder.finish()
    })
}

/// What is left of the strings.
struct Pages<'a> {
    plan: Cursor<'a>,
    order: Cursor<'a>,
    rest: Cursor<'a>,
    /// For each cell of a shuffled page.
    is_placed: Vec<bool>,
}

impl Pages<'_> {
    fn restore(
        &mut self,
        kernel: Kernel,
        mut builder: Option<&mut Builder>,
        mut out: &mut [u8],
    ) -> Result<(), Damage> {
        loop {
            let kept = self.plan.size("the length before a page", out.len())?;
            self.fill(out, 0..kept)?;
            out = &mut out[kept..];
            if out.is_empty() {
                return [&self.plan, &self.order, &self.rest]
                    .into_iter()
                    .cloned()
                    .try_for_each(Cursor::finish);
            }
            let description = self.plan.byte()?;
            let size = MIN_SIZE << (description >> SIZE_SHIFT & SIZE_BITS);
            let page = out
                .split_off_mut(..size)
                .ok_or_else(|| damage!("a page of {size} bytes overruns the block"))?;
            let builder = builder.as_deref_mut().ok_or_else(|| damage!("there are pages but no rows"))?;
            kernel.run(
                #[inline(always)]
                || self.page(description, builder, page),
            )?;
        }
    }

    fn fill(&mut self, out: &mut [u8], range: Range<usize>) -> Result<(), Damage> {
        let bytes = self.rest.take(range.len())?;
        out[range].copy_from_slice(bytes);
        Ok(())
    }

    #[inline(always)]
    fn page(&mut self, description: u8, builder: &mut Builder, page: &mut [u8]) -> Result<(), Damage> {
        if description >= 2 * DIRTY {
            return Err(damage!("a page's description is {description}"));
        }
        let kind = Kind::ALL[usize::from(description & KIND_BITS)];
        let mut header = Header {
            kind,
            cells: self.plan.size("the number of cells", (page.len() - kind.header_len()) / POINTER)?,
            first_free_block: self.plan.size("the first free block", u16::MAX.into())? as u16,
            fragments: self.plan.size("the number of fragments", u8::MAX.into())? as u8,
            content_start: 0,
        };
        if header.cells == 0 {
            return Err(damage!("a page has no cells"));
        }
        let slack = self.plan.size("the space before the cells", MAX_SIZE)?;
        self.fill(page, HEADER..header.pointers().start)?;
        builder.build_cells(kind, header.cells, page.len())?;
        let lowest = self.place_cells(header, description & SHUFFLED != 0, builder, page)?;
        let start = lowest.checked_sub(slack).ok_or_else(|| damage!("the cells start before their page"))?;
        header.content_start = start as u16;
        header.write(page);
        let free = header.pointers().end..lowest;
        if description & DIRTY == 0 {
            page[free].fill(0);
            return Ok(());
        }
        self.fill(page, free)
    }

    /// Writes the cells from the page's end downwards, with their pointers and gaps. Returns where the lowest starts.
    #[inline(always)]
    fn place_cells(
        &mut self,
        header: Header,
        is_shuffled: bool,
        builder: &Builder,
        page: &mut [u8],
    ) -> Result<usize, Damage> {
        let pointers = header.pointers();
        let below = |lowest: usize, len: usize| {
            let start = lowest.checked_sub(len).filter(|&start| start >= pointers.end);
            start.ok_or_else(|| damage!("the cells overfill their page"))
        };
        let mut gaps = self.plan.size("the number of gaps", header.cells)?;
        let mut next_gap = self.next_gap(&mut gaps, 0, header.cells)?;
        self.is_placed.clear();
        self.is_placed.resize(if is_shuffled { header.cells } else { 0 }, false);
        let mut lowest = page.len();
        let mut number = 0;
        for place in 0..header.cells {
            if next_gap == Some(place) {
                let start = below(lowest, self.plan.size("a gap's length", MAX_SIZE)?)?;
                self.fill(page, start..lowest)?;
                lowest = start;
                next_gap = self.next_gap(&mut gaps, place + 1, header.cells)?;
            }
            if is_shuffled {
                number += self.order.size("a step between cells", header.cells - 1)?;
                number -= if number >= header.cells { header.cells } else { 0 };
                if std::mem::replace(&mut self.is_placed[number], true) {
                    return Err(damage!("cell {number} has two places"));
                }
            }
            let (head, body) = builder.cell(number);
            let start = below(lowest, head.len() + body.len())?;
            let (head_room, body_room) = page[start..lowest].split_at_mut(head.len());
            head_room.copy_from_slice(head);
            body_room.copy_from_slice(body);
            page[pointers.start + POINTER * number..][..POINTER]
                .copy_from_slice(&(start as u16).to_be_bytes());
            lowest = start;
            number += 1;
        }
        Ok(lowest)
    }

    /// The place of the cell that the next of the `gaps` lies above, which is `from` or later.
    fn next_gap(&mut self, gaps: &mut usize, from: usize, cells: usize) -> Result<Option<usize>, Damage> {
        if *gaps == 0 {
            return Ok(None);
        }
        *gaps -= 1;
        let place = from + self.plan.size("the cells before a gap", cells)?;
        if place < cells { Ok(Some(place)) } else { Err(damage!("a gap comes after the last cell")) }
    }
}
