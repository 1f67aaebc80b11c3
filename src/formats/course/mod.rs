//! The file layouts of three university courses: one tree for the whole file, no magic number, no
//! checksum.
//!
//! | Layout | Write | Read |
//! |---|---|---|
//! | A [`Layout`] | [`compress`] | [`decompress`], [`describe`], [`guess`] |
//! | A list of integers | [`integers::compress`], then [`CodeTable::write`] | [`CodeTable::read`], then [`integers::decompress`] |
//!
//! Whatever needs two passes or the input's size takes a source that can [`Seek`], and starts where
//! that stands; the caller spools a pipe. Sources and sinks need no buffering, and sinks are flushed.
//! Each call touches either the data or its code table, so an [`Error`] needs no file name.

mod byte_lookup;
mod hbt;
pub mod integers;
mod payload;
mod postorder;
pub mod table;
#[cfg(test)]
mod tests;
pub mod typed;
#[cfg(feature = "cli")]
pub mod verified;

use std::fmt;
use std::io::{self, Read, Seek, SeekFrom, Write};

use byte_lookup::ByteLookup;
pub use integers::CodeTable;
use payload::{BitOrder, PayloadReader, PayloadWriter, read_chunks};

use crate::code::postorder::Marks;
use crate::code::{Codebook, Counts, NodeId, Tree};
use crate::error::{Damage, damage};

/// A lone symbol's codeword is empty, so a few bytes could claim any output. This is the most.
const MAX_RUN: u64 = u32::MAX as u64;
/// No header is longer: a tree in text takes 768 bytes.
const MAX_HEADER: u64 = 1024;

/// Why a course layout could not be written or read.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Read(io::Error),
    #[error(transparent)]
    Write(io::Error),
    /// The input breaks a rule or a limit of its layout.
    #[error(transparent)]
    Invalid(#[from] Damage),
}

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A layout for files of bytes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    Postorder,
    /// Differs from `Postorder` only when written: one reader takes both.
    PostorderText,
    Hbt,
}

impl Layout {
    fn bit_order(self) -> BitOrder {
        if self == Self::Hbt { BitOrder::LowestFirst } else { BitOrder::HighestFirst }
    }
}

impl fmt::Display for Layout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Postorder => "postorder",
            Self::PostorderText => "postorder-text",
            Self::Hbt => "hbt",
        })
    }
}

/// What a file says before its codewords.
#[derive(Debug)]
pub struct Header {
    pub layout: Layout,
    /// How the sizes are written, in words.
    pub sizes: &'static str,
    pub tree: Tree<u8>,
    /// These four count bytes. The header includes the tree.
    pub file_len: u64,
    pub header_len: u64,
    pub tree_len: u64,
    pub original_len: u64,
}

/// Counts the bytes of `input`, then writes them in `layout`. Input that is too large for the
/// layout is refused before anything is written.
pub fn compress(layout: Layout, mut input: impl Read + Seek, mut out: impl Write) -> Result<()> {
    let start = input.stream_position().map_err(Error::Read)?;
    if layout != Layout::Hbt {
        // Spares a pass over a huge file. One that cannot tell its size is caught after counting.
        remaining(&mut input).map_or(Ok(0), postorder::field)?;
    }
    let counts = count_bytes(&mut input, |_| Ok(()))?;
    let present = || (0..=u8::MAX).zip(counts).filter(|&(_, count)| count > 0);
    let tree = Tree::build(present());
    let book = Codebook::new(&tree);
    let weights: Vec<u64> = present().map(|(_, count)| count).collect();
    let (original_len, payload_len) = (weights.iter().sum(), book.payload_bits(&weights).div_ceil(8) as u64);
    check_run(&tree, original_len)?;
    let header = match layout {
        Layout::Postorder => postorder::write_header(&tree, Marks::Bits, original_len, payload_len)?,
        Layout::PostorderText => postorder::write_header(&tree, Marks::Text, original_len, payload_len)?,
        Layout::Hbt => hbt::write_header(&tree, original_len, payload_len),
    };

    input.seek(SeekFrom::Start(start)).map_err(Error::Read)?;
    out.write_all(&header).map_err(Error::Write)?;
    let mut leaves: [NodeId; 256] = [0; 256];
    (0..).zip(tree.symbols()).for_each(|(leaf, &byte)| leaves[usize::from(byte)] = leaf);
    let mut payload = PayloadWriter::new(out, layout.bit_order());
    let recounted = count_bytes(input.take(original_len), |chunk| {
        chunk.iter().for_each(|&byte| book.write(&mut payload.bits, leaves[usize::from(byte)]));
        payload.drain()
    })?;
    if recounted != counts {
        return Err(changed());
    }
    payload.finish()
}

