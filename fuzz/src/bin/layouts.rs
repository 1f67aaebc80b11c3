//! Files of the `postorder` and `hbt` layouts, as they come and with their own size put right.

#![no_main]

use std::io::Cursor;

use huff::internals::{Layout, compress_layout, decompress_layout, describe_layout, guess_layout};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let size = input.len() as u64;
    let starting = |start: &[u8]| [start, input.get(start.len()..).unwrap_or_default()].concat();
    check(Layout::Postorder, input);
    check(Layout::Postorder, &starting(&(size as u32).to_le_bytes()));
    check(Layout::Postorder, &starting(&(size as u32).to_be_bytes()));
    check(Layout::Hbt, input);
    check(Layout::Hbt, &starting(&size.to_le_bytes()));
});

fn check(layout: Layout, file: &[u8]) {
    let Ok(header) = describe_layout(layout, Cursor::new(file)) else { return };
    assert!(file.len() <= 3 || guess_layout(&file[..file.len().min(1024)], file.len() as u64).is_some());
    let Some(original) = restore(layout, file) else { return };
    assert_eq!(original.len() as u64, header.original_len);

    let mut again = Vec::new();
    compress_layout(header.layout, Cursor::new(&original), &mut again).unwrap();
    assert_eq!(restore(layout, &again), Some(original));
}

/// A lone symbol may stand for gigabytes, so the output has an end.
fn restore(layout: Layout, file: &[u8]) -> Option<Vec<u8>> {
    let mut out = Cursor::new([0; 16 << 10]);
    decompress_layout(layout, Cursor::new(file), &mut out).ok()?;
    Some(out.get_ref()[..out.position() as usize].to_vec())
}
