//! Whatever the bytes, a splitter's rows spell them. `tests/layouts.rs` has the layouts that people save.

use super::*;
use crate::samples::Random;

/// A few rows of each layout.
const TEXTS: [&str; 12] = [
    "@r:1:2\nACGT\n+\nIIII\n@r:1:3\nACGA\n+\nIIHI\n",
    "INSERT INTO t (a,b) VALUES (1,'it''s',NULL),(2,'a\\'b),(',3),(3,'',4),(4,'x',5);\n",
    "[1, 2, 3, 4, 5, 6, 7, 8, \"a]\", null], ",
    "{\"a\":1,\"b\":{\"c\":\"x\\\"y\",\"7\":{\"d\":[1,2,3,4,5,6,7,8,9,10]}}}\r\n",
    "{\"log\":\"at {\\\"a\\\":1,\\\"b\\\":{\\\"c\\\":\\\"x\\\\\\\"y\\\"}}\\n\",\"s\":\"o\"}\n",
    "web-1 | 12:00 {\"a\":1,\"b\":\"x\"}\n",
    "<r id='1'>\n <f name=\"a\">1</f><e/><!-- c --><![CDATA[<]]>\n <g></g>\n</r>\n",
    "- a: 1\n  b:\n  - x\n  k7:\n    c: y\r\n",
    "1,\"a,\"\"b\"\"\n\",\"c\",2.5\r\n2,\"d\",\"e\",3\r\n3,\"f\",\"g\",4\r\n",
    "\0\x15\0\0\x001\tsome more text here\t2.5\r",
    "10.0.0.1 - - [1/May] \"GET / HTTP/1.1\" 200\n",
    "2024-05-01 12:00:00 started job 17\n2024-05-01 12:00:01 idle\n",
];

fn dialect_of(text: &[u8]) -> Dialect {
    regions(text).first().unwrap_or_else(|| panic!("no rows in {}", text[..80].escape_ascii())).dialect
}

fn split(dialect: Dialect, block: &[u8]) -> Rows {
    let mut rows = Rows::default();
    rows.start(block.len());
    dialect.split(Kernel::current(), block, 0..block.len(), &mut rows);
    rows.finish(block);
    rows
}

/// Each row with its slots in braces, or without any marks.
fn spell(rows: &Rows, block: &[u8], [open, close]: [&[u8]; 2]) -> Vec<Vec<u8>> {
    let text = |cell| &block[rows.longs.range(cell)];
    let mut cells = rows.cells.iter();
    let spell_row = |&template: &u32| {
        let mut row = Vec::new();
        for step in rows.templates.steps_of(template) {
            row.extend([text(step.fixed), open, text(*cells.next().unwrap()), close].concat());
        }
        [&row, text(rows.templates.list[template as usize].tail)].concat()
    };
    rows.rows.iter().map(spell_row).collect()
}

#[test]
fn each_layout_has_its_values_in_slots() {
    let expected = [
        "@«r»:«1»:«2»\n«ACGT»\n+\n«IIII»\n",
        ",(«2»,«'a\\'b),('»,«3»)",
        ", [«1», «2», «3», «4», «5», «6», «7», «8», «\"a]\"», «null»]",
        "{\"a\":«1»,\"b\":{\"c\":\"«x\\\"y»\",\"«7»\":{\"d\":[«1»,«2»,«3»,«4»,«5»,«6»,«7»,«8»,«9»,«10»]}}}\r\n",
        "{\"log\":\"«at »{\\\"a\\\":«1»,\\\"b\\\":{\\\"c\\\":\\\"«x\\\\\\\"y»\\\"}}«\\n»\",\"s\":\"«o»\"}\n",
        "«web-1» «|» «12:00» {\"a\":«1»,\"b\":\"«x»\"}\n",
        "\n<r id='«1»'>\n <f name=\"a\">«1»</f><e/><!--« c »--><![CDATA[«<»]]>\n <g>«»</g>\n</r>",
        "- a: «1»\n  b:\n  - «x»\n  «k7»:\n    c: «y»\r\n",
        "«3»,\"«f»\",\"«g»\",«4»\r\n",
        "«\0\x15\0\0\0»«1»\t«some more text here»\t«2.5»\r",
        "«10.0.0.1» «-» «-» «[1/May]» \"«GET / HTTP/1.1»\" «200»\n",
        "«2024-05-01» «12:00:00» started job «17»\n",
    ];
    for (text, expected) in TEXTS.iter().zip(expected) {
        let block = text.repeat(300).into_bytes();
        let rows = spell(&split(dialect_of(&block), &block), &block, ["«".as_bytes(), "»".as_bytes()]);
        let rows: Vec<_> = rows.iter().map(|row| String::from_utf8_lossy(row)).collect();
        assert!(
            rows.iter().filter(|row| *row == expected).count() >= 290,
            "{:?}",
            &rows[rows.len() / 2..][..4]
        );
    }
}

#[test]
fn a_sign_in_every_value_of_a_column_is_no_separator() {
    let plain = dialect_of("1501,ab,7\n".repeat(300).as_bytes());
    for line in ["1501,\"a\x1Bb\",7\n", "1501,\"a^b^c^d^e\",7\n", "1501,20°C,7\n"] {
        assert_eq!(dialect_of(line.repeat(300).as_bytes()), plain, "{line}");
    }
}

#[test]
fn the_rows_of_damaged_text_spell_it_in_every_dialect() {
    let mut random = Random::new(1);
    let mut dialects: Vec<Dialect> =
        TEXTS.iter().map(|text| dialect_of(text.repeat(300).as_bytes())).collect();
    // What a sample gives before any survey has rows of the smaller unit.
    dialects.extend(TEXTS.iter().filter_map(|text| Dialect::of(Sample::new(text.repeat(300).as_bytes())?)));
    for round in 0..600 {
        let mut block = TEXTS[round % TEXTS.len()].repeat(1 + random.below(40)).into_bytes();
        for _ in 0..random.below(30) {
            let other = TEXTS[random.below(TEXTS.len())].as_bytes();
            let place = random.below(block.len());
            block[place] = other[random.below(other.len())];
        }
        let start = random.below(block.len());
        let block = &block[start..=start + random.below(block.len() - start)];
        regions(block);
        for dialect in dialects.iter().flat_map(|dialect| [*dialect, dialect.surveyed(block)]) {
            assert!(spell(&split(dialect, block), block, [b"", b""]).concat() == block, "{dialect:?}");
        }
    }
}
