//! Reading the text of the shapes.

use super::super::layout::{END, MAX_SHAPES, MAX_STEPS, SLOT};
use super::values::Values;
use crate::bits::Cursor;
use crate::error::{Damage, damage};
use crate::kernel::records::join::{Shape, Shapes, Step};
use crate::kernel::records::scan::{Vector, padded};

/// Makes `out` the shapes of `spelling`, and adds their glue to `values`.
pub fn parse(spelling: &[u8], columns: usize, values: &mut Values, out: &mut Shapes) -> Result<(), Damage> {
    out.shapes.clear();
    out.steps.clear();
    let (mut input, mut glue, mut first) = (Cursor::new(spelling), values.text.len(), 0);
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
                out.steps.push(Step { glue: values.since(glue), column: column as u32 });
            }
            END => {
                if out.shapes.len() == MAX_SHAPES {
                    return Err(damage!("there are over {MAX_SHAPES} shapes"));
                }
                let end = out.steps.len() as u32;
                out.shapes
                    .push(Shape { steps: std::mem::replace(&mut first, end)..end, tail: values.since(glue) });
                if input.rest().is_empty() {
                    return Ok(());
                }
            }
            _ => {
                values.append(input.take(1)?)?;
                continue;
            }
        }
        glue = values.text.len();
    }
}
