//! Reading the text of the templates.

use super::super::layout::{END, MAX_STEPS, MAX_TEMPLATES, SLOT};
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
    let (mut input, mut fixed, mut first) = (Cursor::new(spelling), values.text.len(), 0);
    loop {
        // The zeros past the end stop the search too.
        let marks = |at| Vector::new(&padded(input.rest(), at)).within(0, 2).bits();
        let mut len = 0;
        while marks(len) == 0 {
            len += 16;
        }
        values.append(input.take(len + marks(len).trailing_zeros() as usize)?)?;
        match input.byte()? {
            SLOT => {
                let column = input.size("a slot's column", columns)?;
                if column == columns || out.steps.len() == MAX_STEPS {
                    return Err(damage!("slot {} is out of range", out.steps.len()));
                }
                out.steps.push(Step { fixed: values.since(fixed), column: column as u32 });
            }
            END => {
                if out.list.len() == MAX_TEMPLATES {
                    return Err(damage!("there are over {MAX_TEMPLATES} templates"));
                }
                let end = out.steps.len() as u32;
                out.list.push(Template {
                    steps: std::mem::replace(&mut first, end)..end,
                    tail: values.since(fixed),
                });
                if input.rest().is_empty() {
                    return Ok(());
                }
            }
            _ => {
                values.append(input.take(1)?)?;
                continue;
            }
        }
        fixed = values.text.len();
    }
}
