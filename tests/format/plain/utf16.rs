//! `docs/format-utf16.md`.

use super::{Damage, Decoder, Input, Result, require};

impl Decoder {
    /// "The body".
    pub(super) fn utf16(&mut self, body: &mut Input, size: u64) -> Result<Vec<u8>> {
        let layout = body.byte()?;
        require(layout <= 3, "the layout is unknown")?;
        let mut block = body.bytes(layout / 2)?.to_vec();
        let u = (size - layout / 2) / 2;
        let tail = body.bytes((size - layout / 2) % 2)?;
        let n = body.varint()?;
        require(n <= 3 * u && n <= 8_388_608, "the narrow text is too long")?;
        let mut narrow = Vec::new();
        while (narrow.len() as u64) < n {
            narrow.extend(self.inner_block(body, n - narrow.len() as u64)?);
        }
        let narrow = &mut Input::new(&narrow);
        for _ in 0..u {
            let unit = unit(narrow)? as u16;
            block.extend(if layout % 2 == 1 { unit.to_be_bytes() } else { unit.to_le_bytes() });
        }
        narrow.used_up()?;
        block.extend(tail);
        Ok(block)
    }

    fn inner_block(&mut self, body: &mut Input, left: u64) -> Result<Vec<u8>> {
        let (model, size) = (body.byte()?, body.varint()?);
        require(model != 6 && model != 13, "this model cannot be inside")?;
        require((1..=left).contains(&size), "an inner block's size is out of range")?;
        let coded_size = if model == 1 { size } else { body.varint()? };
        require(coded_size <= size, "an inner body is too long")?;
        let block = self.body(model, size, body.bytes(coded_size)?)?;
        require(block.len() as u64 == size, "an inner block has another size")?;
        Ok(block)
    }
}

/// "Narrow text".
fn unit(narrow: &mut Input) -> Result<u64> {
    let mut ones = 0;
    while ones < 4 && narrow.bit()? == 1 {
        ones += 1;
    }
    let (more_bytes, least) = match ones {
        0 => (0, 0),
        2 => (1, 1 << 7),
        3 => (2, 1 << 11),
        _ => return Err(Damage::Rule("no unit starts so")),
    };
    let mut unit = narrow.bits(7 - ones)?;
    for _ in 0..more_bytes {
        require(narrow.bits(2)? == 0b10, "no unit goes on so")?;
        unit = unit * 64 + narrow.bits(6)?;
    }
    require(unit >= least, "a unit has a shorter spelling")?;
    Ok(unit)
}
