//! Reading parts of blocks that the encoder wrote, and of some that it never would.

use super::super::tests::{Body, PAIRS, body_of, kinds_of_rows, table};
use super::*;
use crate::samples::Random;

fn with_block<T>(body: &[u8], len: usize, work: impl FnOnce(&mut Block) -> T) -> T {
    work(&mut Decoder::default().open(Kernel::current(), body, len).unwrap())
}

fn decoded(block: &Block) -> usize {
    (0..block.columns()).filter(|&column| block.columns.is_decoded(column)).count()
}

/// The slot at `place` of each template that has one, on a line.
fn only_slot(block: &Block, place: usize) -> Selection {
    let mut selection = Selection::default();
    for template in 0..block.templates() {
        if block.template(template).filter(|piece| matches!(piece, Piece::Slot(_))).count() > place {
            selection.slot(place);
            selection.fixed(b"\n");
        }
        selection.end();
    }
    selection
}

#[test]
fn a_shortcut_gives_what_the_text_gives() {
    let mut random = Random::new(11);
    for text in kinds_of_rows(3000) {
        check_partial_reading(&body_of(&text), text.len());
    }
    for (trial, text) in kinds_of_rows(80).iter().cycle().take(120).enumerate() {
        let mut text = text[random.below(40)..text.len() - random.below(40)].to_vec();
        for _ in 0..trial % 12 {
            let (at, marks) = (random.below(text.len()), b"\",\n\r\\{}: -.0e\0\x01");
            text[at] = marks[random.below(marks.len())];
        }
        check_partial_reading(&body_of(&text), text.len());
    }
}

#[test]
fn no_stretch_of_the_text_is_ruled_out() {
    for text in kinds_of_rows(40) {
        with_block(&body_of(&text), text.len(), |block| {
            for literal in text.windows(14).step_by(3) {
                assert!(block.may_hold(&[literal]).unwrap(), "{}", literal.escape_ascii());
            }
        });
    }
}

#[test]
fn a_literal_may_cross_values_that_touch() {
    let touching =
        Body { plan: &[2, 2, 5, 1, 0, 4, 1, 0, 4, 1], text: b"\0\0\0\x01\x01a\nb\nx\ny\n", ..PAIRS };
    with_block(&Body { directory: &[0], ..touching }.bytes(), 4, |block| {
        assert!(block.may_hold(&["axby"]).unwrap());
        assert!(!block.may_hold(&["axq"]).unwrap());
    });
}

#[test]
fn what_is_absent_is_ruled_out_without_decoding_a_column() {
    for text in kinds_of_rows(3000) {
        with_block(&body_of(&text), text.len(), |block| {
            assert!(!block.may_hold(&["8c57bc71cac54603a047444c79cefd4c", "Atlantis"]).unwrap());
            assert_eq!(decoded(block), 0);
        });
    }
}

#[test]
fn a_column_is_decoded_with_only_those_that_predict_it() {
    let text = table(20_000);
    let body = body_of(text.as_bytes());
    // The counter stands alone, and the country follows from the city.
    for (place, most_decoded) in [(0, 1), (3, 2)] {
        with_block(&body, text.len(), |block| {
            let mut out = Buffer::default();
            block.write_rows(0..block.rows().len(), &only_slot(block, place), &mut out).unwrap();
            let due = text.lines().skip(1).map(|line| line.split(',').nth(place).unwrap());
            assert!(str::from_utf8(&out).unwrap().lines().eq(due));
            assert!(decoded(block) <= most_decoded, "{} columns", decoded(block));
        });
    }
}

#[test]
fn a_value_that_would_break_a_row_is_seen() {
    let clean = table(3000);
    let has_no_bar = |text: &str| {
        with_block(&body_of(text.as_bytes()), text.len(), |block| {
            (0..block.columns())
                .all(|column| block.every_value(column, |value| !value.contains(&b'|')).unwrap())
        })
    };
    assert!(has_no_bar(&clean));
    let line = clean.lines().nth(1500).unwrap();
    for place in 0..line.split(',').count() {
        for odd in ["|".to_string(), "|".repeat(300)] {
            let mut fields: Vec<&str> = line.split(',').collect();
            fields[place] = &odd;
            assert!(!has_no_bar(&clean.replace(line, &fields.join(","))), "field {place}");
        }
    }
}

#[test]
fn values_that_outgrow_the_block_are_refused_before_they_are_written() {
    // Three rows that each choose a dictionary's one entry of 40 bytes.
    let text = [&b"\0\0\x01"[..], &[b'x'; 40], b"\n"].concat();
    let repeated = Body { plan: &[3, 1, 3, 1, 3, 1, 0, 41, 1], text: &text, directory: &[0], ..PAIRS };
    with_block(&repeated.bytes(), 100, |block| {
        let mut out = Buffer::default();
        let refusal = block.write_rows(0..3, &only_slot(block, 0), &mut out).unwrap_err();
        assert_eq!((refusal.0.as_str(), out.len()), ("the rows do not fill the block exactly", 0));
    });
}

#[test]
fn a_changed_body_with_a_right_checksum_never_panics() {
    let mut random = Random::new(12);
    for text in kinds_of_rows(30) {
        let body = body_of(&text);
        for _ in 0..150 {
            let mut changed = body.clone();
            changed[4 + random.below(body.len() - 4)] ^= 1 << random.below(8);
            let checksum = crc32fast::hash(&changed[4..]);
            changed[..4].copy_from_slice(&checksum.to_le_bytes());
            check_partial_reading(&changed, text.len());
        }
    }
}
