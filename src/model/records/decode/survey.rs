//! What a block holds, for `huff inspect`.

use super::super::Coding;
use super::super::guess::{Guess, Key, Mode};
use super::Joiner;
use super::columns::Found;
use crate::bits::Cursor;
use crate::error::Damage;
use crate::kernel::Kernel;

/// No example and no fixed text is shown beyond this many bytes.
const EXAMPLE: usize = 64;

#[derive(Debug)]
pub struct Survey {
    pub rows: usize,
    pub shapes: usize,
    /// In the order in which the templates first name them.
    pub columns: Vec<Column>,
}

#[derive(Debug)]
pub struct Column {
    pub values: usize,
    /// The end of the fixed text before its first slot, and the start of its middle value.
    pub after: Vec<u8>,
    pub example: Vec<u8>,
    /// `text`, `numbers` or `dictionary`.
    pub coding: &'static str,
    /// The rest of its coding in words, such as `16 entries, guessed from column 3`.
    pub details: String,
    /// Its share of the body, from 0 to 1. Strings that share a pool are charged by their length.
    pub share: f32,
}

/// Restores the columns in the `body` of a block of `len` bytes, and describes them.
pub fn survey(body: &[u8], len: usize) -> Result<Survey, Damage> {
    let mut joiner = Joiner::default();
    joiner.columns(Kernel::current(), Cursor::new(body), len)?;
    let Joiner { scratch, templates, cells, rows, starts, unread, .. } = &joiner;
    let (mut places, mut firsts) = (vec![0; scratch.found.len()], Vec::new());
    for step in &templates.steps {
        if places[step.column as usize] == 0 {
            firsts.push(step);
            places[step.column as usize] = firsts.len();
        }
    }
    let columns = firsts.into_iter().map(|step| {
        let (number, fixed) = (step.column as usize, scratch.values.of(step.fixed));
        let (found, span) = (&scratch.found[number], starts[number] as usize..starts[number + 1] as usize);
        let example = scratch.values.of(cells[rows + span.start + span.len() / 2]);
        Column {
            values: span.len(),
            after: fixed[fixed.len().saturating_sub(EXAMPLE)..].to_vec(),
            example: example[..example.len().min(EXAMPLE)].to_vec(),
            coding: match found.coding {
                Coding::Lines | Coding::Sized => "text",
                Coding::Numbers => "numbers",
                Coding::Dictionary => "dictionary",
            },
            details: details(found, &places),
            share: (unread[number] - unread[number + 1]).max(0.0) / body.len() as f32,
        }
    });
    Ok(Survey { rows: *rows, shapes: templates.list.len(), columns: columns.collect() })
}

/// `places` has the number under which each column is shown.
fn details(found: &Found, places: &[usize]) -> String {
    let mut words = match found.entries.len() {
        0 => Vec::new(),
        1 => vec!["1 entry".to_string()],
        entries => vec![format!("{entries} entries")],
    };
    if let Some(Guess { mode, keys, .. }) = &found.guess {
        let name = |key: &Key| match *key {
            Key::Own => "the value before".to_string(),
            Key::Template => "the template".to_string(),
            Key::Column(column) => format!("column {}", places[column as usize]),
        };
        match mode {
            Mode::Plain => {}
            Mode::Difference | Mode::Step => words.push("differences".into()),
            Mode::Rank | Mode::Recent => words.extend(keys.is_empty().then(|| "repeats".into())),
        }
        if *mode != Mode::Plain && !keys.is_empty() {
            words.push(format!("guessed from {}", keys.iter().map(name).collect::<Vec<_>>().join(" and ")));
        }
    }
    words.join(", ")
}
