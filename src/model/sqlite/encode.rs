//! Whether a stretch has pages, what they would take, and writing its blocks.

use std::ops::Range;

use super::cells::Collector;
use super::find::{self, Page};
use super::page::{Cells, HEADER, MAX_SIZE, MIN_SIZE};
use super::{DIRTY, SHUFFLED, SIZE_SHIFT, TEXT_PER_BYTE};
use crate::buffer::Buffer;
use crate::model::sample::{self, LEAST_SAMPLED};
use crate::model::{Coded, Coders, Estimate, Model, ModelId, Offer, records};

/// A longer block gains little, and its columns no longer fit the caches.
const MOST_BLOCK: usize = 4 << 20;
/// A page is looked for by this many probes, unless they would be closer than this.
const PROBES: usize = 32;
const LEAST_STRIDE: usize = 16 << 10;
/// A probe tries this many places: the usual size of a page.
const PROBE: usize = 4 << 10;
/// One probe in this many, which is not the first, tries as many places as the largest page has.
const PROBES_PER_WIDE: usize = 8;
const WIDE_PROBE: usize = PROBES_PER_WIDE / 2;
const MAGIC: &[u8] = b"SQLite format 3\0";
/// So much before the first page or after the last is left to the other models.
const LEAST_CUT: usize = 256 << 10;
/// What a whole stretch usually takes, as a share of what its sample promises.
const USUAL_SHARE: f32 = 0.7;
const DOUBT: f32 = 0.2;
const CYCLES_PER_BYTE: f32 = 8.0;
const CYCLES_PER_VALUE: f32 = 50.0;

/// The encoder's scratch space, reused from block to block.
#[derive(Default)]
pub struct Encoder {
    cells: Cells,
    collector: Collector,
    columns: records::Encoder,
    /// The strings of the format.
    pub(super) plan: Buffer,
    pub(super) order: Buffer,
    pub(super) rest: Buffer,
    coded: Buffer,
}

impl Model for Encoder {
    /// Where the pages begin and end, if that is far from the stretch's edges.
    type Layout = Vec<usize>;

    fn offer(&mut self, coders: &mut Coders, stretch: &[u8]) -> Option<Offer<Self::Layout>> {
        let Range { start, end } = self.extent(stretch)?;
        let cuts = [(start >= LEAST_CUT).then_some(start), (stretch.len() - end >= LEAST_CUT).then_some(end)];
        let estimate = if stretch.len() <= LEAST_SAMPLED {
            Estimate::unsampled(stretch.len(), CYCLES_PER_BYTE)
        } else {
            self.estimate(coders, stretch)
        };
        Some(Offer { layout: cuts.into_iter().flatten().collect(), estimate })
    }

    fn encode(&mut self, coders: &mut Coders, _: Option<&Self::Layout>, mut stretch: &[u8], out: &mut Coded) {
        while !stretch.is_empty() {
            let even_len = stretch.len().div_ceil(stretch.len().div_ceil(MOST_BLOCK));
            let len = self.take_apart(coders, stretch, even_len);
            out.push(len, ModelId::Sqlite, |body| {
                let start = body.len();
                if !self.write(coders, body) {
                    body.truncate(start);
                    self.start(0);
                    self.keep(&stretch[..len]);
                    self.write(coders, body);
                }
            });
            stretch = &stretch[len..];
        }
    }

    fn cuts(layout: &Self::Layout) -> Vec<usize> {
        layout.clone()
    }

    fn force(&mut self, coders: &mut Coders, stretch: &[u8], out: &mut Coded) {
        self.encode(coders, None, stretch, out);
    }
}

impl Encoder {
    /// About where the pages of `stretch` lie, if a few probes find any.
    fn extent(&mut self, stretch: &[u8]) -> Option<Range<usize>> {
        let stride = (stretch.len() / PROBES).next_power_of_two().max(LEAST_STRIDE);
        let mut probe = |number: usize| {
            let start = number * stride;
            let len = match number % PROBES_PER_WIDE {
                // A file starts with its schema and with the roots of its tables, which are mostly no leaves.
                _ if number == 0 && stretch.starts_with(MAGIC) => LEAST_CUT,
                WIDE_PROBE => MAX_SIZE,
                _ => PROBE,
            };
            find::search(stretch, start..start + len, &mut self.cells)
        };
        let mut numbers = 0..stretch.len().div_ceil(stride);
        let first = numbers.find_map(&mut probe)?;
        let mut last = numbers.rev().find_map(&mut probe).unwrap_or(first);
        // Large pages and those with free blocks pass few probes, so those that follow are walked.
        while let Some(page) =
            find::next(&stretch[..stretch.len().min(last.start + LEAST_CUT)], Some(last), &mut self.cells)
        {
            last = page;
        }
        let before = first.start.saturating_sub(PROBES_PER_WIDE * stride)..first.start;
        let first = find::search(stretch, before, &mut self.cells).unwrap_or(first);
        Some(first.start..last.range().end)
    }

