//! `docs/format-records.md`: the body and the plan.

mod columns;
mod forms;
mod integers;

use super::{Damage, Decoder, Feature, Input, Result, require};

type Values = Vec<Vec<u8>>;

/// The fixed text around the slots, and the column of each slot.
struct Template {
    fixed: Values,
    slots: Vec<usize>,
}

/// A row's fixed text, and the values that stand between its parts.
pub type Row = (Values, Values);

/// The parts of a body, and what is known of the block so far.
struct Block<'a> {
    decoder: &'a mut Decoder,
    is_version_2: bool,
    body: Input<'a>,
    plan: Input<'a>,
    pools: [Input<'a>; 2],
    extra_bits: Input<'a>,
    bits_read: u64,
    /// How many more bytes the strings in the body may have, and the fixed text and the values.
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
    /// The text of a body of `model` 8 or 10.
    pub(super) fn records(&mut self, model: u64, input: &mut Input, size: u64) -> Result<Vec<u8>> {
        let mut block = Vec::new();
        for (fixed, values) in self.records_rows(model, input, size)? {
            for (place, text) in fixed.iter().enumerate() {
                block.extend(text);
                block.extend(values.get(place).into_iter().flatten());
            }
        }
        require(block.len() as u64 <= size, "the rows are longer than the block").map(|()| block)
    }

    /// "The body".
    pub(super) fn records_rows(&mut self, model: u64, input: &mut Input, size: u64) -> Result<Vec<Row>> {
        let is_version_2 = model == 8;
        if !is_version_2 {
            let checksum = input.little_endian(4)?;
            require(checksum == u64::from(crc32fast::hash(input.rest())), "the body's checksum is wrong")?;
        }
        let mut string_bytes = 6 * size;
        let mut shared = [const { Vec::new() }; 3];
        for string in &mut shared {
            if let length @ 1.. = input.varint()? {
                let storage = input.byte()?;
                *string = self.string_in_body(input, storage, length, &mut string_bytes)?;
            }
        }
        let length = input.varint()?;
        require(length <= size, "there are too many extra bits")?;
        let extra_bits = Input::new(input.bytes(length)?);
        let directory = if is_version_2 { Vec::new() } else { directory(input)? };
        let [plan, classes, text] = shared.each_ref().map(|string| Input::new(string));
        let l = (2 * size).min(3_145_728);
        let block = Block {
            decoder: self,
            is_version_2,
            body: Input::new(input.bytes(input.rest().len() as u64)?),
            plan,
            pools: [classes, text],
            extra_bits,
            bits_read: 0,
            string_bytes,
            value_bytes: size + l,
            rows: Vec::new(),
            value_rows: Vec::new(),
            ranks: Vec::new(),
        };
        block.decode(&directory, size, l)
    }

    fn string_in_body(
        &mut self,
        body: &mut Input,
        storage: u64,
        length: u64,
        left: &mut u64,
    ) -> Result<Vec<u8>> {
        spend(left, length)?;
        match storage {
            2 if length <= 16 << 20 => self.string(body, length),
            3 if length <= 8 << 20 => {
                let coded = body.varint()?;
                let string = self.body(7, length, body.bytes(coded)?)?;
                require(string.len() as u64 == length, "a string has another length").map(|()| string)
            }
            _ => Err(Damage::Rule("a string has no such storage")),
        }
    }
}

/// "The directory": for each entry its column, and how much of each part lies before that.
fn directory(input: &mut Input) -> Result<Vec<[u64; 6]>> {
    let (mut entries, mut entry) = (Vec::new(), [0_u64; 6]);
    for _ in 0..input.varint()? {
        let column_before = entry[0];
        for number in &mut entry {
            *number = number.saturating_add(input.varint()?);
        }
        require(entry[0] > column_before, "the directory's columns do not rise")?;
        entries.push(entry);
    }
    Ok(entries)
}

