//! From a block to its body: filter, parse, and write the strings.

use super::brief;
use super::calls::Filter;
use super::parse::Tables;
use super::search::{Search, Settings};
use super::spell::Speller;
use super::symbols::{Form, RECENT};
use crate::buffer::Buffer;
use crate::kernel::matches::BATCH;
use crate::model::parts::{self, MAX_PARTS, Terms};
use crate::model::strings::{StringWriter, keep_shorter};

/// From this size on, the low bits of distances may pay for a string of their own.
const LOW_BITS_FROM: usize = 64 << 10;
/// With fewer sequences than this, the full form cannot beat the brief one.
const FEWEST_FULL: usize = 16;

/// The encoder's tables and strings, reused from block to block.
#[derive(Default)]
pub struct Matcher {
    tables: Tables,
    speller: Speller,
    filtered: Buffer,
    contexts: Buffer,
    scratch: Buffer,
}

impl Matcher {
    /// Appends the body that `search` makes of `bytes`, of which there are 1 to 2²⁴.
    pub fn encode(&mut self, writer: &mut StringWriter, search: Search, bytes: &[u8], body: &mut Buffer) {
        let settings = search.settings();
        let filter = Filter::detect(bytes);
        let mut block = bytes;
        if filter != Filter::None {
            let copy = self.filtered.reuse(bytes.len());
            copy.copy_from_slice(bytes);
            writer.kernel.run(
                #[inline(always)]
                || filter.apply::<true>(copy),
            );
            block = &self.filtered;
        }
        let thorough = settings.thorough;
        let low_bits = if thorough && block.len() > LOW_BITS_FROM { 4 } else { 0 };
        self.speller.start(block, low_bits, thorough);
        self.tables.parse(writer.kernel, settings.parser, block, &mut self.speller);
        self.speller.literals.finish(block);

        let (start, count) = (body.len(), self.speller.tokens.len());
        let may_be_brief = filter == Filter::None && count <= BATCH;
        if !may_be_brief || count >= FEWEST_FULL {
            body.push_varint(Form::Full { filter, low_bits }.number());
            self.write_strings(writer, &settings, body);
        }
        if may_be_brief {
            let middle = body.len();
            brief::encode(writer, bytes, &self.speller.first, &mut self.scratch, body);
            if middle > start {
                keep_shorter(body, start, middle, 0);
            }
        }
    }

    /// How many bytes of the last block no match covered.
    pub fn literals(&self) -> usize {
        self.speller.literals.plain.len() + self.speller.literals.differences.len()
    }

    fn write_strings(&mut self, writer: &mut StringWriter, settings: &Settings, body: &mut Buffer) {
        let Self { speller, contexts, scratch, .. } = self;
        let Speller { tokens, classes, lows, literals, .. } = &*speller;
        // A split string must pay for the cycles that it takes to read.
        let rate = settings.bits_per_cycle.unwrap_or(0.0);
        let terms = |most_parts, cycles: usize| Terms {
            most_parts,
            least_saving: (cycles as f32 * rate) as usize / 8,
        };
        let count = tokens.len();
        if settings.bits_per_cycle.is_some() {
            contexts.clear();
            contexts.push(0);
            contexts.extend_from_slice(tokens);
            parts::write(writer, tokens, &contexts[..count], terms(16, 12 * count), scratch, body);
            parts::write(writer, classes, tokens, terms(16, 6 * count), scratch, body);
        } else {
            parts::write_whole(writer, tokens, body);
            parts::write_whole(writer, classes, body);
        }
        if speller.low_bits > 0 {
            let (new, mut len) = (contexts.reuse(count), 0);
            for &class in classes.iter() {
                new[len] = class;
                len += usize::from(usize::from(class) >= RECENT);
            }
            parts::write(writer, lows, &new[..len], terms(16, 8 * count), scratch, body);
        }
        if literals.thorough {
            let cycles = 8 * count + 20 * literals.plain.len();
            parts::write(
                writer,
                &literals.plain,
                &literals.contexts,
                terms(MAX_PARTS, cycles),
                scratch,
                body,
            );
        } else {
            parts::write_whole(writer, &literals.plain, body);
        }
        writer.sized(&[&speller.runs, &speller.lengths, &speller.rests], body);
        if literals.modes.contains(&1) {
            writer.sized(&[&literals.modes, &literals.differences], body);
        } else {
            writer.sized(&[&[]], body);
        }
        body.extend_from_slice(&speller.bits);
    }
}
