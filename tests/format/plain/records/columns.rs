//! `docs/format-records.md`, "Columns".

use std::collections::BTreeMap;

use super::forms::forms;
use super::{Block, Damage, Input, Result, Values, require, signed, spend};

/// Values by their places.
type Exceptions = BTreeMap<usize, Vec<u8>>;

impl Block<'_> {
    fn coding(&mut self) -> Result<u64> {
        let coding = self.plan.byte()?;
        self.meet("coding", coding);
        require(coding <= if self.is_version_2 { 3 } else { 5 }, "a coding is unknown").map(|()| coding)
    }

    pub(super) fn column(&mut self, n: usize, mut size: u64) -> Result<Values> {
        let coding = self.coding()?;
        if coding != 3 {
            let values = self.values(coding, n, true)?;
            self.ranks.push(None);
            return Ok(values);
        }
        let (e, coding) = (self.plan.varint()?, self.coding()?);
        require((1..=n as u64).contains(&e), "a dictionary's size is out of range")?;
        let entries = self.values(coding, e as usize, false)?;
        let ranks = self.choices(n, e, true)?;
        let entry = |&rank: &u64| {
            let entry = &entries[rank as usize];
            spend(&mut size, entry.len() as u64).map(|()| entry.clone())
        };
        let values = ranks.iter().map(entry).collect();
        self.ranks.push(Some(ranks));
        values
    }

    fn values(&mut self, mut coding: u64, n: usize, has_neighbours: bool) -> Result<Values> {
        let mut exceptions = Exceptions::new();
        if coding == 5 {
            exceptions = self.exceptions(n)?;
            coding = self.coding()?;
        }
        let mut values = match coding {
            2 | 4 => self.numbers(coding, n, has_neighbours, &exceptions)?,
            _ => self.text(coding, n)?,
        };
        exceptions.into_iter().for_each(|(place, value)| values[place] = value);
        Ok(values)
    }

    fn exceptions(&mut self, n: usize) -> Result<Exceptions> {
        let x = self.plan.varint()?;
        require((1..=n as u64).contains(&x), "the number of exceptions is out of range")?;
        let (mut places, mut next) = (Vec::new(), 0_u64);
        for gap in self.integers(x as usize, false)? {
            let place = next.saturating_add(gap);
            require(place < n as u64, "an exception has no place")?;
            places.push(place as usize);
            next = place + 1;
        }
        let coding = self.coding()?;
        Ok(places.into_iter().zip(self.text(coding, x as usize)?).collect())
    }

    fn text(&mut self, coding: u64, n: usize) -> Result<Values> {
        match coding {
            0 => {
                let string = self.sized_string()?;
                spend(&mut self.value_bytes, string.len() as u64)?;
                let mut lines: Values = string.split(|&byte| byte == b'\n').map(<[u8]>::to_vec).collect();
                let after_last = lines.pop();
                require(after_last == Some(Vec::new()) && lines.len() == n, "the lines do not fit")
                    .map(|()| lines)
            }
            1 => {
                let lengths = self.integers(n, false)?;
                lengths.iter().try_for_each(|&length| spend(&mut self.value_bytes, length))?;
                let string = self.string(lengths.iter().sum())?;
                let mut input = Input::new(&string);
                lengths.iter().map(|&length| Ok(input.bytes(length)?.to_vec())).collect()
            }
            _ => Err(Damage::Rule("a coding is out of place")),
        }
    }

    fn numbers(
        &mut self,
        coding: u64,
        n: usize,
        has_neighbours: bool,
        exceptions: &Exceptions,
    ) -> Result<Values> {
        let forms = forms(&self.sized_string()?, n)?;
        let chosen = self.choices(n, forms.len() as u64, false)?;
        let (b, s) = (self.plan.varint()?, self.plan.varint()?);
        let xs = self.integers(n, has_neighbours)?;
        let ys = if coding == 4 { self.integers(n, false)? } else { vec![0; n] };
        let mut values = vec![Vec::new(); n];
        for place in (0..n).filter(|place| !exceptions.contains_key(place)) {
            let number = signed(b).wrapping_add(s.wrapping_mul(xs[place])).wrapping_add(ys[place]);
            values[place] = forms[chosen[place] as usize].print(number as i64);
            spend(&mut self.value_bytes, values[place].len() as u64)?;
        }
        Ok(values)
    }
}
