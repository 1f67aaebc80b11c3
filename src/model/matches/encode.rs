//! From a block to its body: filter, parse, and write the strings.

use super::brief;
use super::calls::Filter;
use super::parse::{Parser, Tables};
use super::spell::Speller;
use super::symbols::{Form, RECENT};
use crate::buffer::Buffer;
use crate::kernel::matches::BATCH;
use crate::model::parts::{self, Terms};
use crate::model::strings::{StringWriter, keep_shorter};

/// From this level on, strings are split by their contexts.
const CONTEXTS_FROM_LEVEL: u32 = 4;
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
    /// Appends the body that `level` makes of `bytes`, of which there are 1 to 2²⁴.
    pub fn encode_at(&mut self, writer: &mut StringWriter, level: u32, bytes: &[u8], body: &mut Buffer) {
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
        let thorough = level >= CONTEXTS_FROM_LEVEL;
        let low_bits = if thorough && block.len() > 64 << 10 { 4 } else { 0 };
        self.speller.start(block, low_bits, thorough);
        self.tables.parse(writer.kernel, Parser::of_level(level), block, &mut self.speller);
        self.speller.literals.finish(block);

        let (start, count) = (body.len(), self.speller.tokens.len());
        let may_be_brief = filter == Filter::None && count <= BATCH;
        if !may_be_brief || count >= FEWEST_FULL {
            body.push_varint(Form::Full { filter, low_bits }.number());
            self.write_strings(writer, level, body);
        }
        if may_be_brief {
            let middle = body.len();
            brief::encode(writer, bytes, &self.speller.first, &mut self.scratch, body);
            if middle > start {
                keep_shorter(body, start, middle, 0);
            }
        }
    }

    fn write_strings(&mut self, writer: &mut StringWriter, level: u32, body: &mut Buffer) {
        let Self { speller, contexts, scratch, .. } = self;
        let Speller { tokens, classes, lows, literals, .. } = &*speller;
        let has_lows = speller.low_bits > 0;
        if level >= CONTEXTS_FROM_LEVEL {
            let terms = Terms { most_parts: 16, toll: 10.0 / 100.0 };
            contexts.clear();
            contexts.push(0);
            contexts.extend_from_slice(tokens);
            parts::write(writer, tokens, &contexts[..tokens.len()], terms, scratch, body);
            parts::write(writer, classes, tokens, terms, scratch, body);
            if has_lows {
                let (new, mut count) = (contexts.reuse(classes.len()), 0);
                for &class in classes.iter() {
                    new[count] = class;
                    count += usize::from(usize::from(class) >= RECENT);
                }
                parts::write(writer, lows, &new[..count], terms, scratch, body);
            }
            let terms = Terms { most_parts: 32, toll: 30.0 / 100.0 };
            parts::write(writer, &literals.plain, &literals.contexts, terms, scratch, body);
        } else {
            let strings = [Some(tokens), Some(classes), has_lows.then_some(lows), Some(&literals.plain)];
            strings.into_iter().flatten().for_each(|string| parts::write_whole(writer, string, body));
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
