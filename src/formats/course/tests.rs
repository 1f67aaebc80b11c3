//! The worked figures of the course layouts, their variants, and damage to each.

use std::io::Cursor;

use super::*;
use crate::samples::Random;

const LAYOUTS: [Layout; 3] = [Layout::Postorder, Layout::PostorderText, Layout::Hbt];
const GOPHERS: &[u8] = b"go go gophers";
const GOPHERS_PAYLOAD: &[u8] = b"\x1a\x34\x7b\x73\xe0";
const GOPHERS_TREES: [&[u8]; 2] = [b"\xb3\xdb\xd7\x39\x02\xcb\x68\x5c\x2e\x40", b"1g1o01s1 01e1h01p1r00000"];

fn packed(layout: Layout, original: &[u8]) -> Vec<u8> {
    let mut file = Vec::new();
    compress(layout, Cursor::new(original), &mut file).unwrap();
    file
}

fn restored(layout: Layout, file: &[u8]) -> Result<Vec<u8>, String> {
    let mut original = Vec::new();
    decompress(layout, Cursor::new(file), &mut original).map_err(|error| error.to_string())?;
    Ok(original)
}

fn pack_list(list: &str) -> Result<(String, Vec<u8>), String> {
    let (mut table, mut codewords) = (Vec::new(), Vec::new());
    let code = integers::compress(Cursor::new(list), &mut codewords).map_err(|error| error.to_string())?;
    code.write(&mut table).unwrap();
    Ok((String::from_utf8(table).unwrap(), codewords))
}

fn restore_list(table: &str, codewords: &[u8]) -> Result<String, String> {
    let mut list = Vec::new();
    let result =
        CodeTable::read(table.as_bytes()).and_then(|t| integers::decompress(&t, codewords, &mut list));
    result.map(|()| String::from_utf8(list).unwrap()).map_err(|error| error.to_string())
}

#[test]
fn postorder_trees_are_the_worked_ones() {
    let streets: [&[u8]; 2] = [b"\xba\x58\x6e\x45\xba\xde\x90\x2c\xb7\x30", b"1t1a1r001n1o01 01e1s0000"];
    for (k, layout) in [Layout::Postorder, Layout::PostorderText].into_iter().enumerate() {
        let tree = GOPHERS_TREES[k];
        let sizes = [17 + tree.len() as u32, tree.len() as u32, 13].map(u32::to_le_bytes);
        assert_eq!(packed(layout, GOPHERS), [sizes.as_flattened(), tree, GOPHERS_PAYLOAD].concat());
        assert!(packed(layout, b"streets are stone stars are not")[12..].starts_with(streets[k]));
    }
    assert_eq!(packed(Layout::Postorder, b"123456789")[4], 12, "nine symbols take 12 bytes");
}

#[test]
fn one_reader_takes_every_postorder_variant() {
    for (tree, layout) in GOPHERS_TREES.into_iter().zip(LAYOUTS) {
        let big_endian = [17 + tree.len() as u32, tree.len() as u32, 13].map(u32::to_be_bytes);
        for header in [[big_endian.as_flattened(), tree].concat(), [tree, b"13\n"].concat()] {
            let file = [&header, GOPHERS_PAYLOAD].concat();
            assert_eq!(restored(Layout::Postorder, &file).unwrap(), GOPHERS);
            assert_eq!(guess(&file, file.len() as u64), Some(layout));
        }
    }
    assert_eq!(restored(Layout::Postorder, b"0\n").unwrap(), b"");
    assert_eq!(restored(Layout::Postorder, b"1a03\n").unwrap(), b"aaa");
}

#[test]
fn hbt_fills_bytes_from_their_lowest_bit() {
    // The tree is 0, 1 and `a` (1000 0110), 1 and `b` (0100 0110); the codewords are 0, 1, 1.
    let sizes = [28, 3, 3].map(u64::to_le_bytes);
    let expected = [sizes.as_flattened(), &[0b1000_0110, 0b0001_0101, 0b011], &[0b110]].concat();
    assert_eq!(packed(Layout::Hbt, b"abb"), expected);
}

#[test]
fn every_layout_round_trips_and_is_guessed() {
    let mut random = Random::new(7);
    let fibonacci = std::iter::successors(Some((1, 1)), |&(a, b)| Some((b, a + b)));
    let deep = (0..26).zip(fibonacci).flat_map(|(byte, (count, _))| vec![byte; count]).collect();
    for original in [vec![], vec![0], vec![b'1'; 70_000], (0..=255).collect(), deep, random.bytes(200_000)] {
        for layout in LAYOUTS {
            let file = packed(layout, &original);
            assert!(restored(layout, &file).unwrap() == original);
            let guessed = guess(&file[..file.len().min(1024)], file.len() as u64).unwrap();
            assert!(guessed == layout || (original.is_empty() && guessed == Layout::Postorder));
        }
    }
    assert_eq!(guess(GOPHERS, 13), None);
}

