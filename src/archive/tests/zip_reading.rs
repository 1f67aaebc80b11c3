//! The `.zip` files of other writers, and those that must be refused. They are built byte by byte.

mod merging;
mod names;
mod writers;

use flate2::{Compression, write::DeflateEncoder};

use super::*;
use crate::archive::zip::{Reading, Zip};

/// An entry as Windows would store it.
#[derive(Clone, Default)]
struct Record {
    name: Vec<u8>,
    data: Vec<u8>,
    size: u32,
    crc: u32,
    method: u16,
    flags: u16,
    /// Makes its writer Unix.
    mode: u32,
    extra: Vec<u8>,
    /// Where the central directory says that it is, if that is to be wrong.
    offset: Option<u32>,
}

fn stored(name: impl AsRef<[u8]>, contents: &str) -> Record {
    let (size, crc) = (contents.len() as u32, crc32fast::hash(contents.as_bytes()));
    Record { name: name.as_ref().into(), data: contents.into(), size, crc, ..Record::default() }
}

fn deflated(name: &str, contents: &str) -> Record {
    let mut encoder = DeflateEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(contents.as_bytes()).unwrap();
    Record { data: encoder.finish().unwrap(), method: 8, ..stored(name, contents) }
}

fn linked(name: &str, target: &str) -> Record {
    Record { mode: 0o120_777, ..stored(name, target) }
}

/// Little-endian numbers, each with its width.
fn numbers(fields: &[(usize, u64)]) -> Vec<u8> {
    fields.iter().flat_map(|&(width, value)| value.to_le_bytes().into_iter().take(width)).collect()
}

fn build(records: &[Record], is_zip64: bool, comment: &[u8]) -> Vec<u8> {
    let (mut bytes, mut central) = (Vec::new(), Vec::new());
    for Record { name, data, size, crc, method, flags, mode, extra, offset } in records.iter().cloned() {
        let [name_len, data_len, extra_len, here] =
            [&name, &data, &extra, &bytes].map(|part| part.len() as u64);
        let kind =
            numbers(&[(2, 20), (2, flags.into()), (2, method.into()), (2, 0), (2, 0x21), (4, crc.into())]);
        let shared =
            [kind, numbers(&[(4, data_len), (4, size.into()), (2, name_len), (2, extra_len)])].concat();
        let place = numbers(&[(6, 0), (4, u64::from(mode) << 16), (4, offset.map_or(here, u64::from))]);
        let writer = [20, if mode == 0 { 0 } else { 3 }];
        bytes.extend([&b"PK\x03\x04"[..], &shared, &name, &extra, &data].concat());
        central.extend([&b"PK\x01\x02"[..], &writer, &shared, &place, &name, &extra].concat());
    }
    let [count, len, start] = [records.len(), central.len(), bytes.len()].map(|number| number as u64);
    bytes.extend(central);
    if is_zip64 {
        let end = numbers(&[(8, 44), (2, 45), (2, 45), (8, 0), (8, count), (8, count), (8, len), (8, start)]);
        bytes.extend(
            [&b"PK\x06\x06"[..], &end, b"PK\x06\x07", &numbers(&[(4, 0), (8, start + len), (4, 1)])].concat(),
        );
    }
    let [count, len, start] = [count, len, start].map(|number| if is_zip64 { u64::MAX } else { number });
    let end = numbers(&[(4, 0), (2, count), (2, count), (4, len), (4, start), (2, comment.len() as u64)]);
    [&bytes[..], b"PK\x05\x06", &end, comment].concat()
}

fn plain(records: &[Record]) -> Vec<u8> {
    build(records, false, b"")
}

fn open_with(bytes: &[u8], reading: &Reading) -> io::Result<Zip> {
    Zip::of(bytes.to_vec(), bytes.len() as u64, reading)
}

fn open(bytes: &[u8]) -> io::Result<Zip> {
    open_with(bytes, &Reading::default())
}

fn paths(zip: &Zip) -> Vec<String> {
    zip.entries().map(|entry| entry.path.display().to_string()).collect()
}

/// Salvages into `out`, and returns what is said of the losses.
fn salvage(scratch: &Scratch, bytes: &[u8]) -> Vec<Warning> {
    let zip = open_with(bytes, &Reading { is_lenient: true, ..Reading::default() }).unwrap();
    scratch.restore(false, &[], |to| zip.salvage(to, &|_| Ok(()))).unwrap().lost
}

/// Checks that testing and unpacking fail alike, and that nothing is left.
fn assert_refused(bytes: &[u8], reason: &str) {
    let scratch = Scratch::new();
    let error = scratch.unzip(bytes, &[]).unwrap_err().to_string();
    assert!(error.contains(reason), "{error}");
    assert_eq!(open(bytes).and_then(|zip| zip.test(1, &|_| Ok(()))).unwrap_err().to_string(), error);
    assert_eq!(scratch.names(""), [""; 0]);
}

