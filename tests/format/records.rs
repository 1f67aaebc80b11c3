//! Rows as people save them: the default must find their columns, and any bytes must survive.

mod odd_values;

use huff::{Model, Options};

use crate::plain::{Decoder, Feature};
use crate::samples::{self, Random};
use crate::{assert_restores, rows};

const ROWS: usize = 4000;

/// The size under `model`, which must restore.
#[track_caller]
fn size(model: Model, original: &[u8]) -> usize {
    let file = huff::compress_with(original, &Options::new().model(model)).unwrap();
    assert!(huff::decompress(&file).unwrap() == original);
    file.len()
}

#[track_caller]
fn assert_near(clean: &str, spellings: &[(&str, Vec<u8>)]) {
    let clean = size(Model::Auto, clean.as_bytes());
    for (name, spelling) in spellings {
        let size = size(Model::Auto, spelling);
        assert!(size * 100 <= clean * 115, "{name}: {size} bytes against {clean}");
    }
}

#[test]
fn the_default_takes_each_kind_of_rows_apart() {
    let json = rows::json_lines(&rows::members(&rows::orders(ROWS), ":"));
    for (original, percent) in
        [(rows::csv(ROWS), 60), (json, 60), (rows::log(ROWS), 75), (rows::fastq(800), 95)]
    {
        let (original, mut second) = (original.as_bytes(), Decoder::default());
        let file = huff::compress(original).unwrap();
        assert_restores(&mut second, &file, original, "rows");
        assert!(second.met.contains(&Feature::Model(10)), "{}", original[..40].escape_ascii());
        let by_matches = size(Model::Matches, original);
        assert!(file.len() * 100 <= by_matches * percent, "{} against {by_matches}", file.len());
    }
}

#[test]
fn a_table_is_as_small_however_it_is_saved() {
    let (orders, clean) = (rows::orders(ROWS), rows::csv(ROWS));
    let table = |separator, ending, field: &dyn Fn(usize, usize, &str) -> String| {
        rows::table(&orders, separator, ending, field).into_bytes()
    };
    let plain = |_, _, value: &str| value.to_string();
    let lines = |change: &dyn Fn(usize, &str) -> String| {
        clean.lines().enumerate().map(|(row, line)| change(row, line) + "\n").collect::<String>().into_bytes()
    };
    let odd = ["007", "-0", "1.50", "1e5", "123456789012345678901234567890"];
    assert_near(
        &clean,
        &[
            ("tabs", table("\t", "\n", &plain)),
            ("bars", table("|", "\n", &plain)),
            ("decimal commas", table(";", "\r\n", &|_, _, value| value.replace('.', ","))),
            ("all quoted", table(",", "\r\n", &|_, _, value| format!("\"{value}\""))),
            (
                "quoted line breaks",
                table(",", "\n", &|_, _, value| match value.split_once(' ') {
                    Some((first, rest)) => format!("\"{first},\n\"\"{rest}\"\"\""),
                    None => value.into(),
                }),
            ),
            (
                "odd numbers",
                table(",", "\n", &|row, place, value| {
                    if place == 4 && row % 20 == 0 { odd[row / 20 % 5] } else { value }.into()
                }),
            ),
            ("a mark and a title", format!("\u{FEFF}Orders of May\n\n# in euros\n{clean}").into_bytes()),
            (
                "empty rows and comments",
                lines(&|row, line| {
                    ["", "\n", "# checked\n"][[1, 2].get(row % 40).map_or(0, |k| *k)].to_string() + line
                }),
            ),
            (
                "ragged rows",
                lines(&|row, line| {
                    line.trim_end_matches(',').to_string() + if row % 50 == 0 { ",," } else { "" }
                }),
            ),
            ("Latin-1", clean.chars().map(|char| char as u8).collect()),
        ],
    );
}

