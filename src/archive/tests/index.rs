//! The index: read a second time as `docs/format-archives.md` says, and what happens when it lies.

use std::ops::Range;

use proptest::prelude::*;

use super::*;
use crate::archive::entry::Extended;
use crate::archive::huf::index::{IndexParser, IndexWriter};
use crate::archive::tar::{Each, Listed};
use crate::frame::{Restored, compress_index, compress_stream, restore_ranges};
use crate::options::{DecodeOptions, Options};
use crate::source::Sequential;

/// What the page says that an index has of an entry.
#[derive(Debug, PartialEq)]
struct Row {
    flag: u8,
    path: Vec<u8>,
    target: Option<Vec<u8>>,
    mode: u64,
    time: (i64, i64),
    owner: Option<(u64, u64, Vec<u8>, Vec<u8>)>,
    contents: Range<u64>,
}

fn varint(column: &mut &[u8]) -> u64 {
    let len = column.iter().position(|byte| byte & 0x80 == 0).unwrap() + 1;
    column.split_off(..len).unwrap().iter().rev().fold(0, |value, byte| value << 7 | u64::from(byte & 0x7F))
}

fn signed(column: &mut &[u8]) -> i64 {
    let value = varint(column);
    if value.is_multiple_of(2) { (value / 2) as i64 } else { -((value / 2) as i64) - 1 }
}

fn name(column: &mut &[u8]) -> Vec<u8> {
    let len = column.iter().position(|&byte| byte == 0).unwrap();
    column.split_off(..=len).unwrap()[..len].to_vec()
}

/// Follows the page, and shares nothing with the real parser. Returns the number of pages too.
fn read_plainly(mut index: &[u8]) -> (Vec<Row>, usize) {
    let (mut rows, mut pages, mut place) = (Vec::new(), 0, 0);
    while !index.is_empty() {
        let sizes = [(); 9].map(|()| u32::from_le_bytes(index.split_off(..4).unwrap().try_into().unwrap()));
        let mut columns = sizes.map(|size| index.split_off(..size as usize).unwrap());
        let [kinds, headers, shared, names, sizes, modes, seconds, nanoseconds, owners] = &mut columns;
        let (mut path, mut time) = (Vec::new(), (0_i64, 0_i64));
        for &flag in std::mem::take(kinds) {
            path.truncate(varint(shared) as usize);
            path.extend(name(names));
            let target = matches!(flag, b'1' | b'2').then(|| name(names));
            let size = if flag == b'0' { varint(sizes) } else { 0 };
            if matches!(flag, b'3' | b'4') {
                let (_major, _minor) = (varint(sizes), varint(sizes));
            }
            time = (time.0.wrapping_add(signed(seconds)), time.1 + signed(nanoseconds));
            let owner =
                (varint(owners) == 1).then(|| (varint(owners), varint(owners), name(owners), name(owners)));
            let start = place + 512 * varint(headers);
            place = start + size.next_multiple_of(512);
            let (path, mode) = (path.clone(), varint(modes));
            rows.push(Row { flag, path, target, mode, time, owner, contents: start..start + size });
        }
        assert!(columns.iter().all(|column| column.is_empty()));
        pages += 1;
    }
    (rows, pages)
}

/// The same facts as another program's reader finds them in the stream.
fn read_tar(stream: &[u8]) -> Vec<Row> {
    let row = |entry: io::Result<::tar::Entry<&[u8]>>| {
        let mut entry = entry.unwrap();
        let mut records = entry.pax_extensions().unwrap().into_iter().flatten().map(Result::unwrap);
        let exact = records.find(|record| record.key_bytes() == b"mtime");
        let exact = exact.map(|record| record.value().unwrap().split_once('.').unwrap().1.parse().unwrap());
        let (header, path, start) = (entry.header(), entry.path_bytes(), entry.raw_file_position());
        let (user, group) = (header.username_bytes().unwrap(), header.groupname_bytes().unwrap());
        Row {
            flag: header.entry_type().as_byte(),
            path: path.strip_suffix(b"/").unwrap_or(&path).into(),
            target: entry.link_name_bytes().map(Vec::from),
            mode: header.mode().unwrap().into(),
            time: (header.mtime().unwrap() as i64, exact.unwrap_or(0)),
            owner: (!user.is_empty())
                .then(|| (header.uid().unwrap(), header.gid().unwrap(), user.into(), group.into())),
            contents: start..start + entry.size(),
        }
    };
    ::tar::Archive::new(stream).entries().unwrap().map(row).collect()
}

