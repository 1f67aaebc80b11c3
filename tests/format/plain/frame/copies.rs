//! "Far copies" and "Bases".

use super::{Checksum, Decoder, Feature, Frame, Input, Result, require, since};

/// A copy's Gap, Length and Distance.
type FarCopy = [u64; 3];

impl Decoder {
    /// Reads what follows the Flags of the frame with a base that starts at `opening`, and returns the base.
    pub(super) fn base(&mut self, input: &mut Input, opening: &Input) -> Result<Vec<u8>> {
        let (size, digest) = (input.little_endian(8)?, input.bytes(32)?);
        let expected = crc32fast::hash(since(opening, input));
        Checksum::read(input)?.must_be(expected)?;
        let is_right = size == self.base.len() as u64 && digest == blake3::hash(&self.base).as_bytes();
        let has_no_blocks = input.rest().first() == Some(&0);
        require(is_right || has_no_blocks, "the base is the wrong one")?;
        Ok(self.base.clone())
    }

    /// The copies in the `list`, less its checksum, of a block of `size` bytes.
    pub(super) fn list(&mut self, list: &[u8], version: u8, size: u64) -> Result<Vec<FarCopy>> {
        let list = &mut Input::new(list);
        if version == 2 {
            return self.list_of_version_2(list);
        }
        let count = list.varint()?;
        require(count <= size / 8, "there are too many copies")?;
        let gaps = self.copy_numbers(list, count)?;
        let lengths = self.copy_numbers(list, count)?;
        let codes = self.copy_numbers(list, count)?;
        list.used_up()?;

        let (mut copies, mut last, mut second) = (Vec::new(), 0_u64, 0);
        for ((gap, length), code) in gaps.into_iter().zip(lengths).zip(codes) {
            let (distance, name) = match code {
                0 => (Some(last), "same distance"),
                1 => (Some(second), "second distance"),
                _ if code % 2 == 0 => (last.checked_add(code / 2), "longer distance"),
                _ => (last.checked_sub(code / 2), "shorter distance"),
            };
            self.meet(Feature::Framing(name));
            let distance = distance.unwrap_or(0);
            if distance != last {
                (last, second) = (distance, last);
            }
            copies.push([gap, length.saturating_add(8), distance]);
        }
        Ok(copies)
    }

    fn copy_numbers(&mut self, list: &mut Input, count: u64) -> Result<Vec<u64>> {
        let firsts = self.string(list, count)?;
        let later_count = list.varint()?;
        require(later_count <= 9 * count, "there are too many later bytes")?;
        let mut laters = self.string(list, later_count)?.into_iter();
        let mut numbers = Vec::new();
        for first in firsts {
            let mut spelling = vec![first];
            while spelling[spelling.len() - 1] >= 128
                && let Some(later) = laters.next()
            {
                spelling.push(later);
            }
            numbers.push(Input::new(&spelling).varint()?);
        }
        require(laters.next().is_none(), "later bytes are left over")?;
        Ok(numbers)
    }

    fn list_of_version_2(&mut self, list: &mut Input) -> Result<Vec<FarCopy>> {
        let (mut copies, mut distance) = (Vec::new(), 0);
        while !list.rest().is_empty() {
            let (gap, length) = (list.varint()?, list.varint()?.saturating_add(32));
            match list.varint()? {
                0 => self.meet(Feature::Framing("same distance")),
                new => distance = new,
            }
            copies.push([gap, length, distance]);
        }
        Ok(copies)
    }

    /// Extends the content of `frame` to `end` bytes, by a block's `own` bytes and its `copies`.
    pub(super) fn copies(
        &mut self,
        copies: &[FarCopy],
        own: &[u8],
        end: u64,
        frame: &mut Frame,
    ) -> Result<()> {
        let Frame { flags, base, content, .. } = frame;
        let w = *flags / 2 % 32;
        let window = if w < 10 { 0 } else { 1 << w };
        let own = &mut Input::new(own);
        for &[gap, length, distance] in copies {
            content.extend(own.bytes(gap)?);
            let so_far = content.len() as u64;
            require(length <= end.saturating_sub(so_far), "a copy runs past its block")?;
            if distance > so_far {
                let back = distance - so_far;
                require(length <= back && back <= base.len() as u64, "a copy is not within the base")?;
                self.meet(Feature::Framing("copy from the base"));
                content.extend(&base[base.len() - back as usize..][..length as usize]);
            } else {
                require(length <= distance && distance <= window, "a distance is out of range")?;
                self.meet(Feature::Framing("far copy"));
                let from = (so_far - distance) as usize;
                content.extend_from_within(from..from + length as usize);
            }
        }
        content.extend(own.rest());
        require(content.len() as u64 == end, "the copies do not give their block's size")
    }
}
