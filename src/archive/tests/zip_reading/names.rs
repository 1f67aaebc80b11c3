//! Names: their encodings, and those that are damaged or cannot be made.

use super::*;

#[test]
fn names_are_read_as_their_writers_meant_them() {
    let unicode =
        |crc: u32| [&numbers(&[(2, 0x7075), (2, 7), (1, 1), (4, crc.into())]), "ж".as_bytes()].concat();
    let from_unix =
        Record { mode: 0o100_644, extra: numbers(&[(2, 0x5455), (2, 5), (5, 1)]), ..stored("", "") };
    for (record, name) in [
        (stored(b"\x80\x81\xE1\xFF", ""), "Çüß\u{a0}".as_bytes()),
        (stored("unmarked é", ""), "unmarked é".as_bytes()),
        (stored("a\\b\\", ""), b"a/b"),
        (stored("/", ""), b"."),
        (Record { extra: unicode(crc32fast::hash(b"\xA6")), ..stored(b"\xA6", "") }, "ж".as_bytes()),
        (Record { extra: unicode(0), ..stored("renamed", "") }, b"renamed"),
        (Record { name: b"\xE9\\".into(), ..from_unix }, b"\xE9\\"),
    ] {
        assert_eq!(
            disk::path_to_bytes(&open(&plain(&[record])).unwrap().entries().next().unwrap().path),
            name
        );
    }
}

#[test]
fn an_encoding_is_guessed_from_all_names_unless_it_is_stated() {
    // In Shift-JIS the first and the third character end in a backslash.
    let japanese = |name| stored(encoding_rs::SHIFT_JIS.encode(name).0, "");
    let marked = Record { flags: 1 << 11, ..stored("é", "") };
    let bytes = plain(&[japanese("予定表.xlsx"), japanese("会議\\予定表"), marked]);
    let guessed = open(&bytes).unwrap();
    assert_eq!(paths(&guessed), ["予定表.xlsx", "会議/予定表", "é"]);
    assert_eq!(guessed.guessed_encoding(), "shift_jis".parse().ok());

    let stated =
        |label: &str| open_with(&bytes, &Reading { names: label.parse().ok(), ..Reading::default() });
    assert_eq!(paths(&stated("cp437").unwrap())[0], "ù/ÆΦò/.xlsx");
    assert_eq!(stated("cp932").unwrap().guessed_encoding(), None);
    assert!(stated("utf-8").err().unwrap().to_string().contains("has a name that is not in UTF-8"));
}

#[test]
fn a_leading_slash_or_drive_is_dropped() {
    let zip = open(&plain(&["/", "/a", "//b/c", "\\d", "C:\\e", "f"].map(|name| stored(name, "")))).unwrap();
    assert_eq!(paths(&zip), [".", "a", "b/c", "d", "e", "f"]);
    assert_eq!(zip.made_relative().count(), 4);
}

#[test]
fn no_flipped_bit_in_a_name_passes() {
    let names = ["day1.csv", "day3.csv", "empty/", "naïve"];
    let bytes = plain(&names.map(|name| stored(name, "")));
    for name in names {
        let places = Vec::from_iter(memchr::memmem::find_iter(&bytes, name));
        assert_eq!(places.len(), 2);
        for bit in places.into_iter().flat_map(|at| 8 * at..8 * (at + name.len())) {
            let mut flipped = bytes.clone();
            flipped[bit / 8] ^= 1 << (bit % 8);
            assert!(open(&flipped).err().unwrap().to_string().contains("its own header calls it"));
        }
    }
}

#[test]
fn salvage_keeps_both_files_when_one_has_got_the_name_of_the_other() {
    let bytes = plain(&[stored("day1", "monday"), stored("day3", "wednesday")]);
    for at in memchr::memmem::find_iter(&bytes, "day1") {
        let (mut flipped, scratch) = (bytes.clone(), Scratch::new());
        flipped[at + 3] = b'3';
        let reason = "its name may be wrong, since one of its two headers has \"day3\"";
        assert_eq!(salvage(&scratch, &flipped), [Warning::new(&scratch.path("out/day1"), reason)]);
        assert_eq!([scratch.read("out/day1"), scratch.read("out/day3")], ["monday", "wednesday"]);
    }
}

#[test]
fn a_name_that_cannot_be_made_costs_a_salvage_no_other_file() {
    let long = "x".repeat(300);
    let bad = [&*long, &format!("d/{long}/a"), &format!("{long}y/"), "../up", "zero\0", "a/behind"];
    let records = Vec::from_iter(["a", "d/b"].iter().chain(&bad).chain(&["z"]).map(|name| stored(name, "")));
    let scratch = Scratch::new();
    assert_eq!(salvage(&scratch, &plain(&records)).len(), bad.len());
    assert_eq!(
        [scratch.names(""), scratch.names("out"), scratch.names("out/d")].concat(),
        ["out", "a", "d", "z", "b"]
    );
}
