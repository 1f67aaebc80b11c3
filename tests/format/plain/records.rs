//! `docs/format-records.md`.

use super::records_forms::forms;
use super::{Damage, Decoder, Feature, Input, Result, require};

type Values = Vec<Vec<u8>>;

/// A piece of a shape.
enum Piece {
    Glue(u8),
    Slot(usize),
}

/// The parts of a body, and what is known of the block so far.
struct Block<'a> {
    decoder: &'a mut Decoder,
    body: Input<'a>,
    plan: Input<'a>,
    pools: [Input<'a>; 2],
    open_bits: Input<'a>,
    /// How many more bytes the strings in the body may have, and the glue and the values.
    string_bytes: u64,
    value_bytes: u64,
    rows: Vec<u64>,
    /// For each column, the row of each of its values.
    value_rows: Vec<Vec<usize>>,
    /// For each column so far, its ranks if it is a dictionary.
    ranks: Vec<Option<Vec<u64>>>,
}

fn signed(v: u64) -> u64 {
    if v.is_multiple_of(2) { v / 2 } else { (v / 2 + 1).wrapping_neg() }
}

fn spend(left: &mut u64, bytes: u64) -> Result<()> {
    *left = left.checked_sub(bytes).ok_or(Damage::Rule("a limit of the block is passed"))?;
    Ok(())
}

impl Decoder {
    /// "The body".
    pub(super) fn records(&mut self, input: &mut Input, size: u64) -> Result<Vec<u8>> {
        let (mut string_bytes, mut shared) = (6 * size, [const { Vec::new() }; 3]);
        for string in &mut shared {
            if let length @ 1.. = input.varint()? {
                let home = input.byte()?;
                *string = self.string_in_body(input, home, length, &mut string_bytes)?;
            }
        }
        let length = input.varint()?;
        require(length <= size, "there are too many open bits")?;
        let open_bits = Input::new(input.bytes(length)?);
        let body = Input::new(input.bytes(input.rest().len() as u64)?);
        let [plan, classes, text] = shared.each_ref().map(|string| Input::new(string));
        let l = (2 * size).min(3_145_728);
        let (pools, value_bytes, (rows, value_rows, ranks)) = ([classes, text], size + l, Default::default());
        Block {
            decoder: self,
            body,
            plan,
            pools,
            open_bits,
            string_bytes,
            value_bytes,
            rows,
            value_rows,
            ranks,
        }
        .decode(size, l)
    }

    fn string_in_body(
        &mut self,
        body: &mut Input,
        home: u64,
        length: u64,
        left: &mut u64,
    ) -> Result<Vec<u8>> {
        spend(left, length)?;
        match home {
            2 if length <= 16 << 20 => self.string(body, length),
            3 if length <= 8 << 20 => {
                let coded = body.varint()?;
                let string = self.body(7, length, body.bytes(coded)?)?;
                require(string.len() as u64 == length, "a string has another length").map(|()| string)
            }
            _ => Err(Damage::Rule("a string has no such home")),
        }
    }
}

