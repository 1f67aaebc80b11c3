//! What the columns of a block are called in its text, for `huff inspect`.

use super::json;
use super::layout::SEPARATORS;
use super::specimen::Specimen;
use super::table::Preview;
use crate::buffer::Buffer;
use crate::error::Damage;
use crate::kernel::Kernel;
use crate::model::ModelId;
use crate::model::records::Decoder;
use crate::query::lines;

/// How many rows of a block are rebuilt to see whether they are headings.
const MAX_TRIALS: usize = 256;
/// How many names are kept for a column that several fields share.
const MAX_NAMES: usize = 4;
/// How many levels of a key's path are shown, from the inside.
const MAX_LEVELS: usize = 8;
/// How many bytes of each key are shown.
const MAX_KEY: usize = 64;

/// Takes the blocks of a frame in order, since a table has its headings only once.
#[derive(Default)]
pub struct Namer {
    headings: Option<Headings>,
}

struct Headings {
    separator: u8,
    names: Vec<String>,
}

impl Headings {
    /// The last line of `text`, if it reads as the headings of the row `below`.
    fn above(text: &[u8], below: &Specimen) -> Option<Self> {
        let line = lines::last(text, 1);
        let line = line.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(line);
        SEPARATORS.into_iter().find_map(|separator| {
            let table = Preview::read(line, separator);
            let headings = Self { separator, names: table.names(table.headings()?) };
            headings.of_slots(below).map(|_| headings)
        })
    }

    /// The heading of each slot, if `row` has one slot under each.
    fn of_slots(&self, row: &Specimen) -> Option<Vec<String>> {
        let fits = self.names.len() > 1 && row.slots.len() == self.names.len();
        (fits && row.has_fields_as_slots(self.separator)).then(|| self.names.clone())
    }
}

impl Namer {
    /// The headings or keys of each column in the `body` of a block of `len` bytes. Most have one, and those
    /// of a log have none.
    pub fn name_columns(
        &mut self,
        model: ModelId,
        body: &[u8],
        len: usize,
    ) -> Result<Vec<Vec<String>>, Damage> {
        let mut decoder = Decoder::default();
        let block = &mut decoder.open_as(Kernel::current(), model, body, len)?;
        let specimens = Vec::from_iter((0..block.templates()).map(|template| Specimen::of(block, template)));
        let (mut names, mut text) = (vec![Vec::new(); block.columns()], Buffer::default());
        // For each template that has been met, whether it is a row of a table.
        let (mut is_in_table, mut trials) = (vec![None; specimens.len()], 0);
        for row in 0..block.rows().len() {
            let template = block.rows()[row] as usize;
            let specimen = &specimens[template];
            if is_in_table[template].is_none() {
                let headings = self.headings.as_ref().and_then(|headings| headings.of_slots(specimen));
                is_in_table[template] = Some(headings.is_some());
                note(&mut names, specimen, headings.unwrap_or_else(|| keys_of_slots(specimen)));
            }
            if let Some(&below) = block.rows().get(row + 1)
                && is_in_table[template] == Some(false)
                && trials < MAX_TRIALS
            {
                trials += 1;
                text.clear();
                block.write_text(row..row + 1, &mut text)?;
                if let Some(headings) = Headings::above(&text, &specimens[below as usize]) {
                    self.headings = Some(headings);
                    is_in_table[below as usize] = None;
                }
            }
        }
        Ok(names)
    }
}

fn note(names: &mut [Vec<String>], specimen: &Specimen, of_slots: Vec<String>) {
    for (&(_, column), name) in specimen.slots.iter().zip(of_slots) {
        if !name.is_empty() && names[column].len() < MAX_NAMES && !names[column].contains(&name) {
            names[column].push(name);
        }
    }
}

/// The keys that lead to each slot, such as `http.status`. A row of indented JSON may start inside objects
/// that it does not show, and text that is no JSON has no keys.
fn keys_of_slots(specimen: &Specimen) -> Vec<String> {
    let (text, mut at) = (&specimen.text, 0);
    let (mut outer, mut key, mut paths) = (Vec::<&[u8]>::new(), &b""[..], Vec::new());
    while at < text.len() {
        let string_end = (text[at] == b'"').then(|| json::string_end(text, at + 1)).flatten();
        let token = at..string_end.unwrap_or(at + 1);
        for _ in specimen.slots_in(&token) {
            let inner = outer[outer.len().saturating_sub(MAX_LEVELS)..].iter().chain([&key]);
            let levels = Vec::from_iter(inner.copied().filter(|level| !level.is_empty()));
            paths.push(String::from_utf8_lossy(&levels.join(&b'.')).into_owned());
        }
        match text[token.clone()] {
            [b'{'] => outer.push(std::mem::take(&mut key)),
            [b'}'] => key = outer.pop().unwrap_or_default(),
            [b'"', _, .., b'"'] if text[token.end..].trim_ascii_start().starts_with(b":") => {
                let spelled = &text[at + 1..(token.end - 1).min(at + 1 + MAX_KEY)];
                key = if specimen.slots_in(&token).is_empty() { spelled } else { b"*" };
            }
            _ => {}
        }
        at = token.end;
    }
    paths
}
