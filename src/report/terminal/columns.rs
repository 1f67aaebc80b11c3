//! The columns of a `records` block.

use unicode_width::UnicodeWidthStr;

use super::grid::{Align, grid};
use super::{Ink, Paint};
use crate::report::container::NamedColumn;
use crate::report::label;

/// A line for each of the `top` columns that take most room, in their order.
pub fn columns(columns: &[NamedColumn], top: usize, paint: Paint) -> String {
    let mut shown: Vec<(usize, &NamedColumn)> = (1..).zip(columns).collect();
    shown.sort_by(|a, b| b.1.facts.share.total_cmp(&a.1.facts.share));
    let hidden = shown.split_off(top.min(shown.len()));
    shown.sort_by_key(|(number, _)| *number);
    // Where there are no headings or keys, the text before a slot says most about it.
    let has_names = columns.iter().any(|column| !column.names.is_empty());
    let row = |&(number, NamedColumn { names, facts: column }): &(usize, &NamedColumn)| {
        let comma = if column.details.is_empty() { "" } else { ", " };
        vec![
            number.to_string(),
            percent(column.share),
            match &names[..] {
                [] => format!("{}{}", if has_names { "after " } else { "" }, cut(&column.after, 14, true)),
                _ => cut(names.join(", ").as_bytes(), 24, false),
            },
            cut(&column.example, 20, false),
            format!("{}{comma}{}", column.coding, column.details),
        ]
    };
    let headings = [
        ("column", Align::Right, Ink::Plain),
        ("share", Align::Right, Ink::Plain),
        if has_names { ("name", Align::Left, Ink::Strong) } else { ("after", Align::Right, Ink::Faint) },
        ("example", Align::Left, Ink::Codeword),
        ("coding", Align::Left, Ink::Plain),
    ];
    let mut text = grid(&headings, &shown.iter().map(row).collect::<Vec<_>>(), paint);
    if !hidden.is_empty() {
        let share = percent(hidden.iter().map(|(_, column)| column.facts.share).sum());
        text += &format!("… and {} more, with {share}\n", hidden.len());
    }
    let templates = 1.0 - columns.iter().map(|column| column.facts.share).sum::<f32>();
    text + &format!("The templates take {}.\n", percent(templates.max(0.0)))
}

fn percent(share: f32) -> String {
    format!("{:.1}%", 100.0 * share)
}

/// `bytes` as visible characters in at most `width` columns: their end if `from_start` is cut, else their start.
fn cut(bytes: &[u8], width: usize, from_start: bool) -> String {
    let mut text = label::escape(bytes).replace("\\\"", "\"");
    if text.width() <= width {
        return text;
    }
    while text.width() >= width {
        text.remove(if from_start { 0 } else { text.char_indices().last().map_or(0, |(at, _)| at) });
    }
    if from_start { format!("…{text}") } else { text + "…" }
}