fn stream_of(entries: &[Entry]) -> Vec<u8> {
    let mut bytes = Vec::new();
    for entry in entries {
        header::write(entry, &mut bytes);
        bytes.resize(bytes.len() + entry.size() as usize, b'x');
        bytes.resize(bytes.len().next_multiple_of(header::BLOCK), 0);
    }
    stream(&[bytes])
}

fn listed(stream: &[u8]) -> Vec<Listed> {
    let mut all = Vec::new();
    let keep = |listed| {
        all.push(listed);
        Ok(())
    };
    Parser::new().push(stream, &mut Each(keep)).unwrap();
    all
}

fn index_of(entries: &[Listed], stream: &[u8]) -> Vec<u8> {
    let mut writer = IndexWriter::default();
    entries.iter().for_each(|entry| writer.add(entry));
    writer.finish(stream.len() as u64).unwrap()
}

fn parse(index: &[u8], stream: &[u8], piece: usize) -> io::Result<Vec<Listed>> {
    let (mut parser, mut all) = (IndexParser::new(0..stream.len() as u64), Vec::new());
    for piece in index.chunks(piece) {
        parser.push(piece, |listed| {
            all.push(listed);
            Ok(())
        })?;
    }
    parser.finish().map(|()| all)
}

/// Entries of every kind, with long names that share little, so that a few hundred fill a page.
fn sample(count: u32) -> Vec<Entry> {
    let entry = |number: u32| {
        let kind = match number % 7 {
            0 => Kind::Directory,
            1 => Kind::Link { target: "../up".repeat(number as usize % 40 + 1).into() },
            2 => Kind::HardLink { target: "other".into() },
            3 => Kind::Fifo,
            4 => Kind::Device { is_block: number.is_multiple_of(2), major: 8, minor: number },
            _ => Kind::File { size: u64::from(number) * 3 },
        };
        let modified = FileTime::from_unix_time((number * 7919 % 5000).into(), number % 3 * 499_999_999);
        let path = format!("top/{number}{}", "é".repeat(number as usize * 5 % 3000));
        let owner = Owner { user_id: number << 16, group_id: 7, user: "ann".into(), group: "staff".into() };
        let entry = Entry::new(path.into(), kind, Attributes { mode: number * 11 % 0o10000, modified });
        Entry { owner: number.is_multiple_of(3).then(|| owner.into()), ..entry }
    };
    (0..count).map(entry).collect()
}

#[test]
fn the_page_and_another_tar_reader_agree_with_what_is_written() {
    let (stream, mut packed, mut index) = (stream_of(&sample(600)), Vec::new(), Vec::new());
    compress_tar(&stream[..], &mut packed, &Options::new(), 1).unwrap();
    let keep = |restored: Restored| match restored {
        Restored::Index(bytes) => index.write_all(bytes),
        _ => Ok(()),
    };
    let all = 0..u64::MAX;
    restore_ranges(Sequential(&packed[..]), &[all], &DecodeOptions::new(), 1, keep).unwrap();
    let (rows, pages) = read_plainly(&index);
    assert!(pages > 1 && rows.len() == 600 && rows == read_tar(&stream));
    for piece in [7, 100_000, usize::MAX] {
        let entries = parse(&index, &stream, piece).unwrap().into_iter().map(|listed| listed.entry);
        assert!(entries.eq(sample(600)));
    }
}