#[test]
fn json_is_as_small_however_it_is_saved() {
    let orders = rows::orders(ROWS);
    let (compact, spaced) = (rows::members(&orders, ":"), rows::members(&orders, ": "));
    let array = |objects: &[Vec<String>], [open, between, close]: [&str; 3]| {
        let objects: Vec<_> =
            objects.iter().map(|members| format!("{open}{}{close}", members.join(between))).collect();
        format!("[{}]", objects.join(","))
    };
    let mut reordered = compact.clone();
    reordered.iter_mut().enumerate().for_each(|(row, members)| members.rotate_left(row * row % 5));
    assert_near(
        &array(&compact, ["{", ",", "}"]),
        &[
            ("indented", array(&spaced, ["\r\n  {\r\n    ", ",\r\n    ", "\r\n  }"]).into_bytes()),
            ("one object a line", rows::json_lines(&compact).into_bytes()),
            ("missing keys", rows::json_with_gaps(ROWS).into_bytes()),
            ("reordered keys", rows::json_lines(&reordered).into_bytes()),
        ],
    );
}

#[test]
fn each_file_of_a_tar_archive_keeps_its_gain() {
    let json = rows::json_lines(&rows::members(&rows::orders(ROWS / 2), ":"));
    let files =
        [rows::csv(ROWS).into_bytes(), samples::noise(9000), json.into_bytes(), rows::log(ROWS).into_bytes()];
    let mut tar = Vec::new();
    for file in &files {
        let mut header = [0; 512];
        header[124..135].copy_from_slice(format!("{:011o}", file.len()).as_bytes());
        header[257..262].copy_from_slice(b"ustar");
        tar.extend(header.iter().chain(file));
        tar.resize(tar.len().next_multiple_of(512), 0);
    }
    let (together, apart) =
        (size(Model::Auto, &tar), files.iter().map(|file| size(Model::Auto, file)).sum::<usize>());
    assert!(together * 100 <= apart * 105, "{together} against {apart}");
}

#[test]
fn rows_that_repeat_from_afar_are_left_to_matches() {
    let (table, mut random) = (rows::csv(2000), Random::new());
    let lines: Vec<&str> = table.split_inclusive('\n').collect();
    let shuffled: String = (0..10_000).map(|_| lines[random.below(lines.len())]).collect();
    for original in [table.repeat(5), shuffled] {
        assert!(
            size(Model::Auto, original.as_bytes()) * 100 <= size(Model::Matches, original.as_bytes()) * 101
        );
    }
}

#[test]
fn any_bytes_survive_the_splitters() {
    let (mut random, options) = (Random::new(), Options::new().model(Model::Records));
    let kinds =
        [rows::csv(60), rows::json_with_gaps(40), rows::log(60), rows::fastq(12), rows::odd_numbers(200)];
    for trial in 0..400 {
        let mut original = kinds[trial % kinds.len()].clone().into_bytes();
        for _ in 0..random.below(12) {
            let (at, marks) = (random.below(original.len()), b"\"\",;\n\r\\{}[]: -.0e\0\x01\x02@+");
            original[at] = marks[random.below(marks.len())];
        }
        let original = &original[random.below(40)..original.len() - random.below(40)];
        let file = huff::compress_with(original, &options).unwrap();
        assert_restores(&mut Decoder::default(), &file, original, &format!("trial {trial}"));
    }
}

#[test]
fn rows_past_every_limit_still_round_trip() {
    let start = rows::csv(3000);
    let words =
        |count: usize| (0..count).map(|n| format!("{n:x}").replace(|c: char| c.is_ascii_digit(), "z"));
    let shapes: String = (0..70_000_u32)
        .map(|n| format!("1234 {} 5\n", format!("{n:b}").replace('0', "o").replace('1', "i")))
        .collect();
    for original in [
        format!("{start}{}\n", ",".repeat(100_000)),
        format!("{start}1,\"{}", "a,b\n".repeat(20_000)),
        format!("{}{}", rows::json_with_gaps(900), "[{\"a\":".repeat(20_000)),
        words(40_000).enumerate().map(|(n, key)| format!("{{\"{key}{}\":{n}}}", n % 977)).collect(),
        "1,,0,\n".repeat(300_000),
        "1 ".repeat(50_000),
        shapes,
    ] {
        assert!(size(Model::Records, original.as_bytes()) < original.len());
    }
}
