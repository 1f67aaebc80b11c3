//! Everything as JSON. `docs/textbook.md` lists the fields, which may be added to but never changed.
//!
//! Lists can be very long, so they are written piece by piece rather than built in memory.

use std::fmt::Write as _;
use std::io::{self, Read, Write};

use serde_json::{Value, json};

use super::container::{self, NamedColumn, Part};
use super::figure::Decimal;
use super::{Analysis, Decoding, Figure, label};
use crate::bits::BitWriter;
use crate::error::{Error, Result};
use crate::formats::course::Header;
use crate::model::classic::Symbol;
use crate::model::records::Column;
use crate::options::DecodeOptions;

/// Counts and their code, which is that of a course `file` if there is one. At most `top` symbols are listed.
pub fn analysis(out: impl Write, analysis: &Analysis, file: Option<&Header>, top: usize) -> io::Result<()> {
    let mut json = Json::new(out)?;
    if let Some(file) = file {
        json.fields([
            ("format", file.layout.to_string().into()),
            ("file_bytes", file.file_len.into()),
            ("tree_bytes", file.tree_len.into()),
        ])?;
    }
    let headers = analysis.header_bits.iter().map(|(header, bits)| (header.to_string(), *bits));
    json.fields([
        ("alphabet", analysis.alphabet.to_string().into()),
        ("total", number(analysis.total)),
        ("entropy_bits", analysis.entropy_bits.into()),
        ("payload_bits", number(analysis.payload_bits)),
        ("fixed_bits", number(analysis.fixed_bits)),
        ("raw_bits", analysis.raw_bits.map(number).into()),
        ("entropy_per_symbol", analysis.per_symbol(analysis.entropy_bits).into()),
        ("payload_per_symbol", analysis.per_symbol(analysis.payload_bits.to_f64()).into()),
        ("header_bits", headers.collect()),
    ])?;
    json.symbols(&analysis.figure, top)?;
    json.finish()
}

/// A code without weights.
pub fn code(out: impl Write, figure: &Figure, top: usize) -> io::Result<()> {
    let mut json = Json::new(out)?;
    json.symbols(figure, top)?;
    json.finish()
}

pub fn decoding(out: impl Write, decoding: &Decoding, top: usize) -> io::Result<()> {
    let symbols = decoding.leaves.iter().filter_map(|&leaf| decoding.figure.symbol(leaf));
    let mut json = Json::new(out)?;
    json.fields([
        ("text", label::text(&Symbol::Word(decoding.text().into())).into()),
        ("decoded", symbols.map(label::text).collect()),
    ])?;
    json.symbols(decoding.figure, top)?;
    json.finish()
}

/// The parts of a `.huf` file, nested.
pub fn container(out: impl Write, input: impl Read, options: &DecodeOptions, top: usize) -> Result<()> {
    let mut json = Json::new(out).map_err(Error::Write)?;
    json.fields([("format", "huf".into())]).and_then(|()| json.open_list("frames")).map_err(Error::Write)?;
    container::walk(input, options, |part, figure| json.part(part, figure, top).map_err(Error::Write))?;
    json.finish().map_err(Error::Write)
}

fn number(decimal: Decimal) -> Value {
    match u64::try_from(decimal.units) {
        Ok(whole) if decimal.decimals == 0 => whole.into(),
        _ => decimal.to_f64().into(),
    }
}

/// One object on its way out.
struct Json<W> {
    out: W,
    /// The closing bracket of everything that is open.
    open: Vec<char>,
    is_first_item: bool,
}

impl<W: Write> Json<W> {
    fn new(mut out: W) -> io::Result<Self> {
        write!(out, "{{").map(|()| Self { out, open: vec!['}'], is_first_item: true })
    }