#[test]
fn a_cut_or_lengthened_file_is_refused_and_no_flip_panics() {
    let files = LAYOUTS.map(|layout| (layout, packed(layout, GOPHERS)));
    let old = (Layout::Postorder, [GOPHERS_TREES[1], b"13\n", GOPHERS_PAYLOAD].concat());
    for (layout, file) in files.into_iter().chain([old]) {
        assert!((0..file.len()).all(|len| restored(layout, &file[..len]).is_err()));
        assert!(restored(layout, &[&file[..], b"x"].concat()).is_err());
        for bit in 0..file.len() * 8 {
            let mut damaged = file.clone();
            damaged[bit / 8] ^= 1 << (bit % 8);
            assert!(restored(layout, &damaged).map_or(0, |original| original.len()) <= 40);
        }
    }
}

#[test]
fn sizes_that_lie_are_refused_at_once() {
    let with_size = |original: &[u8]| {
        let mut file = packed(Layout::Hbt, original);
        file[23] = 1;
        restored(Layout::Hbt, &file).unwrap_err()
    };
    assert_eq!(with_size(b""), "there is no tree for the 72057594037927936 bytes of the original");
    assert_eq!(with_size(b"a"), "one byte is repeated 72057594037927937 times, over the limit of 4294967295");
    assert_eq!(with_size(b"ab"), "truncated: 1 bytes of codewords cannot hold 72057594037927938 symbols");
    assert_eq!(restored(Layout::Postorder, b"1a1a002\n\x40").unwrap_err(), "byte 0x61 has two leaves");
}

#[test]
fn input_too_large_for_32_bits_is_refused_before_anything_is_written() {
    let (file, mut out) = (tempfile::tempfile().unwrap(), Vec::new());
    file.set_len(1 << 32).unwrap();
    let error = compress(Layout::Postorder, file, &mut out).unwrap_err();
    assert_eq!(error.to_string(), "4294967296 bytes are too many for the 32-bit sizes of postorder");
    assert_eq!(out, b"");
}

#[test]
fn a_list_is_padded_with_a_long_codeword_or_else_counted() {
    assert_eq!(pack_list("9\n9\n9\n9\n9\n5\n"), Ok(("5 0\n9 1\ncount 6\n".into(), vec![0b1111_1000])));
    assert_eq!(pack_list("9\n9\n9\n5\n7\n"), Ok(("5 00\n7 01\n9 1\n".into(), vec![0b1110_0010])));
    assert_eq!(pack_list("4\n4\n"), Ok(("4 0\ncount 2\n".into(), vec![0])));
    assert_eq!(pack_list(""), Ok((String::new(), vec![])));
}

#[test]
fn lists_round_trip() {
    let mut random = Random::new(3);
    for len in (0..200).chain([150_000]) {
        let spread = 1 + random.below(len + 1);
        let list: String =
            (0..len).map(|_| format!("{}\n", u64::MAX - random.below(spread) as u64)).collect();
        let (table, codewords) = pack_list(&list).unwrap();
        assert!(restore_list(&table, &codewords).unwrap() == list, "{len} values");
    }
}

#[test]
fn a_column_from_a_spreadsheet_is_a_list() {
    assert_eq!(pack_list("\"7\"\r\n12,\r\n\"7\";;\r\n"), Ok(pack_list("7\n12\n7\n").unwrap()));
    assert!(["1,000", "1.000", "\"7", "7,8,"].iter().all(|doubtful| pack_list(doubtful).is_err()));
}

#[test]
fn damage_to_a_table_or_its_codewords_gives_an_error_or_a_bounded_list() {
    let (table, codewords) = pack_list("9\n9\n9\n5\n7\n10\n9\n5\n300\n").unwrap();
    let mut random = Random::new(5);
    for _ in 0..3000 {
        let (mut table, mut codewords) = (table.clone(), codewords.clone());
        let (at, bit) = (random.below(table.len()), random.below(8 * codewords.len()));
        table.replace_range(at..=at, ["", "0", "1", "11", " ", "\n", "\ncount 3\n"][random.below(7)]);
        codewords[bit / 8] ^= 1 << (bit % 8);
        let values = restore_list(&table, &codewords).map_or(0, |list| list.lines().count());
        assert!(values <= 8 * codewords.len(), "{table}");
    }
}

#[test]
fn mistakes_in_a_list_or_table_are_named() {
    let range = "is not an integer from 0 to 18446744073709551615";
    assert_eq!(pack_list("1\n\n-2\n"), Err(format!("line 3: \"-2\" {range}")));
    let cases: [(&str, &[u8], &str); 11] = [
        ("1 0\n2 01", b"", "line 2: the codeword on line 1 is a prefix of 01"),
        ("1 01\n\n2 0", b"", "line 3: codeword 0 is a prefix of the one on line 1"),
        ("1 0\n2 0", b"", "line 2: codeword 0 is also on line 1"),
        ("1 0\n1 1", b"", "line 2: its symbol already has a codeword, on line 1"),
        ("1 02", b"", "line 1: \"02\" is not a codeword of zeros and ones"),
        ("1", b"", "line 1: \"1\" is not a value and its codeword"),
        ("", b"\0", "it has codewords, but the code table is empty"),
        ("1 0", b"\x20\0", "the codeword of value 3 is not in the table"),
        ("1 000000000", b"\0", "truncated: it ends inside a codeword"),
        ("1 0\ncount 9", b"\0", "truncated: the table counts 9 values, but there are 8"),
        ("1 0\ncount 1", b"\0\0", "bytes are left over after the last codeword"),
    ];
    for (table, codewords, error) in cases {
        assert_eq!(restore_list(table, codewords), Err(error.into()));
    }
}
