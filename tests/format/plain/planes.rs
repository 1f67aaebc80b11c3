//! "The `planes` model".

use super::{Decoder, Feature, Input, Result, require};

impl Decoder {
    pub(super) fn planes(&mut self, body: &mut Input, size: u64) -> Result<Vec<u8>> {
        let (width, transform, head_size) = (body.byte()?, body.byte()?, body.byte()?);
        require([2, 4, 8].contains(&width), "the width is unknown")?;
        require(transform <= 3, "the transform is unknown")?;
        require(head_size < width && head_size <= size, "the head is too long")?;
        let head = body.bytes(head_size)?;
        let tail = body.bytes((size - head_size) % width)?;
        self.meet(Feature::Planes { width, transform });
        if !head.is_empty() && !tail.is_empty() {
            self.meet(Feature::HeadAndTail);
        }

        let count = (size - head_size) / width;
        let mut values = vec![0u64; count as usize];
        for k in 0..width {
            for (value, byte) in values.iter_mut().zip(self.string(body, count)?) {
                *value += u64::from(byte) << (8 * k);
            }
        }

        // Bits above the width never reach lower ones, so dropping them at the end is wrapping.
        let mut elements: Vec<u64> = Vec::new();
        for (i, v) in values.into_iter().enumerate() {
            let before = |steps| if i < steps { 0 } else { elements[i - steps] };
            let d = if v % 2 == 0 { v / 2 } else { (v / 2 + 1).wrapping_neg() };
            elements.push(match transform {
                0 => v,
                1 => v / 2 + ((v % 2) << (8 * width - 1)),
                2 => before(1).wrapping_add(d),
                _ => before(2).wrapping_add(d),
            });
        }

        let mut block = head.to_vec();
        for element in elements {
            block.extend(&element.to_le_bytes()[..width as usize]);
        }
        block.extend(tail);
        Ok(block)
    }
}
