//! The entries of a tar stream, without their contents.

use std::io::{self, Write};

use super::parse::{Parser, Visitor};
use crate::archive::entry::Entry;

/// Passes each entry of the tar stream that is written to it to a callback.
pub struct Lister<F> {
    parser: Parser,
    each: Callback<F>,
}

struct Callback<F>(F);

impl<F: FnMut(Entry) -> io::Result<()>> Visitor<'_> for Callback<F> {
    fn begin(&mut self, entry: Entry) -> io::Result<()> {
        self.0(entry)
    }
}

impl<F: FnMut(Entry) -> io::Result<()>> Lister<F> {
    pub fn new(each: F) -> Self {
        Self { parser: Parser::new(), each: Callback(each) }
    }

    /// Fails if the stream stopped short of its end.
    pub fn finish(self) -> io::Result<()> {
        self.parser.finish()
    }
}

impl<F: FnMut(Entry) -> io::Result<()>> Write for Lister<F> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.parser.push(bytes, &mut self.each).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