#[test]
fn a_stub_a_comment_and_padding_are_passed_over() {
    let false_end = [&b"see PK\x05\x06"[..], &[0; 18], b" here"].concat();
    for (is_zip64, stub) in [(false, 0), (false, 70_000), (true, 0), (true, 9)] {
        for (comment, padding) in [(&b""[..], 0), (&false_end, 0), (&[b'c'; 0xFFFF], 0), (b"", 10_000)] {
            let zip = build(&[deflated("d/a", "text")], is_zip64, comment);
            let scratch = Scratch::new();
            scratch.unzip(&[vec![b'#'; stub], zip, vec![0; padding]].concat(), &[]).unwrap();
            assert_eq!(scratch.read("out/d/a"), "text");
        }
    }
}

#[test]
fn entries_come_in_any_order_and_the_last_namesake_wins() {
    let closed = Record { mode: 0o040_500, ..stored("d/", "") };
    let set_id = Record { mode: 0o106_755, ..stored("d/b", "") };
    let records = [stored("d/a", "old"), linked("l", "d/a"), set_id, closed, deflated("./d//a", "new")];
    let scratch = Scratch::new();
    scratch.unzip(&plain(&records), &[]).unwrap();
    assert_eq!(
        (&*scratch.read("out/l"), scratch.mode("out/d"), scratch.mode("out/d/b")),
        ("new", 0o500, 0o755)
    );
}

#[test]
fn names_that_escape_are_refused() {
    for name in ["../x", "a/../../x", "/../x", "..\\x", "C:\\..\\x"] {
        assert_refused(&plain(&[stored("fine", ""), stored(name, "evil")]), "leads out of the directory");
    }
    assert_refused(&plain(&[stored("a\0b", "")]), "has a zero byte");
}

#[test]
fn links_are_not_written_through() {
    assert_refused(&plain(&[linked("a", ".."), stored("a/x", "evil")]), "lies behind a link");
    assert_refused(&plain(&[stored("a/b/x", "evil"), linked("a", "..")]), "lies behind a link");
    assert_refused(&plain(&[stored("a/", ""), linked("a", "..")]), "would replace a directory");
    assert_refused(&plain(&[linked(".", "..")]), "would replace a directory");
    assert_refused(&plain(&[linked("a", &"x".repeat(5000))]), "over the limit of 4096 bytes");
}

#[test]
fn entries_that_overlap_are_refused() {
    assert_refused(
        &plain(&[stored("a", "text"), Record { offset: Some(0), ..stored("b", "text") }]),
        "overlaps",
    );
    assert_refused(&plain(&[Record { offset: Some(1 << 30), ..stored("a", "") }]), "overlaps");
    // Only the local header shows that this one reaches into the next.
    let mut bytes = plain(&[stored("a", "text"), stored("b", "text")]);
    bytes[28] = 2;
    assert_refused(&bytes, "the entry \"a\" overlaps");
}

#[test]
fn contents_must_be_what_they_claim() {
    for record in [stored("a", "0123456789"), deflated("a", "0123456789")] {
        let refused = |record, reason| assert_refused(&plain(&[stored("fine", "text"), record]), reason);
        refused(
            Record { size: 9, ..record.clone() },
            "the entry \"a\" is longer than the 9 bytes that it claims",
        );
        refused(Record { size: u32::MAX - 1, ..record.clone() }, "it has 10 bytes of the 4294967294");
        refused(Record { crc: 0, ..record }, "the entry \"a\" is damaged: its checksum is wrong");
    }
    assert_refused(&plain(&[Record { crc: 0, ..linked("a", "b") }]), "its checksum is wrong");
}

#[test]
fn encryption_and_other_methods_are_named_and_stop_only_their_own_entries() {
    for (method, flags, reason) in
        [(8, 1, "is encrypted"), (99, 1, "is encrypted"), (98, 0, "method 98 (PPMd)")]
    {
        let bytes = plain(&[stored("fine", "text"), Record { method, flags, ..stored("a", "?") }]);
        assert_refused(&bytes, reason);
        Scratch::new().unzip(&bytes, &["fine"]).unwrap();
    }
}

#[test]
fn no_prefix_opens_and_no_changed_byte_gives_wrong_contents() {
    let inner = Record { data: plain(&[stored("inner", "")]), ..stored("inner.zip", "") };
    let nested = plain(&[inner, stored("after", "")]);
    assert_refused(&nested[..nested.len() - 1], "truncated");

    let bytes = build(&[deflated("a", "text, text, text")], true, b"note");
    for at in 0..bytes.len() {
        assert!(open(&bytes[..at]).is_err(), "cut at {at}");
        for change in [1, 0x80, 0xFF] {
            let (mut changed, mut contents) = (bytes.clone(), Vec::new());
            changed[at] ^= change;
            let copied = open(&changed).is_ok_and(|zip| zip.copy_file(&[], &mut contents).is_ok());
            assert!(!copied || contents == b"text, text, text", "changed at {at}");
        }
    }
}

#[test]
fn salvage_restores_the_files_that_are_whole() {
    let scratch = Scratch::new();
    let lost = salvage(&scratch, &plain(&[stored("a", "text"), Record { crc: 0, ..stored("b", "text") }]));
    assert_eq!(
        lost,
        [Warning::new(&scratch.path("out/b"), "not restored, because it is damaged: its checksum is wrong")]
    );
    assert_eq!(scratch.names("out"), ["a"]);
}
