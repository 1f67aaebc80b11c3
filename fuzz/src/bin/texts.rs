//! Typed text: code tables, weights and lists of integers. Codewords may follow a separator.

#![no_main]

use std::io::Cursor;

use huff::internals::{
    CodeTable, compress_integers, decompress_integers, name_weights, read_table, read_weights,
};
use huff_fuzz::pieces;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let pieces = pieces(input);
    let (text, codewords) = (pieces[0], pieces[pieces.len() - 1]);
    let named = name_weights(&String::from_utf8_lossy(text));
    for error in [read_table(text).err(), read_weights(text).err(), read_weights(named.as_bytes()).err()] {
        assert!(error.is_none_or(|error| !error.to_string().contains(char::is_control)));
    }
    if let Some(list) = restore(text, codewords) {
        assert_eq!(round_trip(&list), Some(list));
    }
    if let Some(list) = round_trip(text) {
        assert_eq!(round_trip(&list), Some(list));
    }
});

fn restore(table: &[u8], codewords: &[u8]) -> Option<Vec<u8>> {
    let mut list = Vec::new();
    decompress_integers(&CodeTable::read(table).ok()?, codewords, &mut list).ok().map(|()| list)
}

/// The list as `huff` spells it, if it is one.
fn round_trip(list: &[u8]) -> Option<Vec<u8>> {
    let (mut table, mut codewords) = (Vec::new(), Vec::new());
    compress_integers(Cursor::new(list), &mut codewords).ok()?.write(&mut table).unwrap();
    Some(restore(&table, &codewords).expect("what was written can be read"))
}
