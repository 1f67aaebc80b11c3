//! The loop over the rows.
//!
//! Reading a row token by token is slow, but most rows have the template that came after their predecessor's
//! last time. So that is tried first: compare the fixed text, and look only for the end of each value.

use foldhash::HashMap;

use super::super::Rows;
use super::pattern::Pattern;
use super::syntax::{Row, Syntax, Unit};
use crate::kernel::Kernel;

/// Adds the rows from `start` on.
pub fn split<S: Syntax>(
    kernel: Kernel,
    syntax: &mut S,
    block: &[u8],
    start: usize,
    unit: Unit,
    mut context: S::Context,
    rows: &mut Rows,
) {
    let mut patterns: Vec<Pattern<S>> = Vec::new();
    let mut by_template: HashMap<u32, usize> = HashMap::default();
    let mut row = Row::new();
    let mut last: Option<usize> = None;
    let mut at = start;
    // How far a wrong prediction has looked. None is tried before there, which keeps the time linear.
    let mut searched = start;
    while at < block.len() && !rows.is_full() {
        if let Some(last) = last.as_mut().filter(|_| at >= searched) {
            (at, searched) = kernel.run(
                #[inline(always)]
                || follow(syntax, &mut patterns, last, block, at, rows),
            );
            context = patterns[*last].context_after;
            if at == block.len() {
                break;
            }
        }
        row.clear();
        let range = at..syntax.read(block, at, unit, &mut context, &mut row);
        at = range.end;
        if row.is_rest {
            last = None;
            continue;
        }
        let column = |place: usize| row.details[place].0;
        let Some(template) = rows.push(block, range.clone(), &row.slots, row.tag, column) else { break };
        let pattern = *by_template.entry(template).or_insert(patterns.len());
        if pattern == patterns.len() {
            patterns.push(Pattern::new(template, block, range, &row, context));
        }
        patterns[pattern].context_after = context;
        if let Some(last) = last {
            patterns[last].note_successor(pattern);
        }
        last = Some(pattern);
    }
}

/// Adds rows for as long as one of the successors of the `last` fits. Returns where they end, and how far it looked.
#[inline(always)]
fn follow<S: Syntax>(
    syntax: &S,
    patterns: &mut [Pattern<S>],
    last: &mut usize,
    block: &[u8],
    mut at: usize,
    rows: &mut Rows,
) -> (usize, usize) {
    'rows: loop {
        let mut searched = at;
        for successor in patterns[*last].successors {
            let Some(pattern) = patterns.get(successor) else { break };
            let end = rows.push_cells(
                at,
                pattern.template,
                pattern.slots(),
                #[inline(always)]
                |cells, longs| pattern.read(syntax, block, at, cells, longs, &mut searched),
            );
            if let Some(end) = end {
                patterns[*last].note_successor(successor);
                *last = successor;
                at = end;
                continue 'rows;
            }
        }
        return (at, searched);
    }
}
