//! The format against its specification: a second decoder, golden files, and the worked examples.

mod grid;
mod plain;
mod rows;
mod samples;

mod agreement;
#[cfg(all(feature = "cli", unix))]
mod command;
mod damage;
mod examples;
mod golden;
mod records;
mod sections;
mod sqlite;
mod sqlite_pages;
mod utf16;
mod version_2;
mod version_3;

fn decompress(file: &[u8], base: &[u8]) -> huff::Result<Vec<u8>> {
    let base = huff::Base::new(std::io::Cursor::new(base.to_vec()))?;
    huff::decompress_with(file, &huff::DecodeOptions::new().base(base))
}

/// Both decoders must restore `file` to `original`. `second` learns which features that took.
#[track_caller]
fn assert_restores(second: &mut plain::Decoder, file: &[u8], original: &[u8], name: &str) {
    let by_huff = decompress(file, &second.base).map_err(|error| error.to_string());
    assert_eq!(by_huff.map(|restored| restored == original), Ok(true), "huff, {name}");
    assert_eq!(second.file(file).map(|restored| restored == original), Ok(true), "second decoder, {name}");
}
