//! A block's columns without its rows joined, for a model that builds something else from them.

use super::super::Version;
use super::super::cell::{Cell, Text};
use super::super::template::Templates;
use super::block::{Columns, Decoder};
use super::column::Head;
use crate::error::Damage;
use crate::kernel::Kernel;

pub struct Decoded<'a> {
    pub templates: &'a Templates,
    /// The template of each row.
    pub rows: &'a [u32],
    /// What all cells point into. It ends with the slack that copies of a fixed size need.
    pub text: Text<'a>,
    pub columns: Vec<DecodedColumn<'a>>,
}

pub struct DecodedColumn<'a> {
    /// The values, or a dictionary's entries.
    pub values: &'a [Cell],
    /// For a dictionary, the entry of each value. All are in range.
    pub ranks: Option<&'a [u32]>,
}

/// Decodes every column in the `body` of a block of `len` bytes, and hands them to `work`. Whether the
/// rows would fill the block is not checked.
pub fn with_columns<T>(
    kernel: Kernel,
    body: &[u8],
    len: usize,
    decoder: &mut Decoder,
    work: impl FnOnce(Decoded) -> Result<T, Damage>,
) -> Result<T, Damage> {
    let mut block = Columns::new(kernel, Version::Current, body, len, decoder)?;
    block.decode_all()?;
    let own_entries = |column: usize| match block.head(column) {
        Head::Dictionary { entries, .. } => Some(entries.clone()),
        _ => None,
    };
    let own_entries: Vec<_> = (0..block.layout.columns()).map(own_entries).collect();
    let Columns { layout, reader, cells, entries, .. } = block;
    let columns = own_entries.into_iter().enumerate().map(|(column, own)| {
        let cells = &cells[layout.span(column)];
        match own {
            Some(own) => DecodedColumn { values: &entries[own], ranks: Some(cells) },
            None => DecodedColumn { values: cells, ranks: None },
        }
    });
    let (templates, rows, columns) = (layout.templates, layout.rows, columns.collect());
    reader.scratch.values.with_slack(|text| work(Decoded { templates, rows, text, columns }))
}
