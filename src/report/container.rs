//! Takes a `.huf` file apart, one block at a time.

use std::io::{self, Read};

use super::Figure;
use crate::bits::Cursor;
use crate::code::Tree;
use crate::error::{Error, Fingerprint, Result};
use crate::frame::{Block, Event, FrameKind, FrameReader, Restorer};
use crate::model::classic::{Body, Symbol};
use crate::model::{self, ModelId, records, sqlite};
use crate::options::{DecodeOptions, Options};
use crate::query::Namer;
use crate::section::{Contents, Section};

/// The deepest stored tree that is shown. The codewords of a deeper one could fill a disk.
const MAX_DEPTH: u32 = 255;

/// A frame, a block of the last frame, a section of the last block, or the index of the last frame.
pub enum Part<'a> {
    Frame { offset: u64, directory: bool, base: Option<Fingerprint> },
    Block { block: &'a Block, settings: &'a str, columns: &'a [NamedColumn] },
    Section { string: &'a str, section: &'a Section<'a> },
    Index { offset: u64, len: u64, coded_len: u64 },
}

/// A column of a `records` block.
pub struct NamedColumn {
    /// The headings or keys of the fields whose values it holds.
    pub names: Vec<String>,
    pub facts: records::Column,
}

/// The name of a section's kind, and how many lanes it has.
pub fn kind(section: &Section) -> (&'static str, usize) {
    match &section.contents {
        Contents::Stored(_) => ("stored", 0),
        Contents::Run(_) => ("run", 0),
        Contents::Huffman { lanes, .. } => ("huffman", lanes.count()),
        Contents::Sparse(_) => ("sparse", 0),
    }
}

/// Hands each part to `visit`, with its tree if it stores one. A block is checked after it has been
/// shown, so that as much as possible of a damaged file can be seen.
pub fn walk(
    input: impl Read,
    options: &DecodeOptions,
    mut visit: impl FnMut(Part, Option<Figure>) -> Result<()>,
) -> Result<()> {
    let mut frames = FrameReader::with_indexes(input);
    let mut restorer = Restorer::new(&options.clone().window_limit(Options::MAX_WINDOW))?;
    let mut namer = Namer::default();
    while let Some(event) = frames.next_event()? {
        match event {
            Event::Frame { offset, .. } if frames.kind() == FrameKind::Index => {
                visit(index(&mut frames, &mut restorer, offset)?, None)?;
            }
            Event::Frame { offset, directory } => {
                namer = Namer::default();
                let base = frames.frame().and_then(|frame| frame.base);
                visit(Part::Frame { offset, directory, base }, None)?;
            }
            Event::Block(block) => {
                let body = restorer.read(&mut frames, &block)?;
                match block.model {
                    ModelId::Classic => classic_block(&block, body, &mut visit)?,
                    ModelId::Records | ModelId::FirstRecords => {
                        let rows = Rows { model: block.model, body, len: block.own_len };
                        block_of_columns(&block, rows, &mut namer, &mut visit)?;
                    }
                    ModelId::Sqlite => block_of_pages(&block, body, &mut visit)?,
                    _ => block_of_sections(&block, body, &mut visit)?,
                }
                restorer.restore(&block)?;
            }
            Event::End => {}
        }
    }
    Ok(())
}

/// Checks the rest of the index frame that starts at `offset`.
fn index(frames: &mut FrameReader<impl Read>, restorer: &mut Restorer, offset: u64) -> Result<Part<'static>> {
    let mut len = 0;
    while let Some(Event::Block(block)) = frames.next_event()? {
        restorer.read(frames, &block)?;
        len += restorer.restore(&block)?.len() as u64;
    }
    Ok(Part::Index { offset, len, coded_len: frames.offset() - offset })
}

type Visit<'a> = &'a mut dyn FnMut(Part, Option<Figure>) -> Result<()>;

fn classic_block(block: &Block, body: &[u8], visit: Visit) -> Result<()> {
    let Body { choices, tree, .. } =
        Body::parse(body, block.own_len).map_err(|damage| block.damaged(damage))?;
    if tree.leaves().any(|leaf| leaf.depth > MAX_DEPTH) {
        let reason = format!("the tree of block {} is over {MAX_DEPTH} deep, too deep to show", block.number);
        return Err(Error::Read(io::Error::other(reason)));
    }
    let figure = tree.root().map(|_| Figure::new(tree.map(Some)));
    visit(Part::Block { block, settings: &choices.to_string(), columns: &[] }, figure)
}

/// A `records` body, and the length of its text.
struct Rows<'a> {
    model: ModelId,
    body: &'a [u8],
    len: usize,
}

/// The rows of a database's pages are a `records` body within the block's.
fn block_of_pages(block: &Block, body: &[u8], visit: Visit) -> Result<()> {
    let pages =
        sqlite::Body::read(Cursor::new(body), block.own_len).map_err(|damage| block.damaged(damage))?;
    let Some((body, len)) = pages.rows else { return block_of_sections(block, body, visit) };
    block_of_columns(block, Rows { model: ModelId::Records, body, len }, &mut Namer::default(), visit)
}

fn block_of_columns(block: &Block, rows: Rows, namer: &mut Namer, visit: Visit) -> Result<()> {
    let Rows { model, body, len } = rows;
    let survey = records::survey(model, body, len).map_err(|damage| block.damaged(damage))?;
    let mut names = namer.name_columns(model, body, len).map_err(|damage| block.damaged(damage))?;
    let settings =
        format!("rows {}, templates {}, columns {}", survey.rows, survey.templates, survey.columns.len());
    let named =
        |facts: records::Column| NamedColumn { names: std::mem::take(&mut names[facts.number]), facts };
    let columns = Vec::from_iter(survey.columns.into_iter().map(named));
    visit(Part::Block { block, settings: &settings, columns: &columns }, None)
}

fn block_of_sections(block: &Block, body: &[u8], visit: Visit) -> Result<()> {
    let outline = model::outline(block.model, body, block.own_len).map_err(|damage| block.damaged(damage))?;
    visit(Part::Block { block, settings: &outline.settings, columns: &[] }, None)?;
    for (string, sections) in &outline.strings {
        for section in sections {
            let tree = match &section.contents {
                Contents::Huffman { code, .. } => Some(Tree::from_leaves(code.leaves())),
                Contents::Stored(_) | Contents::Run(_) | Contents::Sparse(_) => None,
            };
            let figure = tree.map(|tree| Figure::new(tree.map(|byte| Some(Symbol::Byte(byte)))));
            visit(Part::Section { string, section }, figure)?;
        }
    }
    Ok(())
}
