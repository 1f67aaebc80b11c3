//! How a model's byte strings get into a block's body, and out again.

use std::ops::Range;

use crate::bits::Cursor;
use crate::buffer::Buffer;
use crate::error::Damage;
use crate::kernel::Kernel;
use crate::section::{self, Section, SectionWriter, Splitting};

/// Codes strings with one kernel and one way of splitting them.
pub struct StringWriter<'a> {
    pub kernel: Kernel,
    pub splitting: Splitting,
    pub sections: &'a mut SectionWriter,
}

impl StringWriter<'_> {
    /// Appends a string whose length the reader knows.
    pub fn bare(&mut self, string: &[u8], body: &mut Buffer) {
        self.sections.string(self.kernel, self.splitting, string, body);
    }

    /// Appends each string after its length.
    pub fn sized(&mut self, strings: &[&[u8]], body: &mut Buffer) {
        for string in strings {
            body.push_varint(string.len() as u64);
            self.bare(string, body);
        }
    }
}

/// How long all the sized strings of a block of `len` bytes may be together. The writers need less:
/// a match of two bytes takes four, and a new word of one byte six.
fn total_limit(len: usize) -> usize {
    6 * len
}

/// Decodes the `N` sized strings that are the rest of the body of a block of `len` bytes into
/// `arena`, and returns where each lies.
pub fn decode<const N: usize>(
    kernel: Kernel,
    mut body: Cursor,
    len: usize,
    arena: &mut Buffer,
) -> Result<[Range<usize>; N], Damage> {
    arena.clear();
    let mut places = [const { 0..0 }; N];
    for place in &mut places {
        let size = body.size("a string's length", total_limit(len) - arena.len())?;
        section::decode_string(kernel, &mut body, arena.spare(size))?;
        *place = arena.len()..arena.len() + size;
        arena.advance(size);
    }
    body.finish().map(|()| places)
}

/// The sections of the sized strings with these names, undecoded.
pub fn parse<'a>(
    mut body: Cursor<'a>,
    len: usize,
    names: &[&str],
) -> Result<Vec<(String, Vec<Section<'a>>)>, Damage> {
    let parse = |name: &&str| {
        let size = body.size("a string's length", total_limit(len))?;
        Ok((name.to_string(), section::parse_string(&mut body, size)?))
    };
    names.iter().map(parse).collect()
}
