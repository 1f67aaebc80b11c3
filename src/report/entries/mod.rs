//! Lists of symbols, each with a weight or a codeword, as they are typed or as a spreadsheet saves them.
//!
//! Both readers return their warnings too: about what they passed over and might have been an entry.

mod cells;
mod columns;
mod lines;
mod rows;
#[cfg(test)]
mod tests;
mod typed;

use std::collections::HashMap;
use std::io::Read;

use super::figure::Decimal;
use super::{Analysis, Figure, weight};
use crate::error::damage;
use crate::formats::course::Result;
use crate::formats::course::table::TableBuilder;
use crate::formats::course::typed::{on_line, quote};
use crate::model::classic::{Alphabet, Census, End, Symbol};
use columns::{Values, is_total};
use lines::read_entries;

/// Reads a code table.
pub fn table(input: impl Read) -> Result<(Figure, Vec<String>)> {
    let mut table = TableBuilder::new();
    let add = |line, name, codeword: &str| table.add(line, lone_symbol(name), codeword);
    let warnings = read_entries(input, Values::Codewords, add)?;
    Ok((Figure::new(table.finish()), warnings))
}

/// Gives names to a list of nothing but numbers, such as `.4,.3,.3`. Any other list stays as it is.
pub fn name_weights(list: &str) -> String {
    // One kind of separator at a time: in `1 17, 2 12` the numbers 1 and 2 are symbols.
    let split = |separator| list.split(separator).map(str::trim).filter(|field| !field.is_empty()).collect();
    let is_bare = |fields: &Vec<&str>| fields.iter().all(|field| weight::parse(field).is_some());
    let Some(weights) = [',', ';', ' ', '\n'].into_iter().map(split).find(is_bare) else {
        return list.into();
    };
    let name = |k: usize| match weights.len() {
        ..=26 => char::from(b'A' + k as u8).to_string(),
        len => format!("s{:01$}", k + 1, len.ilog10() as usize + 1),
    };
    weights.iter().enumerate().map(|(k, weight)| format!("{}={weight} ", name(k))).collect()
}

/// Reads weights, and builds their code.
pub fn weights(input: impl Read) -> Result<(Analysis, Vec<String>)> {
    let mut entries: HashMap<Vec<u8>, Decimal> = HashMap::new();
    let (mut last_line, mut last_row) = (0, None);
    let mut warnings = read_entries(input, Values::Weights, |line, name, text| {
        last_row = (std::mem::replace(&mut last_line, line) != line && is_total(&name)).then(|| name.clone());
        let weight = weight::parse(text)
            .ok_or_else(|| on_line(line, format!("{} is not a weight such as 17 or 0.25", quote(text))))?;
        let twice = || on_line(line, format!("{} has two weights", quote(&String::from_utf8_lossy(&name))));
        entries.insert(name.clone(), weight).map_or(Ok(()), |_| Err(twice()))
    })?;
    if let Some(name) = last_row.filter(|name| is_sum_of_others(entries[name], &entries)) {
        entries.remove(&name);
        let name = quote(&String::from_utf8_lossy(&name));
        warnings.push(format!(
            "line {last_line}: passed over {name}, the sum of the rows above; if it is a symbol, move it up"
        ));
    }
    // The smallest alphabet that has all the names decides what the headers would cost.
    let alphabet = match entries.keys() {
        names if names.clone().all(|name| name.len() == 1) => Alphabet::Bytes,
        mut names => match names.any(|name| matches!(lone_symbol(name.clone()), Symbol::Word(_))) {
            true => Alphabet::Words,
            false => Alphabet::Utf8,
        },
    };
    let decimals = entries.values().map(|weight| weight.decimals).max().unwrap_or(0);
    let (mut census, mut total) = (Census::default(), 0_u128);
    for (name, weight) in entries {
        let units = weight.units * 10_u128.pow(decimals - weight.decimals);
        total += units;
        if total > u64::MAX.into() {
            return Err(damage!("the sum of the weights has more than 19 digits, decimals included").into());
        }
        let symbol = match alphabet {
            Alphabet::Bytes => Symbol::Byte(name[0]),
            Alphabet::Utf8 => lone_symbol(name),
            _ => Symbol::Word(name.into()),
        };
        census.add(symbol, units as u64);
    }
    Ok((Analysis::new(census.code(), alphabet, End::Count, decimals, None), warnings))
}

/// Whether `total`, which is one of `entries`, is their sum. Fractions may each have been rounded.
fn is_sum_of_others(total: Decimal, entries: &HashMap<Vec<u8>, Decimal>) -> bool {
    let decimals = entries.values().map(|weight| weight.decimals).max().unwrap_or(0);
    let units = |weight: &Decimal| weight.units * 10_u128.pow(decimals - weight.decimals);
    let sum = entries.values().map(units).fold(0, u128::saturating_add) - units(&total);
    // A spreadsheet computes with 15 digits, however many it prints.
    let rounding = if decimals > 0 { (entries.len() as u128 / 2).max(sum / 10_u128.pow(14)) } else { 0 };
    entries.len() > 1 && sum.abs_diff(units(&total)) <= rounding
}

/// A character or a stray byte if `name` is one, and else a word.
fn lone_symbol(name: Vec<u8>) -> Symbol<'static> {
    match (str::from_utf8(&name).map(str::parse), &name[..]) {
        (Ok(Ok(char)), _) => Symbol::Char(char),
        (_, &[byte]) => Symbol::Byte(byte),
        _ => Symbol::Word(name.into()),
    }
}
