//! Reading the string of the templates.

use super::super::layout::{END, ESCAPE, MAX_STEPS, MAX_TEMPLATES, SLOT};
use super::super::template::{Step, Template, Templates};
use super::values::Values;
use crate::bits::Cursor;
use crate::error::{Damage, damage};
use crate::kernel::records::scan::{Vector, padded};

/// Makes `out` the templates of `spelling`, and adds their fixed text to `values`.
pub fn parse(
    spelling: &[u8],
    columns: usize,
    values: &mut Values,
    out: &mut Templates,
) -> Result<(), Damage> {
    out.list.clear();
    out.steps.clear();
    let mut input = Cursor::new(spelling);
    let mut first_step = 0;
    loop {
        let start = values.text.len();
        let mark = fixed_text(&mut input, values)?;
        let fixed = values.since(start);
        if mark == SLOT {
            let column = input.size("a slot's column", columns)?;
            if column == columns || out.steps.len() == MAX_STEPS {
                return Err(damage!("slot {} is out of range", out.steps.len()));
            }
            out.steps.push(Step { fixed, column: column as u32 });
            continue;
        }
        if out.list.len() == MAX_TEMPLATES {
            return Err(damage!("there are over {MAX_TEMPLATES} templates"));
        }
        let steps = first_step..out.steps.len() as u32;
        first_step = steps.end;
        out.list.push(Template { steps, tail: fixed });
        if input.rest().is_empty() {
            return Ok(());
        }
    }
}

/// Moves fixed text from `input` to `values`, and returns the [`SLOT`] or the [`END`] after it.
#[inline(always)]
fn fixed_text(input: &mut Cursor, values: &mut Values) -> Result<u8, Damage> {
    loop {
        // The zeros past the end stop the search too.
        let marks = |at| Vector::new(&padded(input.rest(), at)).within(SLOT, ESCAPE).bits();
        let mut len = 0;
        while marks(len) == 0 {
            len += 16;
        }
        len += marks(len).trailing_zeros() as usize;
        values.append(input.take(len)?)?;
        match input.byte()? {
            mark @ (SLOT | END) => return Ok(mark),
            _ => values.append(input.take(1)?)?,
        };
    }
}
