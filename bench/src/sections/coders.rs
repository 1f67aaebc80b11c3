//! The contenders, each as a coder of whole sections: count, tree, header, tables and codewords.

use anyhow::Result;
use huff::internals::{Buffer, Cursor, Kernel, SectionWriter, decode_section};

use crate::kernel::{Huff0, Pivco, SECTION, SLACK};

pub trait Coder {
    /// Appends the coded form of `section` to `out`.
    fn encode(&mut self, section: &[u8], out: &mut Buffer) -> Result<()>;

    /// Decodes the first `len` bytes of `coded` into all of `out` but its last [`SLACK`] bytes.
    fn decode(&mut self, coded: &[u8], len: usize, out: &mut [u8]) -> Result<()>;
}

pub struct Ours {
    kernel: Kernel,
    writer: SectionWriter,
}

impl Ours {
    pub fn new(kernel: Kernel) -> Self {
        Self { kernel, writer: SectionWriter::default() }
    }
}

impl Coder for Ours {
    fn encode(&mut self, section: &[u8], out: &mut Buffer) -> Result<()> {
        self.writer.section(self.kernel, section, out);
        Ok(())
    }

    fn decode(&mut self, coded: &[u8], _: usize, out: &mut [u8]) -> Result<()> {
        decode_section(self.kernel, &mut Cursor::new(coded), out)?;
        Ok(())
    }
}

impl Coder for Huff0 {
    fn encode(&mut self, section: &[u8], out: &mut Buffer) -> Result<()> {
        encode_or_store(section, out, |room| self.encode(section, room))
    }

    fn decode(&mut self, coded: &[u8], len: usize, out: &mut [u8]) -> Result<()> {
        let end = out.len() - SLACK;
        if copy_if_plain(&coded[..len], out) { Ok(()) } else { self.decode(&coded[..len], &mut out[..end]) }
    }
}

impl Coder for Pivco {
    fn encode(&mut self, section: &[u8], out: &mut Buffer) -> Result<()> {
        encode_or_store(section, out, |room| self.encode(section, room))
    }

    fn decode(&mut self, coded: &[u8], len: usize, out: &mut [u8]) -> Result<()> {
        if copy_if_plain(&coded[..len], out) { Ok(()) } else { self.decode(&coded[..len], out) }
    }
}

/// The peers leave stored sections and runs to their containers. Here the coded size alone tells
/// the kind, and they are charged nothing for it or for the sizes, while our sections pay for both.
fn encode_or_store(
    section: &[u8],
    out: &mut Buffer,
    encode: impl FnOnce(&mut [u8]) -> Result<usize>,
) -> Result<()> {
    // Huff0 takes its fastest loop only when the worst case fits.
    match encode(out.spare(2 * SECTION))? {
        len if (1..section.len()).contains(&len) => out.advance(len),
        _ => out.extend_from_slice(section),
    }
    Ok(())
}

/// Restores a stored section or a run, and returns whether `coded` was one.
fn copy_if_plain(coded: &[u8], out: &mut [u8]) -> bool {
    let len = out.len() - SLACK;
    match coded {
        &[byte] => out[..len].fill(byte),
        _ if coded.len() == len => out[..len].copy_from_slice(coded),
        _ => return false,
    }
    true
}