    fn symbols(&mut self, figure: &Figure, top: usize) -> io::Result<()> {
        let (ranking, depth) = (figure.ranking(), self.open.len());
        self.fields([("distinct", ranking.len().into())])?;
        self.open_list("symbols")?;
        for (leaf, symbol) in
            ranking.into_iter().take(top).filter_map(|leaf| Some((leaf, figure.symbol(leaf)?)))
        {
            let (text, count) = (json!(label::text(symbol)), json!(figure.weight(leaf).map(number)));
            let (hex, code) = (json!(hex(symbol)), figure.codeword(leaf));
            self.item(&format!(r#"{{"symbol": {text}, "hex": {hex}, "count": {count}, "code": "{code}"}}"#))?;
        }
        self.close_to(depth)
    }

    fn columns(&mut self, columns: &[NamedColumn]) -> io::Result<()> {
        self.open_list("columns")?;
        for NamedColumn { names, facts } in columns {
            let Column { values, after, example, coding, details, share, .. } = facts;
            let [after, example] = [after, example].map(|bytes| label::text(&Symbol::Word(bytes[..].into())));
            let share = (f64::from(*share) * 1e6).round() / 1e6;
            let column = json!({
                "values": values, "after": after, "example": example, "coding": coding, "details": details,
                "share": share, "names": names,
            });
            self.item(&column.to_string())?;
        }
        self.close_to(5)
    }

    fn part(&mut self, part: Part, figure: Option<Figure>, top: usize) -> io::Result<()> {
        let (depth, fields, children): (_, Vec<(_, Value)>, _) = match part {
            Part::Frame { offset, directory, base } => {
                let base = base.map(|base| ("base", base.to_string().into()));
                let fields = [("offset", offset.into()), ("directory", directory.into())];
                (2, fields.into_iter().chain(base).collect(), Some("blocks"))
            }
            Part::Index { offset, len, coded_len } => {
                self.close_to(3)?;
                return self.fields([(
                    "index",
                    json!({ "offset": offset, "bytes": len, "coded_bytes": coded_len }),
                )]);
            }
            Part::Block { block, settings, .. } => {
                let what = [("model", block.model.name().into()), ("settings", settings.into())];
                let sizes = [
                    ("bytes", block.len.into()),
                    ("coded_bytes", block.body_len.into()),
                    ("far_bytes", (block.len - block.own_len).into()),
                ];
                (4, [&[("offset", block.offset.into())], &what[..], &sizes].concat(), Some("sections"))
            }
            Part::Section { string, section } => {
                let (kind, lanes) = container::kind(section);
                let what = [("string", string.into()), ("kind", kind.into()), ("lanes", lanes.into())];
                let sizes = [("bytes", section.len.into()), ("coded_bytes", section.coded_len.into())];
                (6, [&what[..], &sizes].concat(), None)
            }
        };
        self.close_to(depth)?;
        self.open("{", '}')?;
        self.fields(fields)?;
        if let Part::Block { columns: columns @ [_, ..], .. } = part {
            self.columns(columns)?;
        }
        figure.map_or(Ok(()), |figure| self.symbols(&figure, top))?;
        children.map_or(Ok(()), |key| self.open_list(key))
    }

    fn fields<'a>(&mut self, fields: impl IntoIterator<Item = (&'a str, Value)>) -> io::Result<()> {
        fields.into_iter().try_for_each(|(key, value)| self.item(&format!("\"{key}\": {value}")))
    }

    fn open_list(&mut self, key: &str) -> io::Result<()> {
        self.open(&format!("\"{key}\": ["), ']')
    }

    fn open(&mut self, start: &str, end: char) -> io::Result<()> {
        self.item(start)?;
        self.open.push(end);
        self.is_first_item = true;
        Ok(())
    }

    fn item(&mut self, text: &str) -> io::Result<()> {
        let comma = if std::mem::take(&mut self.is_first_item) { "" } else { "," };
        write!(self.out, "{comma}\n{}{}", "  ".repeat(self.open.len()), escape_invisible(text))
    }

    fn close_to(&mut self, depth: usize) -> io::Result<()> {
        for (level, end) in self.open.split_off(depth).into_iter().enumerate().rev() {
            if !std::mem::take(&mut self.is_first_item) {
                write!(self.out, "\n{}", "  ".repeat(depth + level))?;
            }
            write!(self.out, "{end}")?;
        }
        Ok(())
    }

    fn finish(mut self) -> io::Result<()> {
        self.close_to(0)?;
        writeln!(self.out)
    }
}

/// The bytes that a symbol stands for, if it stands for whole bytes.
fn hex(symbol: &Symbol) -> Option<String> {
    if matches!(symbol, Symbol::Bits { .. } | Symbol::End) {
        return None;
    }
    let mut plain = BitWriter::new();
    symbol.write_plain(&mut plain);
    Some(plain.finish().iter().map(|byte| format!("{byte:02x}")).collect())
}

/// JSON lets most control characters through, but it too may land on a terminal.
fn escape_invisible(json: &str) -> String {
    let mut escaped = String::with_capacity(json.len());
    for char in json.chars() {
        if label::is_visible(char) {
            escaped.push(char);
        } else {
            char.encode_utf16(&mut [0; 2]).iter().for_each(|unit| _ = write!(escaped, "\\u{unit:04x}"));
        }
    }
    escaped
}
