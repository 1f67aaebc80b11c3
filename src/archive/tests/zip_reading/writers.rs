//! The methods and the habits of other writers.

use super::*;
use crate::formats::tests::{BZIP2, TEXT, XZ, ZSTD};
use crate::formats::zip::ReadAt;

/// [`TEXT`] as Python's `zipfile` codes it, with an end mark.
const LZMA: &[u8] = b"\
    \x09\x04\x05\x00\x5D\x00\x00\x80\x00\x00\x33\x9B\xC0\x10\x80\x0F\x1E\x4A\x5C\x39\xE1\xC7\xF8\xB9\
    \x2D\x07\xEE\x0D\xFF\xFF\xFC\xE3\xD0\x00";

fn contents(zip: &Zip, number: usize) -> io::Result<String> {
    io::read_to_string(zip.read(number)?)
}

#[test]
fn each_method_is_read_and_checked() {
    for (method, flags, data) in
        [(12, 0, BZIP2), (14, 2, LZMA), (14, 0, LZMA), (20, 0, ZSTD), (93, 0, ZSTD), (95, 0, XZ)]
    {
        let record = |name| Record { method, flags, data: data.into(), ..stored(name, TEXT) };
        let scratch = Scratch::new();
        scratch.unzip(&plain(&[record("a"), record("b"), deflated("c", "text")]), &[]).unwrap();
        assert_eq!(["out/a", "out/b", "out/c"].map(|path| scratch.read(path)), [TEXT, TEXT, "text"]);
        assert_refused(&plain(&[Record { crc: 0, ..record("a") }]), "its checksum is wrong");
        assert_refused(&plain(&[Record { data: data[..20].into(), ..record("a") }]), "is damaged");
    }
    let joined = Record { method: 93, data: ZSTD.repeat(2), ..stored("a", &TEXT.repeat(2)) };
    assert_eq!(contents(&open(&plain(&[joined])).unwrap(), 0).unwrap(), TEXT.repeat(2));
}

#[test]
fn deflate64_reaches_further_than_deflate() {
    let text = &TEXT.repeat(2000)[..40_000];
    let stored_block = [&numbers(&[(1, 0), (2, 40_000), (2, !40_000)]), text.as_bytes()].concat();
    // The last block has one match, of 1,000 bytes from 40,000 back.
    let data = [&stored_block[..], b"\x1B\x2D\x1F\x78\x3F\x1C\x00"].concat();
    let whole = [text, &text[..1000]].concat();
    let record = Record { method: 9, data, ..stored("a", &whole) };
    assert!(contents(&open(&plain(std::slice::from_ref(&record))).unwrap(), 0).unwrap() == whole);
    assert_refused(&plain(&[Record { method: 8, ..record }]), "is damaged");
}

#[test]
fn the_limit_on_the_window_holds_for_an_entry() {
    let bytes = plain(&[Record { method: 95, data: XZ.into(), ..stored("a", TEXT) }]);
    let reading =
        Reading { options: crate::DecodeOptions::new().window_limit(1 << 20), ..Reading::default() };
    let error = contents(&open_with(&bytes, &reading).unwrap(), 0).unwrap_err();
    assert!(error.to_string().contains("needs a window of 8 MiB, over the limit of 1 MiB"), "{error}");
}

#[test]
fn an_empty_archive_opens_with_and_without_zip64() {
    for is_zip64 in [false, true] {
        assert_eq!(open(&build(&[], is_zip64, b"")).unwrap().entries().count(), 0);
    }
}

#[test]
fn an_encrypted_directory_is_called_so() {
    let mut bytes = build(&[Record { flags: 1 << 13 | 1 << 6 | 1, ..stored("1", "?") }], true, b"");
    let directory = memchr::memmem::find(&bytes, b"PK\x01\x02").unwrap();
    bytes[directory..][..47].fill(0xA5);
    assert_refused(&bytes, "its central directory is encrypted");
}

#[test]
fn a_time_before_1970_is_kept() {
    let unix = numbers(&[(2, 0x5455), (2, 5), (1, 1), (4, -86_400_i64 as u64)]);
    let ticks = (11_644_473_600 - 86_400) * 10_000_000;
    let ntfs = numbers(&[(2, 10), (2, 32), (4, 0), (2, 1), (2, 24), (8, ticks), (8, 0), (8, 0)]);
    for extra in [unix, ntfs] {
        let zip = open(&plain(&[Record { extra, ..stored("a", "") }])).unwrap();
        assert_eq!(zip.entries().next().unwrap().attributes.modified.unix_seconds(), -86_400);
    }
}

/// Bytes with 4 GiB of zeros put in at each of some places, which come in order.
struct Stretched(Vec<u8>, Vec<u64>);

impl ReadAt for Stretched {
    fn read_at(&self, buffer: &mut [u8], mut offset: u64) -> io::Result<usize> {
        for &gap in &self.1 {
            match offset.checked_sub(gap) {
                None => return (&self.0[offset as usize..gap as usize]).read(buffer),
                Some(within @ ..0x1_0000_0000) => return io::repeat(0).take((1 << 32) - within).read(buffer),
                Some(_) => offset -= 1 << 32,
            }
        }
        self.0.read_at(buffer, offset)
    }
}

#[test]
fn sizes_and_offsets_that_have_wrapped_are_restored() {
    let zip = plain(&[stored("a", "GAP"), stored("b", "text"), stored("c", "GAP GAP"), deflated("d", "end")]);
    for stub in ["", "#!/bin/sh"] {
        let bytes = [stub.as_bytes(), &zip].concat();
        let gaps = Vec::from_iter(memchr::memmem::find_iter(&bytes, "GAP").map(|at| at as u64));
        let len = bytes.len() as u64 + (3 << 32);
        let zip = Zip::of(Stretched(bytes, gaps), len, &Reading::default()).unwrap();
        let sizes = Vec::from_iter(zip.entries().map(|entry| entry.kind.size()));
        assert_eq!(sizes, [3 + (1 << 32), 4, 7 + (2 << 32), 3]);
        assert_eq!([1, 3].map(|number| contents(&zip, number).unwrap()), ["text", "end"]);
    }
}