#[test]
fn the_example_of_the_page_is_what_is_written() {
    let page = include_str!("../../../docs/format-archives.md");
    let example = page.split("```text\n").nth(1).unwrap().split("```").next().unwrap();
    let hex = example.lines().flat_map(|line| line.split("  ").next().unwrap().split(' '));
    let bytes: Vec<u8> = hex.map(|byte| u8::from_str_radix(byte, 16).unwrap()).collect();
    let stream = stream(&[directory(".", 0o755), file("a.txt", "text"), link("a.url", "a.txt")]);
    assert_eq!(index_of(&listed(&stream), &stream), bytes);
}

#[test]
fn an_index_that_is_cut_or_changed_is_refused_or_stays_within_its_stream() {
    let stream = stream_of(&sample(9));
    let index = index_of(&listed(&stream), &stream);
    for len in 0..index.len() {
        assert!(parse(&index[..len], &stream, 50).is_err(), "{len}");
    }
    for bit in 0..8 * index.len() {
        let mut changed = index.clone();
        changed[bit / 8] ^= 1 << (bit % 8);
        match parse(&changed, &stream, 50) {
            Ok(entries) => assert!(entries.last().unwrap().range.end < stream.len() as u64),
            Err(error) => assert!(error.to_string().starts_with("the archive's index is damaged: ")),
        }
    }
}

#[test]
fn an_index_that_lies_is_damage() {
    let stream = stream(&[file("a", "first"), file("b", &"second".repeat(100)), file("c", "third")]);
    let lies: [fn(&mut Vec<Listed>); 6] = [
        |all| all[0].entry.path = "z".into(),
        |all| all[1].entry.kind = Kind::File { size: 599 },
        |all| all[1].entry.attributes.mode = 0o600,
        |all| all[2].entry.attributes.modified = FileTime::zero(),
        |all| (all[0].entry.path, all[2].entry.path) = ("c".into(), "a".into()),
        // `a` hides in the headers of `b`.
        |all| all[0].range.start = all.remove(0).range.start,
    ];
    for lie in lies {
        let (scratch, mut entries, mut packed) = (Scratch::new(), listed(&stream), Vec::new());
        lie(&mut entries);
        let mut options = Options::new();
        options.directory = true;
        compress_stream(&stream[..], &mut packed, &options, 1).unwrap();
        compress_index(&index_of(&entries, &stream), &mut packed, &options, 1).unwrap();
        scratch.write("all", &packed);
        let (archive, all) = (Archive::open(scratch.path("all")).unwrap(), UnpackOptions::new());
        let read = |entry: &Listed| archive.reader(&entry.entry.path).map(drop);
        for outcome in [
            archive.test(&all),
            archive.unpack(scratch.path("out"), &all).map(drop),
            archive.unpack(scratch.path("out"), &all.clone().only("*")).map(drop),
            unpack_stream(&packed[..], scratch.path("out"), &DecodeOptions::new(), &all).map(drop),
            entries.iter().try_for_each(read),
        ] {
            assert!(outcome.unwrap_err().to_string().starts_with("the archive is damaged: its index"));
        }
        assert_eq!(scratch.names(""), ["all"]);
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..ProptestConfig::with_cases(200) })]

    #[test]
    fn owners_times_and_attributes_come_back_from_headers(
        (user_id, group_id, user, group) in (any::<u32>(), any::<u32>(), "[a-zé]{1,40}", "[a-z ]{0,40}"),
        (seconds, nanoseconds) in (any::<i64>(), 0..1_000_000_000_u32),
        attributes in prop::collection::vec(("[a-z.=%235D\n]{1,9}".prop_map(Vec::from), any::<Vec<u8>>()), 0..4),
    ) {
        let modified = FileTime::from_unix_time(seconds, nanoseconds);
        let mut entry = Entry::new("a".into(), Kind::Fifo, Attributes { mode: 0o7777, modified });
        entry.owner = Some(Owner { user_id, group_id, user, group }.into());
        entry.extended = Extended { attributes, ..Extended::default() }.boxed();
        let stream = stream_of(std::slice::from_ref(&entry));
        let found = listed(&stream);
        prop_assert_eq!(&found[0].entry, &entry);
        prop_assert!(parse(&index_of(&found, &stream), &stream, 9).unwrap()[0].confirm(&found[0]).is_ok());
    }
}
