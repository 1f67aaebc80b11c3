//! How a model's byte strings get into a block's body, and out again.

use std::ops::Range;

use crate::bits::Cursor;
use crate::buffer::Buffer;
use crate::error::{Damage, damage};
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

/// Of two rival codings at the end of `body`, one from `first` and one from `second`, keeps the
/// second if it is more than `least_saving` bytes shorter, and else the first.
pub fn keep_shorter(body: &mut Buffer, first: usize, second: usize, least_saving: usize) {
    let len = body.len() - second;
    if len + least_saving < second - first {
        body.copy_within(second.., first);
        body.truncate(first + len);
    } else {
        body.truncate(second);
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
        *place = decode_sized(kernel, &mut body, len, arena)?;
    }
    body.finish().map(|()| places)
}

/// The sections of the sized strings with these names, undecoded.
pub fn parse<'a>(
    mut body: Cursor<'a>,
    len: usize,
    names: &[&str],
) -> Result<Vec<(String, Vec<Section<'a>>)>, Damage> {
    names.iter().map(|name| Ok((name.to_string(), parse_sized(&mut body, len)?))).collect()
}

pub fn parse_sized<'a>(body: &mut Cursor<'a>, len: usize) -> Result<Vec<Section<'a>>, Damage> {
    body.varint().and_then(|size| parse_one(body, size, len))
}

/// Like [`decode_one`], for a sized string.
pub fn decode_sized(
    kernel: Kernel,
    body: &mut Cursor,
    len: usize,
    arena: &mut Buffer,
) -> Result<Range<usize>, Damage> {
    body.varint().and_then(|size| decode_one(kernel, body, size, len, arena))
}

/// Appends a string of `size` bytes to `arena`, which holds the others of a block of `len` bytes.
pub fn decode_one(
    kernel: Kernel,
    body: &mut Cursor,
    size: u64,
    len: usize,
    arena: &mut Buffer,
) -> Result<Range<usize>, Damage> {
    let size = within(size, total_limit(len) - arena.len())?;
    section::decode_string(kernel, body, arena.spare(size))?;
    arena.advance(size);
    Ok(arena.len() - size..arena.len())
}

/// The sections of a string of `size` bytes in a block of `len`, undecoded.
pub fn parse_one<'a>(body: &mut Cursor<'a>, size: u64, len: usize) -> Result<Vec<Section<'a>>, Damage> {
    section::parse_string(body, within(size, total_limit(len))?)
}

fn within(size: u64, limit: usize) -> Result<usize, Damage> {
    let checked = usize::try_from(size).ok().filter(|&size| size <= limit);
    checked.ok_or_else(|| damage!("a string's length is {size}, over the limit of {limit}"))
}
