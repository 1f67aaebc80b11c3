//! `docs/format-grid.md`.

use super::{Damage, Decoder, Feature, Input, Result, require};

/// What the channels of a block share.
struct Grid {
    n: u64,
    bits: u64,
    row: i64,
    layer: i64,
}

impl Grid {
    /// `value` modulo 2^B, as a signed number.
    fn signed(&self, value: i128) -> i128 {
        value << (128 - self.bits) >> (128 - self.bits)
    }
}

impl Decoder {
    /// "The body".
    pub(super) fn grid(&mut self, body: &mut Input, size: u64) -> Result<Vec<u8>> {
        let (w, flags, c, relation) = (body.byte()?, body.byte()?, body.byte()?, body.byte()?);
        let (big_endian, ranks) = (flags & 1 == 1, flags & 2 == 2);
        require([1, 2, 3, 4, 8].contains(&w) && flags < 4, "the width or a flag is unknown")?;
        require(!ranks || w % 2 == 0, "ranks have an odd width")?;
        require((1..=64).contains(&c), "the channels are too many or too few")?;
        let reference = relation / 16;
        let dependents: Vec<u64> = (0..4).filter(|channel| relation >> channel & 1 == 1).collect();
        require(dependents.iter().chain([&reference]).all(|&channel| channel < c.min(4)), "no such channel")?;
        require(!dependents.contains(&reference), "the reference is dependent")?;
        let (head, row, layer) = (body.varint()?, body.varint()?, body.varint()?);
        require(head < w * c && head <= size, "the head is too long")?;
        let n = (size - head) / (w * c);
        require(row == 0 || (2..n).contains(&row), "the row does not fit")?;
        require(
            layer == 0 || layer >= 2 && (1..n).contains(&layer.saturating_mul(row)),
            "the layer does not fit",
        )?;
        let mut block = body.bytes(head)?.to_vec();
        let tail = body.bytes((size - head) % (w * c))?;
        let dictionary = if ranks { Some(self.grid_dictionary(body, w, size)?) } else { None };
        let used = [("width", w), ("flags", flags), ("dependents", dependents.len() as u64)];
        used.into_iter().for_each(|(part, number)| self.meet(Feature::Grid(part, number)));

        let bits = if ranks { 16 } else { 8 * w.next_power_of_two() };
        let grid = Grid { n, bits, row: row as i64, layer: (layer * row) as i64 };
        let channels = (0..c).map(|_| self.grid_channel(body, &grid)).collect::<Result<Vec<_>>>()?;
        for point in 0..n as usize {
            for (number, channel) in (0..).zip(&channels) {
                let added =
                    if dependents.contains(&number) { channels[reference as usize][point] } else { 0 };
                let mut value = (channel[point] + added).rem_euclid(1 << bits);
                if let Some(entries) = &dictionary {
                    value = *entries.get(value as usize).ok_or(Damage::Rule("a rank has no entry"))?;
                }
                let places = (0..w).map(|k| if big_endian { w - 1 - k } else { k });
                block.extend(places.map(|k| (value >> (8 * k)) as u8));
            }
        }
        block.extend(tail);
        Ok(block)
    }

    fn grid_dictionary(&mut self, body: &mut Input, w: u64, size: u64) -> Result<Vec<i128>> {
        let d = body.varint()?;
        require(d <= 65_536 && d <= size / w, "the dictionary is too long")?;
        let strings = (0..w).map(|_| self.string(body, d)).collect::<Result<Vec<_>>>()?;
        let mut sum = 0;
        let entry = |i: usize| {
            sum += strings.iter().rev().fold(0, |step, string| 256 * step + i128::from(string[i]));
            sum
        };
        Ok((0..d as usize).map(entry).collect())
    }

