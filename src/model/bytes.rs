//! The two models that are hardly any: the block as one string, and the block as it is.

use super::Outline;
use crate::bits::Cursor;
use crate::buffer::Buffer;
use crate::error::Damage;
use crate::kernel::Kernel;
use crate::section;

pub fn decode(
    kernel: Kernel,
    mut body: Cursor,
    len: usize,
    _: &mut Buffer,
    out: &mut Buffer,
) -> Result<(), Damage> {
    section::decode_string(kernel, &mut body, out.reuse(len))?;
    body.finish()
}

pub fn outline(mut body: Cursor<'_>, len: usize) -> Result<Outline<'_>, Damage> {
    let strings = vec![("bytes".into(), section::parse_string(&mut body, len)?)];
    Ok(Outline { settings: String::new(), strings })
}

pub fn decode_stored(
    _: Kernel,
    mut body: Cursor,
    len: usize,
    _: &mut Buffer,
    out: &mut Buffer,
) -> Result<(), Damage> {
    out.reuse(len).copy_from_slice(body.take(len)?);
    body.finish()
}
