//! "Model 7: `matches`", in `docs/format-matches.md`.

use super::matches_parts::Parts;
use super::{Decoder, Feature, Input, Result, matches_calls, require};

impl Decoder {
    pub(super) fn matches(&mut self, body: &mut Input, size: u64) -> Result<Vec<u8>> {
        let form = body.varint()?;
        if form % 2 == 1 {
            return self.brief_form(body, size, form / 2);
        }
        let (filter, k) = (form / 2 % 3, form / 6);
        require(k <= 8, "a distance has too many low bits")?;
        let mut block = self.full_form(body, size, k)?;
        self.meet(Feature::Matches(["no filter", "x86", "arm64"][filter as usize]));
        match filter {
            1 => matches_calls::undo_x86(&mut block),
            2 => matches_calls::undo_arm64(&mut block),
            _ => {}
        }
        Ok(block)
    }

    fn brief_form(&mut self, body: &mut Input, size: u64, count: u64) -> Result<Vec<u8>> {
        self.meet(Feature::Matches("brief"));
        require(count <= 256, "the brief form has too many sequences")?;
        let (mut sequences, mut p, mut matched) = (Vec::new(), 0_u64, 0);
        for _ in 0..count {
            let run = (body.gamma()? - 1).saturating_mul(2).saturating_add(body.bits(1)?);
            let length = (body.gamma()? - 1).saturating_mul(4).saturating_add(body.bits(2)? + 2);
            p = p.saturating_add(run);
            require(p > 0 && p.saturating_add(length) <= size, "a match lies outside the block")?;
            let (w, u) = (p.ilog2(), 2_u64.pow(p.ilog2() + 1) - p);
            let x = body.bits(w.into())?;
            sequences.push((run, length, if x < u { x + 1 } else { 2 * x + body.bit()? - u + 1 }));
            (p, matched) = (p + length, matched + length);
        }
        body.padding()?;
        let literals = self.string(body, size - matched)?;
        let (mut literals, mut block) = (Input::new(&literals), Vec::new());
        for (run, length, distance) in sequences {
            block.extend(literals.bytes(run)?);
            copy(&mut block, length, distance)?;
        }
        block.extend(literals.rest());
        Ok(block)
    }

    fn full_form(&mut self, body: &mut Input, size: u64, k: u64) -> Result<Vec<u8>> {
        let allowed = &mut (6 * size);
        let mut tokens = self.splittable(body, allowed, "split tokens")?;
        let mut classes = self.splittable(body, allowed, "split classes")?;
        let mut lows =
            if k > 0 { self.splittable(body, allowed, "split lows")? } else { Parts::whole(vec![]) };
        let mut literals = self.splittable(body, allowed, "split literals")?;
        let mut sized = || self.sized(body, allowed);
        let [mut runs, mut lengths, mut rests] = [sized()?, sized()?, sized()?].map(Parts::whole);
        let modes = sized()?;
        let mut differences = Parts::whole(if modes.is_empty() { vec![] } else { sized()? });
        let count = tokens.len();
        require(modes.is_empty() || modes.len() == count.div_ceil(256), "the modes are miscounted")?;
        require(modes.iter().all(|&mode| mode <= 1), "a mode is unknown")?;

        let (mut block, mut recent, mut t) = (Vec::<u8>::new(), vec![1; 8], 0);
        let back = |block: &[u8], distance: u64| {
            block.len().checked_sub(distance as usize).map_or(0, |place| block[place])
        };
        let mut sequences = Vec::new();
        for first in (0..count).step_by(256) {
            for _ in first..count.min(first + 256) {
                t = tokens.take(t)?;
                sequences.push((t, u64::from(t / 32), u64::from(2 + t % 32)));
            }
            for (_, run, _) in sequences[first..].iter_mut().filter(|(_, run, _)| *run == 7) {
                *run += self.extra_with_rests(&mut runs, &mut rests)?;
            }
            for (_, _, length) in sequences[first..].iter_mut().filter(|(_, _, length)| *length == 33) {
                *length += self.extra_with_rests(&mut lengths, &mut rests)?;
            }
        }
        for (i, (t, run, length)) in sequences.into_iter().enumerate() {
            require(block.len() as u64 + run + length <= size, "a sequence goes past the end of the block")?;
            for _ in 0..run {
                block.push(if modes.get(i / 256) == Some(&1) {
                    self.meet(Feature::Matches("differences"));
                    differences.take(0)?.wrapping_add(back(&block, recent[0]))
                } else {
                    literals.take(back(&block, 1))?
                });
            }

            let c = classes.take(t)?;
            require(c < 100, "a class is unknown")?;
            let distance = if c < 8 {
                recent[usize::from(c)]
            } else {
                let n = u64::from(c - 8);
                let w = (n / 4).saturating_sub(1);
                let high = (n - 4 * w) * 2_u64.pow(w as u32) + body.bits(w)?;
                1 + high * 2_u64.pow(k as u32) + if k > 0 { u64::from(lows.take(c)?) } else { 0 }
            };
            self.meet(Feature::Matches(if c < 8 {
                "recent"
            } else {
                ["no lows", "lows"][usize::from(k > 0)]
            }));
            if c != 0 {
                recent.insert(0, distance);
                recent.pop();
            }
            copy(&mut block, length, distance)?;
        }
        while (block.len() as u64) < size {
            block.push(literals.take(back(&block, 1))?);
        }

        let strings = [classes, lows, literals, runs, lengths, rests, differences];
        require(strings.iter().all(|string| string.len() == 0), "a string is not used up")?;
        body.padding().map(|()| block)
    }

    fn extra_with_rests(&mut self, string: &mut Parts, rests: &mut Parts) -> Result<u64> {
        let (name, extra) = match string.number()? {
            e @ ..224 => ("small extra", e),
            255 => ("huge extra", rests.number()? + 256 * rests.number()? + 65_536 * rests.number()?),
            e => ("large extra", 224 + 256 * (e - 224) + rests.number()?),
        };
        self.meet(Feature::Matches(name));
        Ok(extra)
    }
}

fn copy(block: &mut Vec<u8>, length: u64, distance: u64) -> Result<()> {
    require(distance <= block.len() as u64, "a distance reaches before the block")?;
    for _ in 0..length {
        block.push(block[block.len() - distance as usize]);
    }
    Ok(())
}