impl Block<'_> {
    fn meet(&mut self, part: &'static str, number: u64) {
        self.decoder.meet(Feature::Records(part, number));
    }

    fn string(&mut self, length: u64) -> Result<Vec<u8>> {
        if length == 0 {
            return Ok(Vec::new());
        }
        let storage = self.plan.byte()?;
        self.meet("storage", storage);
        match storage {
            0 | 1 => Ok(self.pools[storage as usize].bytes(length)?.to_vec()),
            _ => self.decoder.string_in_body(&mut self.body, storage, length, &mut self.string_bytes),
        }
    }

    fn sized_string(&mut self) -> Result<Vec<u8>> {
        let length = self.plan.varint()?;
        self.string(length)
    }

    /// What an entry of the directory must say of `column`, which is next.
    fn entry(&self, column: usize) -> [u64; 6] {
        let [classes, text] = &self.pools;
        let [plan, classes, text, strings] =
            [&self.plan, classes, text, &self.body].map(|part| part.position() as u64);
        [column as u64, plan, classes, text, self.bits_read, strings]
    }

    /// "The plan".
    fn decode(mut self, mut directory: &[[u64; 6]], size: u64, l: u64) -> Result<Vec<Row>> {
        let (r, c) = (self.plan.varint()?, self.plan.varint()?);
        require((1..=l).contains(&r) && c <= 32_768, "there are too many rows or columns")?;
        let templates = self.templates(c)?;
        self.rows = self.choices(r as usize, templates.len() as u64, false)?;
        self.value_rows = vec![Vec::new(); c as usize];
        let (mut values_left, mut fixed_left) = (l - r, size);
        for (row, &template) in self.rows.iter().enumerate() {
            let Template { fixed, slots } = &templates[template as usize];
            spend(&mut values_left, slots.len() as u64)?;
            spend(&mut fixed_left, fixed.iter().map(|text| text.len() as u64).sum())?;
            slots.iter().for_each(|&column| self.value_rows[column].push(row));
        }
        let mut columns = Vec::new();
        for column in 0..c as usize {
            require(!self.value_rows[column].is_empty(), "a column has no values")?;
            if directory.first() == Some(&self.entry(column)) {
                self.meet("directory", 0);
                directory = &directory[1..];
            }
            columns.push(self.column(self.value_rows[column].len(), size)?.into_iter());
        }
        require(directory.is_empty(), "an entry of the directory is wrong")?;
        self.extra_bits.padding()?;
        let [classes, text] = &self.pools;
        [&self.plan, classes, text, &self.extra_bits, &self.body].into_iter().try_for_each(Input::used_up)?;

        let row = |&template: &u64| {
            let Template { fixed, slots } = &templates[template as usize];
            (
                fixed.clone(),
                slots.iter().map(|&column| columns[column].next().expect("counted above")).collect(),
            )
        };
        Ok(self.rows.iter().map(row).collect())
    }

    fn templates(&mut self, c: u64) -> Result<Vec<Template>> {
        let string = self.sized_string()?;
        let mut input = Input::new(&string);
        let (mut templates, mut slots_left) = (Vec::new(), 524_288);
        while templates.is_empty() || !input.rest().is_empty() {
            let mut template = Template { fixed: vec![Vec::new()], slots: Vec::new() };
            loop {
                match input.byte()? {
                    0 => {
                        let column = input.varint()?;
                        require(column < c, "a slot names no column")?;
                        spend(&mut slots_left, 1)?;
                        template.slots.push(column as usize);
                        template.fixed.push(Vec::new());
                    }
                    1 => break,
                    byte => {
                        spend(&mut self.value_bytes, 1)?;
                        let byte = if byte == 2 { input.byte()? } else { byte };
                        template.fixed[template.slots.len()].push(byte as u8);
                    }
                }
            }
            templates.push(template);
        }
        require(templates.len() <= 65_536, "there are too many templates").map(|()| templates)
    }
}
