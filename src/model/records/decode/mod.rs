//! Restoring a block: the templates, then every column in bulk, then one walk along the rows.

mod apart;
pub(super) mod block;
pub(super) mod column;
pub(super) mod forms;
mod integers;
pub(super) mod join;
mod print;
mod source;
mod templates;
mod values;

pub use apart::{Decoded, with_columns};
pub use block::Decoder;

use super::Version;
use crate::bits::Cursor;
use crate::buffer::Buffer;
use crate::error::Damage;
use crate::kernel::Kernel;
use block::Columns;

/// Makes `out` the `len` bytes that `body` stands for.
pub fn decode(
    kernel: Kernel,
    body: Cursor,
    len: usize,
    decoder: &mut Decoder,
    out: &mut Buffer,
) -> Result<(), Damage> {
    restore(Columns::new(kernel, Version::Current, body.rest(), len, decoder)?, len, out)
}

/// The same for a block of version 2.
pub fn decode_released(
    kernel: Kernel,
    body: Cursor,
    len: usize,
    decoder: &mut Decoder,
    out: &mut Buffer,
) -> Result<(), Damage> {
    restore(Columns::new(kernel, Version::Released, body.rest(), len, decoder)?, len, out)
}

fn restore(mut columns: Columns, len: usize, out: &mut Buffer) -> Result<(), Damage> {
    columns.decode_all()?;
    out.clear();
    let mut next = columns.layout.starts.clone();
    let rows = columns.layout.rows;
    if columns.join(rows, &mut next, len, out)? == len { Ok(()) } else { Err(join::misfit()) }
}
