//! Where the parts of a body collect: the plan, the pools, the extra bits, the long strings and the directory.

use super::super::directory::{self, Entry, Position};
use super::super::predict::{Context, Predictor};
use super::super::{Coding, Storage};
use super::cost::{OWN_CLASSES, precision};
use super::extra_bits::ExtraBits;
use super::storage::Packer;
use crate::buffer::Buffer;
use crate::model::{Coders, Effort};

/// Shorter text goes to the pool, where it may repeat that of other columns.
const OWN_TEXT: usize = 16 << 10;
/// Columns share an entry of the directory while their strings have up to this many bytes. Passing
/// those takes some microseconds, and the entry's eight bytes or so are a thousandth of what they take.
const ENTRY_BYTES: usize = 16 << 10;

/// Scratch space, reused from block to block.
#[derive(Default)]
pub struct Parts {
    plan: Buffer,
    pools: [Buffer; 2],
    extra_bits: ExtraBits,
    strings: Buffer,
    classes: Buffer,
    packer: Packer,
}

pub struct Sink<'a, 'b> {
    parts: &'a mut Parts,
    pub coders: &'a mut Coders<'b>,
    /// How many bytes all strings so far stand for.
    total: usize,
    /// Where each column starts, with the total before it.
    starts: Vec<(Position, usize)>,
}

impl<'a, 'b> Sink<'a, 'b> {
    pub fn new(parts: &'a mut Parts, coders: &'a mut Coders<'b>) -> Self {
        let Parts { plan, pools: [classes, text], extra_bits, strings, .. } = parts;
        [plan, classes, text, strings].into_iter().for_each(Buffer::clear);
        extra_bits.clear();
        Self { parts, coders, total: 0, starts: Vec::new() }
    }

    pub fn start_column(&mut self) {
        let Parts { plan, pools: [classes, text], extra_bits, strings, .. } = &self.parts;
        let start = Position {
            plan: plan.len(),
            class_pool: classes.len(),
            text_pool: text.len(),
            extra_bits: extra_bits.bit_len(),
            strings: strings.len(),
        };
        self.starts.push((start, self.total));
    }

    pub fn number(&mut self, number: u64) {
        self.parts.plan.push_varint(number);
    }

    pub fn coding(&mut self, coding: Coding) {
        self.parts.plan.push(coding as u8);
    }

    /// Adds text whose length the reader does not know.
    pub fn sized_text(&mut self, text: &[u8]) {
        self.number(text.len() as u64);
        self.text(text);
    }

    pub fn text(&mut self, text: &[u8]) {
        match text.len() {
            0 => {}
            1..OWN_TEXT => self.store(Storage::TextPool, text),
            _ => self.store(Storage::Matches, text),
        }
    }

    /// Adds the `residuals` that `predictor` left. `numbers` has the place of each column in the block.
    pub fn residuals(&mut self, predictor: &Predictor, numbers: &[u32], residuals: &[u64]) {
        let kernel = self.coders.writer.kernel;
        let (precision, has_extra_bits) = precision(kernel, residuals);
        self.header(predictor, precision, numbers);
        let mut classes = std::mem::take(&mut self.parts.classes);
        let room = classes.reuse(residuals.len());
        if has_extra_bits {
            self.parts.extra_bits.add(kernel, residuals, precision, room);
        } else {
            kernel.run(
                #[inline(always)]
                || room.iter_mut().zip(residuals).for_each(|(class, &residual)| *class = residual as u8),
            );
        }
        let storage = match self.coders.level.effort {
            _ if classes.len() < OWN_CLASSES => Storage::ClassPool,
            Effort::Thorough => Storage::Matches,
            Effort::Quick | Effort::Careful => Storage::Sections,
        };
        self.store(storage, &classes);
        self.parts.classes = classes;
    }

    fn header(&mut self, predictor: &Predictor, precision: u32, numbers: &[u32]) {
        let contexts = &predictor.contexts;
        self.parts.plan.push(predictor.mode as u8 | (precision as u8) << 3 | (contexts.len() as u8) << 6);
        for context in contexts {
            self.number(match *context {
                Context::Previous => 0,
                Context::Template => 1,
                Context::Column(column) => 2 + u64::from(numbers[column as usize]),
            });
        }
        if !contexts.is_empty() {
            self.number(predictor.table_log.into());
        }
    }

    /// Adds a string. One that is `wanted` as matches becomes sections if those are smaller.
    fn store(&mut self, wanted: Storage, string: &[u8]) {
        let Parts { plan, pools, strings, packer, .. } = self.parts;
        let mut storage = wanted;
        match wanted {
            Storage::ClassPool | Storage::TextPool => pools[wanted as usize].extend_from_slice(string),
            Storage::Sections => self.coders.writer.bare(string, strings),
            Storage::Matches => storage = packer.pack(self.coders, string, strings),
        }
        plan.push(storage as u8);
        self.total += string.len();
    }

    fn directory(&self) -> Vec<Entry> {
        let mut entries = Vec::new();
        let mut total_at_entry = self.starts.first().map_or(0, |&(_, total)| total);
        for (column, &(start, before)) in self.starts.iter().enumerate() {
            let after = self.starts.get(column + 1).map_or(self.total, |&(_, total)| total);
            let has_to_pass_strings = before > total_at_entry;
            if has_to_pass_strings && after - total_at_entry > ENTRY_BYTES {
                entries.push(Entry { column, start });
                total_at_entry = before;
            }
        }
        entries
    }

    /// Appends the body, and returns how many bytes its strings stand for.
    pub fn finish(self, body: &mut Buffer) -> usize {
        let entries = self.directory();
        let Parts { plan, pools: [classes, text], extra_bits, strings, packer, .. } = self.parts;
        let checksum = body.len()..body.len() + size_of::<u32>();
        body.extend_from_slice(&0_u32.to_le_bytes());
        for string in [&*plan, classes, text] {
            body.push_varint(string.len() as u64);
            if !string.is_empty() {
                let at = body.len();
                body.push(0);
                body[at] = packer.pack(self.coders, string, body) as u8;
            }
        }
        extra_bits.write(body);
        directory::write(&entries, body);
        body.extend_from_slice(strings);
        let crc = crc32fast::hash(&body[checksum.end..]);
        body[checksum].copy_from_slice(&crc.to_le_bytes());
        self.total + plan.len()
    }
}