    /// "Predictors", after "A channel".
    fn grid_channel(&mut self, body: &mut Input, grid: &Grid) -> Result<Vec<i128>> {
        let predictors = self.string(body, grid.n.div_ceil(256))?;
        let residuals = self.grid_residuals(body, grid)?;
        let mut values: Vec<i128> = Vec::new();
        for (i, residual) in (0_i64..).zip(residuals) {
            let number = predictors[i as usize / 256];
            require(number <= 12 && (number < 5 || grid.row > 0), "the predictor is unknown or needs rows")?;
            require(number < 11 || grid.layer > 0, "the predictor needs layers")?;
            self.meet(Feature::Grid("predictor", number.into()));
            let v = |i: i64| usize::try_from(i).map_or(0, |i| values[i]);
            let a = |i: i64| v(i - grid.row);
            let base = |i: i64| match number {
                0..=4 => 0,
                5..=7 => a(i),
                8 | 9 => a(i) + grid.signed(a(i - 1) + a(i + 1) - 2 * a(i) + 2).div_euclid(4),
                10 => a(i) + grid.signed(a(i) - a(i - grid.row)).div_euclid(2),
                _ => a(i) + v(i - grid.layer) - a(i - grid.layer),
            };
            let order = [0, 1, 2, 3, 4, 0, 1, 2, 0, 1, 1, 0, 1][usize::from(number)];
            let weights: &[i128] = [&[][..], &[1], &[2, -1], &[3, -3, 1], &[4, -6, 4, -1]][order];
            let earlier: i128 =
                (1..).zip(weights).map(|(back, weight)| weight * (v(i - back) - base(i - back))).sum();
            values.push(grid.signed(residual + earlier + base(i)));
        }
        Ok(values)
    }

    /// "A channel", from the scales on.
    fn grid_residuals(&mut self, body: &mut Input, grid: &Grid) -> Result<Vec<i128>> {
        let mut scales: Vec<u64> = Vec::new();
        for step in self.string(body, 8 * grid.n.div_ceil(256))? {
            scales.push((scales.last().unwrap_or(&0) + u64::from(step)) % 256);
        }
        require(scales.iter().all(|&scale| scale <= 2 * grid.bits - 4), "a scale is too high")?;
        let context = |scale: u64| if scale <= 6 { scale.checked_sub(1) } else { Some(7 - scale % 2) };
        let low_bits = |scale: u64| scale.saturating_sub(5) / 2;
        let mut strings = Vec::new();
        for number in 0..8 {
            let runs = scales.iter().filter(|&&scale| context(scale) == Some(number)).count();
            strings.push(self.string(body, 32 * runs as u64)?.into_iter());
        }
        let groups = scales.iter().map(|&scale| low_bits(scale)).sum::<u64>().div_ceil(grid.bits);
        let words =
            (0..32 * groups).map(|_| body.little_endian(grid.bits / 8)).collect::<Result<Vec<_>>>()?;
        let lane_bit =
            |j: u64, at: u64| i128::from(words[(at / grid.bits * 32 + j) as usize] >> (at % grid.bits) & 1);
        let extra_size = body.varint()?;
        let extra = &mut Input::new(body.bytes(extra_size)?);

        let (mut residuals, mut read) = (Vec::new(), 0);
        for scale in scales {
            let k = low_bits(scale);
            self.meet(Feature::Grid("scale", scale.min(9)));
            for j in 0..32 {
                let s =
                    context(scale).and_then(|number| strings[number as usize].next()).map_or(0, u64::from);
                let mut h = i128::from(s);
                if s >= 32 {
                    let e = 4 + (s - 32) / 2;
                    require(2 + e + k <= grid.bits, "a residual is too long")?;
                    h = (i128::from(2 + s % 2) << e) + i128::from(extra.bits(e)?);
                    self.meet(Feature::Grid("extra bits with low bits", k.min(1)));
                }
                let z = (h << k) + (0..k).map(|bit| lane_bit(j, read + bit) << bit).sum::<i128>();
                residuals.push(if z % 2 == 0 { z / 2 } else { -(z + 1) / 2 });
            }
            read += k;
        }
        extra.padding()?;
        extra.used_up()?;
        Ok(residuals)
    }
}
