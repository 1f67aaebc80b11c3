//! The entries of a tar stream, without their contents.

use std::io;

use super::listed::Listed;
use super::parse::Visitor;
#[cfg(feature = "cli")]
use {super::parse::Parser, crate::archive::entry::Entry};

/// A visitor that passes each entry with its place to a callback.
pub struct Each<F>(pub F);

impl<F: FnMut(Listed) -> io::Result<()>> Visitor<'_> for Each<F> {
    fn begin_listed(&mut self, listed: Listed) -> io::Result<()> {
        self.0(listed)
    }
}

/// Passes each entry of the tar stream that is written to it to a callback.
#[cfg(feature = "cli")]
pub struct Lister<F> {
    parser: Parser,
    each: F,
}

#[cfg(feature = "cli")]
impl<F: FnMut(Entry) -> io::Result<()>> Lister<F> {
    /// `each` stops the listing by failing.
    pub fn new(each: F) -> Self {
        Self { parser: Parser::new(), each }
    }

    /// Fails if the stream stopped short of its end.
    pub fn finish(self) -> io::Result<()> {
        self.parser.finish()
    }
}

#[cfg(feature = "cli")]
impl<F: FnMut(Entry) -> io::Result<()>> io::Write for Lister<F> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.parser.push(bytes, &mut Each(|listed: Listed| (self.each)(listed.entry)))?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
