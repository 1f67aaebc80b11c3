//! `docs/format-records.md`, "Integers".

use super::{Block, Damage, Result, require, signed};

impl Block<'_> {
    pub(super) fn choices(&mut self, n: usize, m: u64, has_neighbours: bool) -> Result<Vec<u64>> {
        let choices = if m == 1 { vec![0; n] } else { self.integers(n, has_neighbours)? };
        require(choices.iter().all(|&choice| choice < m), "a choice is out of range").map(|()| choices)
    }

    pub(super) fn integers(&mut self, n: usize, has_neighbours: bool) -> Result<Vec<u64>> {
        let first = self.plan.byte()?;
        let (mode, precision) = (first % 8, first / 8 % 8);
        require(mode <= 4, "a mode is unknown")?;
        self.meet("mode", mode);
        let contexts = (0..first / 64).map(|_| self.plan.varint()).collect::<Result<Vec<u64>>>()?;
        let table_bits = if contexts.is_empty() { 1 } else { self.plan.varint()? };
        require(
            (1..=16.min(2 + u64::from(n.ilog2()))).contains(&table_bits),
            "a table's size is out of range",
        )?;
        let mut hashes = vec![0_u32; n];
        for &context in contexts.iter().filter(|&&context| context != 0) {
            require(has_neighbours, "a context is not allowed here")?;
            for (hash, part) in hashes.iter_mut().zip(self.parts(context, n)?) {
                *hash = hash.wrapping_add(part as u32).wrapping_mul(0x9E37_79B1);
            }
        }
        contexts.iter().for_each(|&context| self.meet("context", context.min(2)));

        let (mut table, mut p, mut t, mut integers) = (vec![0_u64; 1 << table_bits], 0_u64, 0, Vec::new());
        for (c, hash) in self.string(n as u64)?.into_iter().map(u64::from).zip(hashes) {
            let w = (c >> precision).saturating_sub(1);
            require(w + precision < 63, "a class is out of range")?;
            let r = ((c - (w << precision)) << w) + self.extra_bits.bits(w)?;
            self.bits_read += w;
            let own = if contexts.contains(&0) { (p as u32).wrapping_mul(0x85EB_CA6B) } else { 0 };
            let place = &mut table[hash.wrapping_add(own) as usize >> (32 - table_bits)];
            let g = if contexts.is_empty() || *place == 0 { p } else { *place - 1 };
            p = match (mode, r) {
                (0, _) => r,
                (1, _) => g.wrapping_add(signed(r)),
                (_, 0) => g,
                (2, _) => p.wrapping_add(signed(r - 1)),
                (3, 1) => t,
                (3, _) => r - 2,
                _ => u64::wrapping_sub(t, r - 1),
            };
            (*place, t) = (p.wrapping_add(1), t.max(p.wrapping_add(1)));
            integers.push(p);
        }
        Ok(integers)
    }

    /// "Predictions": the parts of `context` for the `n` values of the column that is being read.
    fn parts(&mut self, context: u64, n: usize) -> Result<Vec<u64>> {
        let rows = self.value_rows[self.ranks.len()].clone();
        if context == 1 {
            let by_row = rows.iter().map(|&row| self.rows[row]).collect();
            return Ok(if self.rows.len() == n { self.rows.clone() } else { by_row });
        }
        let k = usize::try_from(context - 2).unwrap_or(usize::MAX);
        let ranks =
            self.ranks.get(k).cloned().flatten().ok_or(Damage::Rule("a context is no earlier dictionary"))?;
        require(ranks.len() <= 16 * n, "a context has too many values")?;
        if ranks.len() == n {
            return Ok(ranks);
        }
        self.meet("context out of step", 0);
        let last = |row: usize| self.value_rows[k].partition_point(|&theirs| theirs <= row).saturating_sub(1);
        Ok(rows.into_iter().map(|row| ranks[last(row)]).collect())
    }
}
