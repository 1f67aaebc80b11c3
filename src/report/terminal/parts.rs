//! The parts of a compressed file.

use unicode_width::UnicodeWidthStr;

use super::{Ink, Paint, WIDTH, counted, tree};
use crate::formats::course::Header;
use crate::report::Figure;
use crate::report::container::{self, Part};

/// The sizes in a file of a course layout.
pub fn layout(header: &Header, paint: Paint) -> String {
    let (sizes_len, payload_len) = (header.header_len - header.tree_len, header.file_len - header.header_len);
    format!(
        "{}: {} in {}\n  sizes      {} ({})\n  tree       {}\n  codewords  {}\n",
        paint.with(Ink::Strong, &header.layout.to_string()),
        counted(header.original_len, "byte"),
        header.file_len,
        counted(sizes_len, "byte"),
        header.sizes,
        counted(header.tree_len, "byte"),
        counted(payload_len, "byte"),
    )
}

/// A line for a part of a `.huf` file. Below it comes the tree that it stores, with its number: as
/// a drawing if asked to `draw` and not too large, or else as its `top` shortest codewords.
pub fn part(part: &Part, stored: Option<(u64, &Figure)>, draw: bool, top: usize, paint: Paint) -> String {
    let sizes = |len: usize, coded_len: usize| format!("{} in {coded_len}", counted(len, "byte"));
    let (indent, name, facts) = match *part {
        Part::Frame { offset, directory, base } => {
            let kind = if directory { ": a directory" } else { "" };
            let base = base.map_or(String::new(), |base| format!(", with a base of {base}"));
            ("", "frame".into(), format!(" at offset {offset}{kind}{base}"))
        }
        Part::Index { offset, len, coded_len } => {
            ("", "index".into(), format!(" at offset {offset}: {} in {coded_len}", counted(len, "byte")))
        }
        Part::Block { block, settings, .. } => {
            let (model, sizes) = (block.model.name(), sizes(block.len, block.body_len));
            let settings = if settings.is_empty() { String::new() } else { format!(" ({settings})") };
            let far = match block.len - block.own_len {
                0 => String::new(),
                far if block.base.is_some() => format!(", and {} copied from the base", counted(far, "byte")),
                far => format!(", and {} copied from far back", counted(far, "byte")),
            };
            (
                "  ",
                format!("block {}", block.number),
                format!(" at offset {}: {sizes}, {model}{settings}{far}", block.offset),
            )
        }
        Part::Section { string, section } => {
            let (kind, lanes) = container::kind(section);
            let lanes = if lanes == 0 { String::new() } else { format!(" in {}", counted(lanes, "lane")) };
            (
                "    ",
                "section".into(),
                format!(" of {string}: {}, {kind}{lanes}", sizes(section.len, section.coded_len)),
            )
        }
    };
    let mut text = format!("{indent}{}{facts}\n", paint.with(Ink::Strong, &name));
    if let Part::Block { columns: columns @ [_, ..], .. } = *part {
        text.extend(super::columns::columns(columns, top, paint).lines().map(|line| format!("    {line}\n")));
    }
    if let Some((number, figure)) = stored {
        let deepest = figure.tree.leaves().map(|leaf| leaf.depth).max().unwrap_or(0);
        let symbols = counted(figure.tree.symbols().len(), "symbol");
        text += &format!("{indent}  tree {number}: {symbols}, {deepest} deep\n");
        let lines = if draw && figure.check_drawable().is_ok() {
            tree(figure, paint)
        } else {
            codewords(figure, top, WIDTH - indent.len() - 4, paint)
        };
        text.extend(lines.lines().map(|line| format!("{indent}    {line}\n")));
    }
    text
}

/// The `top` shortest codewords, in as many columns as fit `width`.
fn codewords(figure: &Figure, top: usize, width: usize, paint: Paint) -> String {
    let ranking = figure.ranking();
    let cells: Vec<_> =
        ranking.iter().take(top).map(|&leaf| (figure.label(leaf), figure.codeword(leaf))).collect();
    let label_width = cells.iter().map(|(label, _)| label.width()).max().unwrap_or(0);
    let code_width = cells.iter().map(|(_, codeword)| codeword.len()).max().unwrap_or(0);
    let mut text = String::new();
    for row in cells.chunks(((width + 2) / (label_width + code_width + 3)).max(1)) {
        let cell = |(label, codeword): &(String, String)| {
            let (before, after) =
                (" ".repeat(label_width - label.width()), " ".repeat(code_width - codeword.len()));
            format!("{before}{label} {}{after}  ", paint.with(Ink::Codeword, codeword))
        };
        text += row.iter().map(cell).collect::<String>().trim_end();
        text.push('\n');
    }
    if ranking.len() > top {
        text += &format!("… and {} more\n", ranking.len() - top);
    }
    text
}
