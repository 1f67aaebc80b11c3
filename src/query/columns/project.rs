//! Cutting a block of columns without rebuilding its rows.
//!
//! A template is cut once, like any row, with a stand-in letter in each slot. What is left of it says
//! how to write every row that has it, provided that no value could change where the fields lie. That is
//! checked against the columns themselves, and the rows of any other template are rebuilt and cut.

use std::collections::HashMap;
use std::ops::Range;

use super::cutter::{Cutter, Output, Tally};
use super::specimen::Specimen;
use crate::buffer::Buffer;
use crate::error::Damage;
use crate::model::records::{Block, Selection};

/// Turns the cut of a specimen into what is to be written for its template.
struct Recorder<'a> {
    specimen: &'a Specimen,
    selection: &'a mut Selection,
}

impl Output for Recorder<'_> {
    fn copy(&mut self, text: &[u8], range: Range<usize>) {
        let mut start = range.start;
        for slot in self.specimen.slots_in(&range) {
            let (at, _) = self.specimen.slots[slot];
            self.selection.fixed(&text[start..at]);
            self.selection.slot(slot);
            start = at + 1;
        }
        self.selection.fixed(&text[start..range.end]);
    }

    fn put(&mut self, byte: u8) {
        self.selection.fixed(&[byte]);
    }
}

/// Cuts the rows of `block` from number `first` on, where a row of the text must start. Returns `false`
/// if the block had better be restored, and `out` and `tally` are then of no use.
pub fn project(
    cutter: &Cutter,
    block: &mut Block,
    first: usize,
    out: &mut Buffer,
    tally: &mut Tally,
) -> Result<bool, Damage> {
    let (selection, rows_of_text) = select(cutter, block, tally)?;
    let is_selected = |template: u32| rows_of_text[template as usize].is_some();
    let (mut runs, mut start, mut rebuilt) = (Vec::new(), first, 0);
    for run in block.rows()[first..].chunk_by(|&a, &b| is_selected(a) == is_selected(b)) {
        runs.push((start..start + run.len(), is_selected(run[0])));
        start += run.len();
        rebuilt += if is_selected(run[0]) { 0 } else { run.len() };
        tally.rows += run.iter().filter_map(|&template| rows_of_text[template as usize]).sum::<u64>();
    }
    if 2 * rebuilt > start - first {
        return Ok(false);
    }
    let mut text = Buffer::default();
    for (rows, is_selected) in runs {
        if is_selected {
            block.write_rows(rows, &selection, out)?;
            continue;
        }
        text.clear();
        block.write_text(rows, &mut text)?;
        if cutter.cut(&text, out, tally) < text.len() {
            return Ok(false);
        }
    }
    Ok(true)
}

/// What to write for each template, and for those that can be written so, how many rows of text each is.
fn select(
    cutter: &Cutter,
    block: &mut Block,
    tally: &mut Tally,
) -> Result<(Selection, Vec<Option<u64>>), Damage> {
    let (mut selection, mut rows_of_text, mut verdicts) = (Selection::default(), Vec::new(), HashMap::new());
    for template in 0..block.templates() {
        let specimen = Specimen::of(block, template);
        let roles = specimen.roles(cutter).filter(|_| block.uses(template) > 0);
        let mut is_sound = roles.is_some();
        for (&(_, column), role) in specimen.slots.iter().zip(roles.unwrap_or_default()) {
            let verdict = match verdicts.get(&(column, role)) {
                Some(&verdict) => verdict,
                None => block.every_value(column, |value| role.allows(value))?,
            };
            verdicts.insert((column, role), verdict);
            is_sound &= verdict;
        }
        let (mut own, mut recorder) =
            (Tally::default(), Recorder { specimen: &specimen, selection: &mut selection });
        let is_selected =
            is_sound && cutter.cut(&specimen.text, &mut recorder, &mut own) == specimen.text.len();
        selection.end();
        rows_of_text.push(is_selected.then_some(own.rows));
        if is_selected {
            tally.keys.add(&own.keys);
        }
    }
    Ok((selection, rows_of_text))
}
