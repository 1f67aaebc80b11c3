//! One row of a spreadsheet's text, cut into its cells.

use super::typed;

/// Stands for any run of spaces and tabs, in a table that is lined up by hand.
pub const SPACES: char = ' ';

pub struct Cell {
    /// Without its quotes, but with the spaces of a cell that has none.
    raw: String,
    pub quoted: bool,
}

/// The cells of `row`, or `None` if it ends inside quotes.
pub fn split(row: &str, delimiter: char) -> Option<Vec<Cell>> {
    let delimits = |char: char| char == delimiter || delimiter == SPACES && char.is_whitespace();
    let is_padding = |char: char| char.is_whitespace() && (delimiter == SPACES || char != delimiter);
    let (mut cells, mut rest) = (Vec::new(), row);
    loop {
        let start = rest.trim_start_matches(is_padding);
        // `="007"` is how a spreadsheet is kept from dropping zeros.
        let (quoted, after) = match start.strip_prefix('"').or(start.strip_prefix("=\"")) {
            Some(inside) => unquote(inside).map(|(text, after)| (Some(text), after))?,
            None => (None, if delimiter == SPACES { start } else { rest }),
        };
        let (plain, next) =
            after.split_once(delimits).map_or((after, None), |(plain, next)| (plain, Some(next)));
        cells.push(match quoted {
            Some(text) => Cell { raw: text + plain.trim(), quoted: true },
            None => Cell { raw: plain.into(), quoted: false },
        });
        let Some(next) = next else { return Some(cells) };
        rest = next;
    }
}

/// The text up to the closing quote, in which two quotes stand for one, and what follows it.
fn unquote(mut rest: &str) -> Option<(String, &str)> {
    let mut text = String::new();
    loop {
        let (part, after) = rest.split_once('"')?;
        text += part;
        let Some(after) = after.strip_prefix('"') else { return Some((text, after)) };
        text.push('"');
        rest = after;
    }
}

impl Cell {
    pub fn text(&self) -> &str {
        self.raw.trim()
    }

    /// The symbol in this cell, which is empty if there is none.
    pub fn symbol(&self) -> Result<Vec<u8>, String> {
        let text = if self.quoted || self.raw == " " { &self.raw } else { self.text() };
        match text.strip_prefix('\'').and_then(|text| text.strip_suffix('\'')) {
            Some(inside) if !inside.is_empty() => typed::symbol(inside, true),
            _ => typed::symbol(text, self.quoted),
        }
    }

    /// The number in this cell, with a point before its decimals and nothing between its thousands.
    pub fn number(&self, delimiter: char) -> Result<String, String> {
        let text = self.text();
        let (number, unit) = text.strip_suffix('%').map_or((text, ""), |number| (number.trim_end(), "%"));
        let grouped = |marks: &[char], point: char| {
            let (whole, fraction) = number.split_once(point).unwrap_or((number, "0"));
            let mut groups = whole.split(marks);
            let first =
                groups.next().filter(|first| (1..=3).contains(&first.len()) && !first.starts_with('0'));
            let is_grouped = first.is_some() && whole.contains(marks) && groups.all(|group| group.len() == 3);
            is_grouped.then(|| format!("{}.{fraction}{unit}", whole.replace(marks, "")))
        };
        let spaced = [' ', '\u{A0}', '\u{202F}', '\'', '’'];
        let with_point = number.replace(',', ".") + unit;
        match grouped(&[','], '.') {
            // Where commas part the cells, they do not mark decimals.
            Some(_) if delimiter != ',' && with_point.matches('.').count() == 1 => Err(format!(
                "{text:?} may have decimals or thousands; write {with_point} or {}",
                text.replace(',', "")
            )),
            Some(plain) => Ok(plain),
            None if number.contains(',') => {
                Ok(grouped(&['.'], ',').or(grouped(&spaced, ',')).unwrap_or(with_point))
            }
            None if number.matches('.').count() > 1 => Ok(grouped(&['.'], ',').unwrap_or(with_point)),
            None => Ok(grouped(&spaced, '.').unwrap_or(with_point)),
        }
    }
}
