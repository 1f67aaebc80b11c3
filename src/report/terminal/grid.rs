//! Columns that line up, also with wide characters and colour.

use unicode_width::UnicodeWidthStr;

use super::{Ink, Paint};

#[derive(Clone, Copy)]
pub enum Align {
    Left,
    Right,
}

/// A heading, and how the cells below it look.
pub type Column<'a> = (&'a str, Align, Ink);

pub fn grid(columns: &[Column], rows: &[Vec<String>], paint: Paint) -> String {
    let headings = columns.iter().map(|(heading, ..)| heading.to_string()).collect();
    let lines = || std::iter::once(&headings).chain(rows);
    let widths: Vec<usize> =
        (0..columns.len()).map(|k| lines().map(|row| row[k].width()).max().unwrap_or(0)).collect();
    let mut text = String::new();
    for (number, row) in lines().enumerate() {
        let mut line = String::new();
        for ((cell, &(_, align, ink)), width) in row.iter().zip(columns).zip(&widths) {
            let padding = " ".repeat(width - cell.width());
            let cell = paint.with(if number == 0 { Ink::Faint } else { ink }, cell);
            line += &match align {
                Align::Left => format!("{cell}{padding}  "),
                Align::Right => format!("{padding}{cell}  "),
            };
        }
        text += line.trim_end();
        text.push('\n');
    }
    text
}
