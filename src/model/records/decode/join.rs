//! Putting rows together from fixed text and values.

use super::super::cell::{Cell, start_and_len};
use super::super::template::{Step, Template, Templates};
use super::values::Values;
use crate::error::{Damage, damage};
use crate::kernel::prefetch_item;
use crate::kernel::records::copy::{Copier, SHORT, SLACK};

/// A step with the start of its fixed text at hand.
struct ReadyStep {
    head: [u8; SHORT],
    step: Step,
}

/// Writes the `rows`, given by their templates. `next` has the place in `cells` of each column's first
/// value. `out` is the block and [`SLACK`] bytes more.
#[inline(always)]
pub fn join(
    templates: &Templates,
    rows: &[u32],
    values: &Values,
    cells: &[Cell],
    next: &mut [u32],
    out: &mut [u8],
) -> Result<(), Damage> {
    let Values { text, longs, .. } = values;
    let ready = |&step: &Step| ReadyStep {
        head: *text[longs.range(step.fixed).start..].first_chunk().expect("the slack"),
        step,
    };
    let ready: Vec<ReadyStep> = templates.steps.iter().map(ready).collect();
    let overflow = || damage!("the rows do not fill the block exactly");
    let len = out.len() - SLACK;
    let mut copier = Copier::new(text, out);
    for &template in rows {
        let Template { steps, tail } = &templates.list[template as usize];
        for ReadyStep { head, step } in &ready[steps.start as usize..steps.end as usize] {
            let next = &mut next[step.column as usize];
            let value = cells[*next as usize];
            // No CPU follows as many streams as a table has columns.
            prefetch_item(cells, *next as usize + 32);
            *next += 1;
            let (start, size) = start_and_len(value);
            if !copier.short_pair(head, start_and_len(step.fixed).1, start, size) {
                copier.piece(longs.range(step.fixed)).ok_or_else(overflow)?;
                copier.piece(longs.range(value)).ok_or_else(overflow)?;
            }
        }
        copier.piece(longs.range(*tail)).ok_or_else(overflow)?;
    }
    if copier.written() == len { Ok(()) } else { Err(overflow()) }
}
