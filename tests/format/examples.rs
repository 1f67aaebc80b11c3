//! The worked examples, taken from the documents themselves.

use crate::assert_restores;
use crate::plain::Decoder;

/// The lines of each fenced block of `language`.
fn blocks<'a>(page: &'a str, language: &'a str) -> impl Iterator<Item = Vec<&'a str>> {
    page.split("```").filter_map(move |block| Some(block.strip_prefix(language)?.trim().lines().collect()))
}

/// The hexadecimal bytes that start `line`. A comment follows after two spaces.
fn hex(line: &str) -> Vec<u8> {
    let digits = line.split("  ").next().unwrap();
    digits.split(' ').map(|byte| u8::from_str_radix(byte, 16).unwrap()).collect()
}

/// The cells of the table row with this title.
fn row<'a>(page: &'a str, title: &str) -> Vec<&'a str> {
    let cells = page.lines().find_map(|line| line.strip_prefix(&format!("| {title} |")));
    cells.unwrap().split_terminator('|').map(|cell| cell.trim().trim_matches('`')).collect()
}

fn bits(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:08b}")).collect()
}

#[test]
fn the_worked_frame_is_what_huff_writes_bit_for_bit() {
    let page = include_str!("../../docs/format.md").split("## A worked example").nth(1).unwrap();
    let lines: Vec<_> = blocks(page, "text").next().unwrap().into_iter().map(hex).collect();
    let original = b"go go gophers".repeat(3);
    assert_restores(&mut Decoder::default(), &lines.concat(), &original, "the worked example");
    assert_eq!(huff::compress_with(&original, &huff::Options::new().level(1)).unwrap(), lines.concat());

    let symbols: Vec<u8> = row(page, "Symbol").concat().replace("space", " ").into_bytes();
    let leaves = row(page, "Marks").into_iter().zip(&symbols);
    let tree: String = leaves.map(|(marks, symbol)| format!("{marks}{symbol:08b}")).collect();
    assert_eq!(bits(&lines[3]), tree + "0001110" + "00");
    let codewords = row(page, "Codeword");
    let codeword = |byte| codewords[symbols.iter().position(|symbol| symbol == byte).unwrap()];
    assert_eq!(bits(&lines[4]), format!("{:0<112}", original.iter().map(codeword).collect::<String>()));
}

#[test]
fn the_worked_frames_of_version_3_stand_for_their_texts() {
    let page = include_str!("../../docs/format.md").split("## Worked examples of version 3").nth(1).unwrap();
    let files: Vec<Vec<u8>> =
        blocks(page, "text").map(|lines| lines.into_iter().flat_map(hex).collect()).collect();
    let texts: Vec<_> = page.split("\n\n`").filter(|part| !part.starts_with('`')).skip(1).collect();
    assert_eq!((files.len(), texts.len()), (2, 2));
    for (file, text) in files.iter().zip(texts) {
        let text = text.split('`').next().unwrap();
        assert_restores(&mut Decoder::default(), file, text.as_bytes(), text);
    }
    assert_eq!(huff::compress(b"go").unwrap(), files[0]);
}

#[test]
fn the_worked_classic_bodies_stand_for_their_texts() {
    let examples = blocks(include_str!("../../docs/format-classic.md"), "console");
    let sizes_and_bodies = [13, 1].into_iter().zip(examples.map(|lines| hex(lines[1])));
    let texts: Vec<_> =
        sizes_and_bodies.map(|(size, body)| Decoder::default().body(6, size, &body)).collect();
    assert_eq!(texts, [Ok(b"go go gophers".to_vec()), Ok(b"a".to_vec())]);
}