/// Restores a file of `layout`.
pub fn decompress(layout: Layout, mut input: impl Read + Seek, mut out: impl Write) -> Result<()> {
    let header = describe(layout, &mut input)?;
    if let Some(lookup) = ByteLookup::new(&header.tree) {
        let mut payload = PayloadReader::new(input, layout.bit_order());
        let (mut left, mut restored) = (header.original_len, vec![0; 64 << 10]);
        while left > 0 {
            let ready = payload.refill(lookup.longest())?.unwrap_or(left);
            let len = ready.min(left).min(restored.len() as u64) as usize;
            payload
                .read(|bits| lookup.read(bits, &mut restored[..len]))
                .map_err(|_| damage!("truncated: the codewords end before byte {}", header.original_len))?;
            out.write_all(&restored[..len]).map_err(Error::Write)?;
            left -= len as u64;
        }
        payload.finish()?;
    }
    out.flush().map_err(Error::Write)
}

/// Reads and checks the header of a file of `layout`, and leaves `input` at the codewords.
pub fn describe(layout: Layout, mut input: impl Read + Seek) -> Result<Header> {
    let file_len = remaining(&mut input).map_err(Error::Read)?;
    let mut start = Vec::new();
    input.by_ref().take(MAX_HEADER.min(file_len)).read_to_end(&mut start).map_err(Error::Read)?;
    let header = read_header(layout, &start, file_len)?;
    input.seek_relative(header.header_len as i64 - start.len() as i64).map_err(Error::Read)?;
    Ok(header)
}

/// The layout whose sizes and tree fit a file of `file_len` bytes that begins with `start`, which
/// should be its first kibibyte.
pub fn guess(start: &[u8], file_len: u64) -> Option<Layout> {
    let fits = |layout| read_header(layout, start, file_len).ok();
    fits(Layout::Hbt)
        .or_else(|| fits(Layout::Postorder))
        .filter(|header| header.file_len > 3)
        .map(|h| h.layout)
}

fn read_header(layout: Layout, start: &[u8], file_len: u64) -> Result<Header, Damage> {
    let header = match layout {
        Layout::Postorder | Layout::PostorderText => postorder::read_header(start, file_len),
        Layout::Hbt => hbt::read_header(start, file_len),
    }?;
    let Header { ref tree, original_len, .. } = header;
    let mut leaves = Counts::default();
    leaves.add(tree.symbols());
    if let Some((byte, _)) = leaves.present().find(|&(_, leaves)| leaves > 1) {
        return Err(damage!("byte {byte:#04x} has two leaves"));
    }
    check_run(tree, original_len)?;
    if tree.root().is_none() && original_len > 0 {
        return Err(damage!("there is no tree for the {original_len} bytes of the original"));
    }
    let payload_len = file_len.saturating_sub(header.header_len);
    let len_at = |depth: Option<u32>| (u128::from(original_len) * u128::from(depth.unwrap_or(0))).div_ceil(8);
    let depths = || tree.leaves().map(|leaf| leaf.depth);
    if u128::from(payload_len) < len_at(depths().min()) {
        return Err(damage!(
            "truncated: {payload_len} bytes of codewords cannot hold {original_len} symbols"
        ));
    }
    // Some programs write a byte of padding even when the last codeword needs none.
    if u128::from(payload_len) > len_at(depths().max()) + 1 {
        return Err(damage!("{payload_len} bytes of codewords are too many for {original_len} symbols"));
    }
    Ok(header)
}

fn check_run(tree: &Tree<u8>, len: u64) -> Result<(), Damage> {
    if tree.symbols().len() == 1 && len > MAX_RUN {
        return Err(damage!("one byte is repeated {len} times, over the limit of {MAX_RUN}"));
    }
    Ok(())
}

/// Checks a size that a header states against what was found.
fn check_size(what: &str, stated: u64, found: u64) -> Result<(), Damage> {
    if stated == found {
        Ok(())
    } else {
        Err(damage!("the header gives the {what} {stated} bytes, but it has {found}"))
    }
}

/// Refuses the 257th leaf of a tree over bytes.
fn count_leaf(leaves: &mut u32) -> Result<(), Damage> {
    *leaves += 1;
    if *leaves > 256 { Err(damage!("the tree has more than 256 leaves")) } else { Ok(()) }
}

/// Counts each byte value, and shows every chunk to `visit` on the way.
fn count_bytes(input: impl Read, mut visit: impl FnMut(&[u8]) -> Result<()>) -> Result<[u64; 256]> {
    let mut totals = [0; 256];
    read_chunks(input, |chunk| {
        let mut counts = Counts::default();
        counts.add(chunk);
        counts.present().for_each(|(byte, count)| totals[usize::from(byte)] += count);
        visit(chunk)
    })?;
    Ok(totals)
}

fn remaining(input: &mut impl Seek) -> io::Result<u64> {
    let (start, end) = (input.stream_position()?, input.seek(SeekFrom::End(0))?);
    input.seek(SeekFrom::Start(start))?;
    Ok(end.saturating_sub(start))
}

fn changed() -> Error {
    damage!("it changed between the two passes over it").into()
}
