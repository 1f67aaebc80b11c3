//! Whether the records of a text are so much alike that each can be a row.

use std::ops::Range;

use foldhash::HashSet;

use super::super::mix;
use super::syntax::{Row, Syntax, Unit};

/// A text is surveyed in this many places, since the parts of a document differ. A short one gets one.
const PLACES: usize = 3;
const SHORT_TEXT: usize = 512 << 10;
/// A survey reads one part in this many of the text, within these bounds, and at least this many rows.
const PARTS: usize = 64;
const LEAST_SIZE: usize = 4 << 10;
const MOST_SIZE: usize = 32 << 10;
const LEAST_ROWS: usize = 8;
/// One part in this many of that is passed over first.
const LEAD_PARTS: usize = 4;
/// Records are regular once only one in this many bytes of their fixed text is in a new template.
const BYTES_PER_NEW_BYTE: usize = 4;

/// The unit that suits all of `text`. `resume` gives the next place where a row may start, or `None` if
/// there are no records there.
pub fn best_unit<S: Syntax>(
    syntax: &mut S,
    text: &[u8],
    context: S::Context,
    resume: impl Fn(usize) -> Option<usize>,
) -> Unit {
    let size = (text.len() / PARTS).clamp(LEAST_SIZE, MOST_SIZE);
    let places = if text.len() < SHORT_TEXT { 1 } else { PLACES };
    let part = text.len().saturating_sub(size) / places;
    let has_records = |place: usize| {
        let Some(mut start) = resume(place * part + part / 2) else { return false };
        // The first rows may be the parts of a cut record, and are no sign of variety.
        let lead_end = text.len().min(start + size / LEAD_PARTS);
        while start < lead_end {
            start = syntax.read(text, start, Unit::Record, &mut { context }, &mut Row::new());
        }
        let records = survey(syntax, text, start..start + size, Unit::Record, context);
        records.is_regular() || {
            let items = survey(syntax, text, start..records.end, Unit::Item, context);
            records.new as f32 <= S::MOST_TEMPLATE_GROWTH * items.new as f32
        }
    };
    if (0..places).all(has_records) { Unit::Record } else { Unit::Item }
}

#[derive(Default)]
struct Survey {
    rows: usize,
    /// How many bytes of fixed text they have, and how many of those are in new templates.
    fixed: usize,
    new: usize,
    end: usize,
}

impl Survey {
    fn is_regular(&self) -> bool {
        self.rows >= LEAST_ROWS && BYTES_PER_NEW_BYTE * self.new <= self.fixed
    }
}

/// Reads about `range`. Records stop as soon as they prove regular.
fn survey<S: Syntax>(
    syntax: &mut S,
    text: &[u8],
    range: Range<usize>,
    unit: Unit,
    mut context: S::Context,
) -> Survey {
    let mut found = Survey { end: range.start, ..Survey::default() };
    let mut row = Row::new();
    let mut seen = HashSet::default();
    while found.end < text.len() && (found.end < range.end || found.rows < LEAST_ROWS) {
        let start = found.end;
        row.clear();
        found.end = syntax.read(text, start, unit, &mut context, &mut row);
        let fixed = found.end - start - row.slots.iter().map(|slot| slot.range().len()).sum::<usize>();
        found.rows += 1;
        found.fixed += fixed;
        if row.is_rest || row.is_full() || seen.insert(mix(row.tag, fixed as u64)) {
            found.new += fixed;
        }
        if unit == Unit::Record && found.is_regular() {
            break;
        }
    }
    found
}
