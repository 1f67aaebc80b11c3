//! `docs/format-records.md`, "Forms".

use super::{Input, Result, require};

pub struct Form {
    literals: Vec<Vec<u8>>,
    widths: Vec<usize>,
    z: usize,
}

pub fn forms(string: &[u8], n: usize) -> Result<Vec<Form>> {
    require(string.len() <= 1 << 20, "the forms are too long")?;
    let (mut input, mut forms) = (Input::new(string), Vec::new());
    while forms.is_empty() || !input.rest().is_empty() {
        let (k, z) = (input.byte()?, input.byte()? as usize);
        let (mut literals, mut widths) = (Vec::new(), Vec::new());
        for place in 0..=k {
            let length = input.byte()?;
            literals.push(input.bytes(length)?.to_vec());
            if place < k {
                widths.push(input.byte()? as usize);
            }
        }
        require(literals.concat().len() <= 200, "the literals are too long")?;
        require(!widths.contains(&0) && widths.iter().sum::<usize>() <= 20, "a width is out of range")?;
        require(z <= if k < 2 { 0 } else { widths[widths.len() - 1] }, "too many zeros are optional")?;
        forms.push(Form { literals, widths, z });
    }
    require(forms.len() <= n, "there are too many forms").map(|()| forms)
}

impl Form {
    pub fn print(&self, number: i64) -> Vec<u8> {
        let mut digits = format!("{:01$}", number.unsigned_abs(), self.widths.iter().sum());
        let mut value = self.literals[self.widths.len()].clone();
        for (place, width) in self.widths.iter().enumerate().rev() {
            let mut run = digits.split_off(if place == 0 { 0 } else { digits.len() - width });
            if place + 1 == self.widths.len() {
                run.truncate(run.trim_end_matches('0').len().max(run.len() - self.z));
            }
            if !run.is_empty() {
                let sign: &[u8] = if place == 0 && number < 0 { b"-" } else { b"" };
                value = [&self.literals[place], sign, run.as_bytes(), &value].concat();
            }
        }
        value
    }
}
