//! Compresses a tar stream, and makes its index on the way.

use std::io::{self, Read, Write};

use super::index::IndexWriter;
use crate::archive::tar::{Each, Parser};
use crate::error::Result;
use crate::frame::{Totals, compress_index, compress_stream};
use crate::options::Options;

/// Writes the frame of a directory with the stream `tar`, and then its index.
///
/// A frame of version 1 gets no index, so that every release reads the file.
pub fn compress_tar(
    tar: impl Read + Send,
    mut sink: impl Write + Send,
    options: &Options,
    threads: usize,
) -> Result<Totals> {
    let mut options = options.clone();
    options.directory = true;
    let indexing = (options.version() > 1).then(|| (Parser::new(), IndexWriter::default()));
    let mut source = Indexed { tar, indexing };
    let mut totals = compress_stream(&mut source, &mut sink, &options, threads)?;
    let whole = source.indexing.filter(|(parser, _)| parser.finish().is_ok());
    if let Some(index) = whole.and_then(|(_, writer)| writer.finish(totals.original)) {
        totals.compressed += compress_index(&index, sink, &options, threads)?;
    }
    Ok(totals)
}

struct Indexed<R> {
    tar: R,
    /// `None` if no index is wanted, or the bytes have turned out to be no tar stream that we read.
    indexing: Option<(Parser, IndexWriter)>,
}

impl<R: Read> Read for Indexed<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.tar.read(buffer)?;
        if let Some((parser, writer)) = &mut self.indexing {
            let mut add = Each(|listed| {
                writer.add(&listed);
                Ok(())
            });
            if parser.push(&buffer[..len], &mut add).is_err() {
                self.indexing = None;
            }
        }
        Ok(len)
    }
}
