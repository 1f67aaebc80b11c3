//! The layout of the University of Florida's COP 5536: a list of integers, one a line, becomes bare
//! codewords and a separate table of `VALUE CODEWORD` lines.
//!
//! Nothing says how many values there are, so the last byte is padded with the start of a codeword
//! that is too long to end in it. Only where there is none does the table get a `count N` line.

use std::io::{BufWriter, Read, Seek, SeekFrom, Write};

use foldhash::HashMap;

use super::payload::{BitOrder, PayloadReader, PayloadWriter};
use super::table::{MAX_ENTRIES, TableBuilder};
use super::typed::{on_line, quote, read_lines};
use super::{Error, Result, changed};
use crate::bits::{BitReader, spell};
use crate::code::{Codebook, Leaf, Lookup, NodeId, Tree};
use crate::error::{Damage, damage};

/// Values are handled so many at a time. A tight loop lets the cache misses of a large table overlap.
const BATCH: usize = 4096;

/// The codeword of each value.
#[derive(Debug)]
pub struct CodeTable {
    /// `None` is where no codeword leads.
    pub tree: Tree<Option<u64>>,
    /// The length of the list, if padding cannot mark its end.
    pub count: Option<u64>,
}

impl CodeTable {
    pub fn read(input: impl Read) -> Result<Self> {
        let (mut table, mut count) = (TableBuilder::new(), None);
        read_lines(input, |number, line| {
            let mut fields = line.split_whitespace();
            match (fields.next(), fields.next(), fields.next()) {
                (Some("count"), Some(_), None) if count.is_some() => Err(on_line(number, "a second count"))?,
                (Some("count"), Some(values), None) => count = Some(parse_value(number, values)?),
                (Some(value), Some(codeword), None) => {
                    table.add(number, parse_value(number, value)?, codeword)?
                }
                _ => Err(on_line(number, format!("{} is not a value and its codeword", quote(line))))?,
            }
            Ok(())
        })?;
        Ok(Self { tree: table.finish(), count })
    }

    /// Lists the leaves from left to right.
    pub fn write(&self, out: impl Write) -> Result<()> {
        let (book, mut out) = (Codebook::new(&self.tree), BufWriter::new(out));
        for (node, _) in self.tree.walk() {
            if let Some(Some(value)) = self.tree.symbols().get(node as usize) {
                writeln!(out, "{value} {}", spell(&book.codeword(node))).map_err(Error::Write)?;
            }
        }
        if let Some(count) = self.count {
            writeln!(out, "count {count}").map_err(Error::Write)?;
        }
        out.flush().map_err(Error::Write)
    }
}

/// Writes the codewords of the list in `input`, and returns their table.
pub fn compress(mut input: impl Read + Seek, out: impl Write) -> Result<CodeTable> {
    let start = input.stream_position().map_err(Error::Read)?;
    // Holds each value's count in the first pass, and its leaf in the second.
    let mut values: HashMap<u64, u64> = HashMap::default();
    let count = read_values(&mut input, |batch| {
        batch.iter().for_each(|&value| *values.entry(value).or_default() += 1);
        if values.len() > MAX_ENTRIES {
            return Err(damage!("the list has more than {MAX_ENTRIES} different values").into());
        }
        Ok(())
    })?;
    let tree = build_tree(&values);
    for (leaf, &value) in (0..).zip(tree.symbols().iter().flatten()) {
        values.entry(value).insert_entry(leaf);
    }
    let book = Codebook::new(&tree);

    input.seek(SeekFrom::Start(start)).map_err(Error::Read)?;
    let mut payload = PayloadWriter::new(out, BitOrder::HighestFirst);
    let recounted = read_values(input, |batch| {
        let leaves: Option<Vec<u64>> = batch.iter().map(|value| values.get(value).copied()).collect();
        leaves.ok_or_else(changed)?.iter().for_each(|&leaf| book.write(&mut payload.bits, leaf as NodeId));
        payload.drain()
    })?;
    if recounted != count {
        return Err(changed());
    }

    let padding = (payload.bits.bit_len().wrapping_neg() % 8) as u32;
    let too_long = (0..values.len() as NodeId).find(|&leaf| book.len(leaf) > padding);
    if let Some(leaf) = too_long {
        book.codeword(leaf)[..padding as usize].iter().for_each(|bit| payload.bits.write_bit(*bit));
    }
    payload.finish()?;
    Ok(CodeTable { tree, count: (padding > 0 && too_long.is_none()).then_some(count) })
}

