//! Taking a body apart for `huff inspect`, without decoding it.

use super::brief;
use super::calls::Filter;
use super::symbols::Form;
use crate::bits::Cursor;
use crate::error::Damage;
use crate::kernel::matches::copy::Batch;
use crate::model::{Outline, parts, strings};
use crate::section;

pub fn outline(mut body: Cursor<'_>, len: usize) -> Result<Outline<'_>, Damage> {
    let (filter, low_bits) = match Form::from_number(body.varint()?)? {
        Form::Full { filter, low_bits } => (filter, low_bits),
        Form::Brief(count) => {
            let literals = brief::read(&mut body, len, &mut Batch::of(count))?;
            let strings = vec![("literals".into(), section::parse_string(&mut body, literals)?)];
            return Ok(Outline { settings: format!("{count} sequences in fixed codes"), strings });
        }
    };
    let mut strings = Vec::new();
    for name in
        ["tokens", "classes", "lows", "literals"].into_iter().filter(|&name| name != "lows" || low_bits > 0)
    {
        strings.extend(parts::parse(&mut body, len, name)?);
    }
    for name in ["runs", "lengths", "rests", "modes"] {
        strings.push((name.into(), strings::parse_sized(&mut body, len)?));
    }
    if strings.last().is_some_and(|(_, modes)| !modes.is_empty()) {
        strings.push(("differences".into(), strings::parse_sized(&mut body, len)?));
    }
    let calls = match filter {
        Filter::None => "",
        Filter::X86 => "x86 calls, ",
        Filter::Arm64 => "ARM64 calls, ",
    };
    Ok(Outline { settings: format!("{calls}{} bytes of distance bits", body.rest().len()), strings })
}