impl Block<'_> {
    fn meet(&mut self, part: &'static str, number: u64) {
        self.decoder.meet(Feature::Records(part, number));
    }

    fn string(&mut self, length: u64) -> Result<Vec<u8>> {
        if length == 0 {
            return Ok(Vec::new());
        }
        let home = self.plan.byte()?;
        self.meet("home", home);
        match home {
            0 | 1 => Ok(self.pools[home as usize].bytes(length)?.to_vec()),
            _ => self.decoder.string_in_body(&mut self.body, home, length, &mut self.string_bytes),
        }
    }

    fn sized_string(&mut self) -> Result<Vec<u8>> {
        let length = self.plan.varint()?;
        self.string(length)
    }

    /// "The plan".
    fn decode(mut self, size: u64, l: u64) -> Result<Vec<u8>> {
        let (r, c) = (self.plan.varint()?, self.plan.varint()?);
        require((1..=l).contains(&r) && c <= 32_768, "there are too many rows or columns")?;
        let shapes = self.shapes(c)?;
        self.rows = self.choices(r as usize, shapes.len() as u64, false)?;
        self.value_rows = vec![Vec::new(); c as usize];
        let (mut items, mut glue) = (l - r, size);
        for (row, &shape) in self.rows.iter().enumerate() {
            for piece in &shapes[shape as usize] {
                match *piece {
                    Piece::Slot(column) => {
                        spend(&mut items, 1).map(|()| self.value_rows[column].push(row))?
                    }
                    Piece::Glue(_) => spend(&mut glue, 1)?,
                }
            }
        }
        let mut columns = Vec::new();
        for column in 0..c as usize {
            require(!self.value_rows[column].is_empty(), "a column has no values")?;
            columns.push(self.column(self.value_rows[column].len(), size)?.into_iter());
        }
        self.open_bits.padding()?;
        let [classes, text] = &self.pools;
        [&self.plan, classes, text, &self.open_bits, &self.body].into_iter().try_for_each(Input::used_up)?;

        let mut block = Vec::new();
        for piece in self.rows.iter().flat_map(|&shape| &shapes[shape as usize]) {
            match *piece {
                Piece::Glue(byte) => block.push(byte),
                Piece::Slot(column) => block.extend(columns[column].next().expect("counted above")),
            }
            require(block.len() as u64 <= size, "the rows are longer than the block")?;
        }
        Ok(block)
    }

    fn shapes(&mut self, c: u64) -> Result<Vec<Vec<Piece>>> {
        let string = self.sized_string()?;
        let (mut input, mut shapes, mut slots) = (Input::new(&string), Vec::new(), 524_288);
        while shapes.is_empty() || !input.rest().is_empty() {
            let mut shape = Vec::new();
            loop {
                shape.push(match input.byte()? {
                    0 => {
                        let column = input.varint()?;
                        require(column < c, "a slot names no column")?;
                        spend(&mut slots, 1).map(|()| Piece::Slot(column as usize))?
                    }
                    1 => break,
                    byte => {
                        spend(&mut self.value_bytes, 1)?;
                        Piece::Glue(if byte == 2 { input.byte()? } else { byte } as u8)
                    }
                });
            }
            shapes.push(shape);
        }
        require(shapes.len() <= 65_536, "there are too many shapes").map(|()| shapes)
    }

    /// "Columns".
    fn column(&mut self, n: usize, mut size: u64) -> Result<Values> {
        let coding = self.plan.byte()?;
        if coding != 3 {
            let values = self.values(coding, n, true)?;
            self.ranks.push(None);
            return Ok(values);
        }
        self.meet("coding", 3);
        let (e, coding) = (self.plan.varint()?, self.plan.byte()?);
        require((1..=n as u64).contains(&e), "a dictionary's size is out of range")?;
        let (entries, ranks) = (self.values(coding, e as usize, false)?, self.choices(n, e, true)?);
        let entry = |&rank: &u64| {
            let entry = &entries[rank as usize];
            spend(&mut size, entry.len() as u64).map(|()| entry.clone())
        };
        let values = ranks.iter().map(entry).collect();
        self.ranks.push(Some(ranks));
        values
    }

    fn values(&mut self, coding: u64, n: usize, with_keys: bool) -> Result<Values> {
        self.meet("coding", coding);
        match coding {
            0 => {
                let string = self.sized_string()?;
                spend(&mut self.value_bytes, string.len() as u64)?;
                let mut lines: Values = string.split(|&byte| byte == b'\n').map(<[u8]>::to_vec).collect();
                require(lines.pop() == Some(Vec::new()) && lines.len() == n, "the lines do not fit")
                    .map(|()| lines)
            }
            1 => {
                let lengths = self.integers(n, false)?;
                lengths.iter().try_for_each(|&length| spend(&mut self.value_bytes, length))?;
                let string = self.string(lengths.iter().sum())?;
                let mut input = Input::new(&string);
                lengths.iter().map(|&length| Ok(input.bytes(length)?.to_vec())).collect()
            }
            2 => {
                let forms = forms(&self.sized_string()?, n)?;
                let chosen = self.choices(n, forms.len() as u64, false)?;
                let (b, s) = (self.plan.varint()?, self.plan.varint()?);
                let xs = self.integers(n, with_keys)?;
                let value = |(&form, x): (&u64, u64)| {
                    let value = forms[form as usize].print(signed(b).wrapping_add(s.wrapping_mul(x)) as i64);
                    spend(&mut self.value_bytes, value.len() as u64).map(|()| value)
                };
                chosen.iter().zip(xs).map(value).collect()
            }
            _ => Err(Damage::Rule("a coding is unknown")),
        }
    }

    /// "Integers".
    fn choices(&mut self, n: usize, m: u64, with_keys: bool) -> Result<Vec<u64>> {
        let choices = if m == 1 { vec![0; n] } else { self.integers(n, with_keys)? };
        require(choices.iter().all(|&choice| choice < m), "a choice is out of range").map(|()| choices)
    }

    fn integers(&mut self, n: usize, with_keys: bool) -> Result<Vec<u64>> {
        let first = self.plan.byte()?;
        let (mode, precision) = (first % 8, first / 8 % 8);
        require(mode <= 4, "a mode is unknown")?;
        self.meet("mode", mode);
        let keys = (0..first / 64).map(|_| self.plan.varint()).collect::<Result<Vec<u64>>>()?;
        let table_bits = if keys.is_empty() { 1 } else { self.plan.varint()? };
        require(
            (1..=16.min(2 + u64::from(n.ilog2()))).contains(&table_bits),
            "a table's size is out of range",
        )?;
        let mut digests = vec![0_u32; n];
        for &key in keys.iter().filter(|&&key| key != 0) {
            require(with_keys, "a key is not allowed here")?;
            for (digest, part) in digests.iter_mut().zip(self.parts(key, n)?) {
                *digest = digest.wrapping_add(part as u32).wrapping_mul(0x9E37_79B1);
            }
        }
        keys.iter().for_each(|&key| self.meet("key", key.min(2)));

        let (mut table, mut p, mut t, mut integers) = (vec![0_u64; 1 << table_bits], 0_u64, 0, Vec::new());
        for (c, digest) in self.string(n as u64)?.into_iter().map(u64::from).zip(digests) {
            let w = (c >> precision).saturating_sub(1);
            require(w + precision < 63, "a class is out of range")?;
            let r = ((c - (w << precision)) << w) + self.open_bits.bits(w)?;
            let own = if keys.contains(&0) { (p as u32).wrapping_mul(0x85EB_CA6B) } else { 0 };
            let place = &mut table[digest.wrapping_add(own) as usize >> (32 - table_bits)];
            let g = if keys.is_empty() || *place == 0 { p } else { *place - 1 };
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

    /// "Guesses": the parts of `key` for the `n` values of the column that is being read.
    fn parts(&mut self, key: u64, n: usize) -> Result<Vec<u64>> {
        let rows = self.value_rows[self.ranks.len()].clone();
        if key == 1 {
            let by_row = rows.iter().map(|&row| self.rows[row]).collect();
            return Ok(if self.rows.len() == n { self.rows.clone() } else { by_row });
        }
        let k = usize::try_from(key - 2).unwrap_or(usize::MAX);
        let ranks =
            self.ranks.get(k).cloned().flatten().ok_or(Damage::Rule("a key is no earlier dictionary"))?;
        require(ranks.len() <= 16 * n, "a key has too many values")?;
        if ranks.len() == n {
            return Ok(ranks);
        }
        self.meet("key out of step", 0);
        let last = |row: usize| self.value_rows[k].partition_point(|&theirs| theirs <= row).saturating_sub(1);
        Ok(rows.into_iter().map(|row| ranks[last(row)]).collect())
    }
}