fn build_tree(counts: &HashMap<u64, u64>) -> Tree<Option<u64>> {
    let mut weighted: Vec<(u64, u64)> = counts.iter().map(|(&value, &count)| (value, count)).collect();
    weighted.sort_unstable();
    match weighted[..] {
        // A table has no way to write an empty codeword, so a lone value gets `0`.
        [(value, _)] => Tree::from_leaves([Some(value), None].map(|symbol| Leaf { symbol, depth: 1 })),
        [] => Tree::build([(None, 0)]),
        _ => Tree::build_large(weighted).map(Some),
    }
}

/// Writes the values that the codewords in `input` stand for, one a line.
pub fn decompress(table: &CodeTable, input: impl Read, out: impl Write) -> Result<()> {
    let lookup = Lookup::new(&table.tree).expect("a table's tree has at least an unused leaf");
    let mut payload = PayloadReader::new(input, BitOrder::HighestFirst);
    let (mut out, mut batch, mut written) = (BufWriter::with_capacity(64 << 10, out), Vec::new(), 0);
    while table.count != Some(written) {
        let left = table.count.map_or(u64::MAX, |count| count - written);
        if let Some(ready) = payload.refill(lookup.longest())? {
            batch.resize(ready.min(left).min(BATCH as u64) as usize, None);
            payload.read(|bits| lookup.read_many(bits, &mut batch))?;
        } else {
            batch.clear();
            batch.extend(payload.read(|bits| read_near_end(&lookup, bits))?);
        }
        if batch.is_empty() {
            break;
        }
        for value in &batch {
            written += 1;
            let value = value.ok_or_else(|| match table.tree.merges() {
                [] => damage!("it has codewords, but the code table is empty"),
                _ => damage!("the codeword of value {written} is not in the table"),
            })?;
            writeln!(out, "{value}").map_err(Error::Write)?;
        }
    }
    if let Some(count) = table.count.filter(|&count| count != written) {
        return Err(damage!("truncated: the table counts {count} values, but there are {written}").into());
    }
    payload.finish()?;
    out.flush().map_err(Error::Write)
}

/// The next leaf, or `None` if only padding is left: less than a byte that is no whole codeword.
fn read_near_end(lookup: &Lookup<Option<u64>>, bits: &mut BitReader) -> Result<Option<Option<u64>>, Damage> {
    match (bits.remaining(), lookup.read(bits)) {
        (0, _) | (..8, Err(_)) => Ok(None),
        (_, Ok(&leaf)) => Ok(Some(leaf)),
        (_, Err(_)) => Err(damage!("truncated: it ends inside a codeword")),
    }
}

/// Hands the list to `visit` in batches, and returns its length.
pub(super) fn read_values(input: impl Read, mut visit: impl FnMut(&[u64]) -> Result<()>) -> Result<u64> {
    let (mut batch, mut count) = (Vec::with_capacity(BATCH), 0);
    read_lines(input, |number, line| {
        if batch.len() == BATCH {
            visit(&batch)?;
            batch.clear();
        }
        batch.push(parse_value(number, line)?);
        count += 1;
        Ok(())
    })?;
    visit(&batch).map(|()| count)
}

fn parse_value(line: u64, text: &str) -> Result<u64, Damage> {
    // A spreadsheet may put a cell in quotes, and follow it with the separators of empty ones.
    let cell = || text.trim_end_matches([',', ';']);
    let unquoted = || cell().strip_prefix('"').and_then(|cell| cell.strip_suffix('"')).unwrap_or(cell());
    text.parse()
        .or_else(|_| unquoted().parse())
        .map_err(|_| on_line(line, format!("{} is not an integer from 0 to {}", quote(text), u64::MAX)))
}
