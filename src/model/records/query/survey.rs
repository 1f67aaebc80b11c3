//! What a block holds, for `huff inspect`.

use super::super::decode::Decoder;
use super::super::decode::block::Columns;
use super::super::decode::column::Head;
use super::super::predict::{Context, Mode, Predictor};
use super::version_of;
use crate::error::Damage;
use crate::kernel::Kernel;
use crate::model::ModelId;

/// No example and no fixed text is shown beyond this many bytes.
const EXAMPLE: usize = 64;

#[derive(Debug)]
pub struct Survey {
    pub rows: usize,
    pub templates: usize,
    /// In the order in which the templates first name them.
    pub columns: Vec<Column>,
}

#[derive(Debug)]
pub struct Column {
    /// What the slots of the templates call it.
    pub number: usize,
    pub values: usize,
    /// The end of the fixed text before its first slot, and the start of its middle value.
    pub after: Vec<u8>,
    pub example: Vec<u8>,
    /// `text`, `numbers` or `dictionary`.
    pub coding: &'static str,
    /// The rest of its coding in words, such as `16 entries, predicted from column 3`.
    pub details: String,
    /// Its share of the body, from 0 to 1. Strings that share a pool are charged by their length.
    pub share: f32,
}

/// Restores the columns in the `body` of a block of `len` bytes, and describes them. `model` is 8 or 10.
pub fn survey(model: ModelId, body: &[u8], len: usize) -> Result<Survey, Damage> {
    let mut decoder = Decoder::default();
    let mut block = Columns::new(Kernel::current(), version_of(model), body, len, &mut decoder)?;
    block.decode_all()?;
    let Columns { layout, reader, cells, entries, lookups, .. } = &block;
    let mut places = vec![0; layout.columns()];
    let mut first_steps = Vec::new();
    for step in &layout.templates.steps {
        if places[step.column as usize] == 0 {
            first_steps.push(step);
            places[step.column as usize] = first_steps.len();
        }
    }
    let text = reader.scratch.values.view();
    let columns = first_steps.into_iter().map(|step| {
        let number = step.column as usize;
        let (span, fixed) = (layout.span(number), text.of(step.fixed));
        let example = text.of(lookups[number].value(cells[span.start + span.len() / 2], entries));
        Column {
            number,
            values: span.len(),
            after: fixed[fixed.len().saturating_sub(EXAMPLE)..].to_vec(),
            example: example[..example.len().min(EXAMPLE)].to_vec(),
            coding: match block.head(number) {
                Head::Text => "text",
                Head::Numbers(_) => "numbers",
                Head::Dictionary { .. } => "dictionary",
            },
            details: details(block.head(number), &places),
            share: size(&block, number) / body.len() as f32,
        }
    });
    Ok(Survey { rows: layout.rows.len(), templates: layout.templates.list.len(), columns: columns.collect() })
}

/// About how many bytes of the body a decoded `column` takes.
fn size(block: &Columns, column: usize) -> f32 {
    let [start, end] = [column, column + 1].map(|column| block.starts[column].expect("all were decoded"));
    let (all, [plan, classes, text]) = (block.reader.source.end(), block.reader.source.shared_sizes);
    let part = |len: usize, of: usize, size: usize| len as f32 / of.max(1) as f32 * size as f32;
    part(end.plan - start.plan, all.plan, plan)
        + part(end.class_pool - start.class_pool, all.class_pool, classes)
        + part(end.text_pool - start.text_pool, all.text_pool, text)
        + (end.extra_bits - start.extra_bits) as f32 / 8.0
        + (end.strings - start.strings) as f32
}

/// `places` has the number under which each column is shown.
fn details(head: &Head, places: &[usize]) -> String {
    let counted =
        |count: usize, one: &str, many: &str| format!("{count} {}", if count == 1 { one } else { many });
    let mut words = Vec::new();
    match head {
        Head::Dictionary { entries, .. } => words.push(counted(entries.len(), "entry", "entries")),
        Head::Numbers(numbers) if !numbers.exceptions.is_empty() => {
            words.push(counted(numbers.exceptions.len(), "exception", "exceptions"));
        }
        _ => {}
    }
    if let Some(Predictor { mode, contexts, .. }) = head.predictor() {
        let name = |context: &Context| match *context {
            Context::Previous => "the value before".to_string(),
            Context::Template => "the template".to_string(),
            Context::Column(column) => format!("column {}", places[column as usize]),
        };
        match mode {
            Mode::Difference | Mode::Step => words.push("differences".into()),
            Mode::Rank | Mode::Recent if contexts.is_empty() => words.push("repeats".into()),
            _ => {}
        }
        if *mode != Mode::Plain && !contexts.is_empty() {
            words.push(format!(
                "predicted from {}",
                contexts.iter().map(name).collect::<Vec<_>>().join(" and ")
            ));
        }
    }
    words.join(", ")
}
