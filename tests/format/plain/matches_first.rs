//! "Model 4: the first `matches`".

use super::{Decoder, Feature, Input, Result, require};

impl Decoder {
    pub(super) fn first_matches(&mut self, body: &mut Input, size: u64) -> Result<Vec<u8>> {
        let strings = self.sized_strings::<7>(body, size)?;
        let [mut literals, tokens, mut runs, mut lengths, mut classes, mut lows, mut middles] =
            strings.each_ref().map(|string| Input::new(string));

        let mut block = Vec::new();
        let mut recent = vec![1, 4, 8];
        for &t in tokens.rest() {
            let mut run = u64::from(t / 32);
            if run == 7 {
                run += self.extra(&mut runs, "runs")?;
            }
            block.extend(literals.bytes(run)?);

            let mut length = u64::from(2 + t % 32);
            if length == 33 {
                length += self.extra(&mut lengths, "lengths")?;
            }

            let c = classes.byte()?;
            let (first_of_range, distance) = match c {
                0..=2 => (c, recent.remove(c as usize)),
                3..=34 => (3, c - 2),
                35..=127 => (35, 1 + (c - 35) * 256 + lows.byte()?),
                _ => (128, 1 + (c - 128) * 65_536 + 256 * middles.byte()? + lows.byte()?),
            };
            self.meet(Feature::DistanceClassesFrom(first_of_range));
            recent.insert(0, distance);
            recent.truncate(3);

            require(distance <= block.len() as u64, "a distance reaches before the block")?;
            require(block.len() as u64 + length <= size, "a match goes past the end of the block")?;
            for _ in 0..length {
                block.push(block[block.len() - distance as usize]);
            }
        }
        block.extend(literals.rest());

        [runs, lengths, classes, lows, middles].iter().try_for_each(Input::used_up)?;
        Ok(block)
    }

    fn extra(&mut self, string: &mut Input, name: &'static str) -> Result<u64> {
        let first = string.byte()?;
        let long = first == 255;
        self.meet(Feature::Extra { name, long });
        Ok(if long { first + string.little_endian(3)? } else { first })
    }
}