    /// Codes a sample of whole pages as if it were a block.
    fn estimate(&mut self, coders: &mut Coders, stretch: &[u8]) -> Estimate {
        let mut sample = Vec::new();
        for place in sample::places(stretch) {
            let piece = match find::search(stretch, place.start..place.start + MAX_SIZE, &mut self.cells) {
                // Where the page is further on, what lies between counts too.
                Some(page) if page.start < place.end + page.size => {
                    page.start..stretch.len().min(page.start + place.len().next_multiple_of(page.size))
                }
                _ => place,
            };
            sample.extend(&stretch[piece]);
        }
        let len = self.take_apart(coders, &sample, sample.len());
        let cycles = CYCLES_PER_BYTE + CYCLES_PER_VALUE * self.collector.rows.values as f32 / len as f32;
        let in_pages = 1.0 - self.rest.len() as f32 / len as f32;
        let mut body = Buffer::default();
        self.write(&mut coders.for_sample(), &mut body);
        let share = body.len() as f32 / len as f32 * (1.0 - in_pages * (1.0 - USUAL_SHARE));
        Estimate::new(share * stretch.len() as f32, stretch.len(), DOUBT, cycles)
    }

    /// Makes rows and strings of about the first `goal` bytes of `stretch`, and returns how many it took.
    pub(super) fn take_apart(&mut self, coders: &Coders, stretch: &[u8], goal: usize) -> usize {
        let bytes = &stretch[..stretch.len().min(goal + MAX_SIZE)];
        self.start(bytes.len());
        let mut last = None;
        let mut done = 0;
        let mut end = if bytes.len() == stretch.len() { bytes.len() } else { goal };
        while let Some(page) = find::next(bytes, last, &mut self.cells).filter(|page| page.start < end) {
            if !self.collector.has_room(page.size) {
                // A block's first page always has room, so the block is not empty.
                end = page.start;
                break;
            }
            self.keep(&bytes[done..page.start]);
            self.describe(page, &bytes[page.range()]);
            coders.writer.kernel.run(
                #[inline(always)]
                || self.collector.add_page(page.header.kind, &bytes[page.start..], &self.cells.list),
            );
            done = page.range().end;
            last = Some(page);
        }
        let end = end.max(done);
        self.keep(&bytes[done..end]);
        end
    }

    /// Starts a block whose pages have at most `len` bytes.
    fn start(&mut self, len: usize) {
        self.collector.start(TEXT_PER_BYTE * len);
        [&mut self.plan, &mut self.order, &mut self.rest].into_iter().for_each(Buffer::clear);
    }

    /// Adds bytes that stay as they are.
    fn keep(&mut self, bytes: &[u8]) {
        self.plan.push_varint(bytes.len() as u64);
        self.rest.extend_from_slice(bytes);
    }

    /// Adds all of a page that its cells do not give.
    fn describe(&mut self, Page { header, size, .. }: Page, page: &[u8]) {
        let Self { cells, plan, order, rest, .. } = self;
        rest.extend_from_slice(&page[HEADER..header.pointers().start]);
        let mut gaps = Vec::new();
        let mut lowest = size;
        for (place, cell) in cells.downwards().enumerate() {
            if cell.end < lowest {
                gaps.push((place, lowest - cell.end));
                rest.extend_from_slice(&page[cell.end..lowest]);
            }
            lowest = cell.start;
        }
        let free = &page[header.pointers().end..lowest];
        let is_dirty = free.iter().fold(0, |any, byte| any | byte) != 0;
        if is_dirty {
            rest.extend_from_slice(free);
        }

        let flags = if cells.shuffle.is_empty() { 0 } else { SHUFFLED } | if is_dirty { DIRTY } else { 0 };
        plan.push(header.kind as u8 | ((size / MIN_SIZE).ilog2() as u8) << SIZE_SHIFT | flags);
        let slack = lowest - usize::from(header.content_start);
        for number in
            [header.cells, header.first_free_block.into(), header.fragments.into(), slack, gaps.len()]
        {
            plan.push_varint(number as u64);
        }
        let mut next_place = 0;
        for (place, len) in gaps {
            plan.push_varint((place - next_place) as u64);
            plan.push_varint(len as u64);
            next_place = place + 1;
        }
        let mut expected = 0;
        for &number in &cells.shuffle {
            let number = number as usize;
            order.push_varint(((number + header.cells - expected) % header.cells) as u64);
            expected = number + 1;
        }
    }

    /// Appends the body of the block that was taken apart, and says whether it may be used. Rows that
    /// do not shrink may pass the limits of `records`, which otherwise leaves them to be stored.
    pub(super) fn write(&mut self, coders: &mut Coders, body: &mut Buffer) -> bool {
        for string in [&self.plan, &self.order, &self.rest] {
            body.push_varint(string.len() as u64);
            if !string.is_empty() {
                self.coded.clear();
                coders.matches(string, &mut self.coded);
                body.push_varint(self.coded.len() as u64);
                body.extend_from_slice(&self.coded);
            }
        }
        let Collector { rows, text, .. } = &mut self.collector;
        body.push_varint(text.len() as u64);
        if text.is_empty() {
            return true;
        }
        let start = body.len();
        self.columns.encode(coders, text, rows, body);
        body.len() - start < text.len()
    }
}
