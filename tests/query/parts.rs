//! Last lines and ranges of bytes.

use std::io::Read;

use huff::query::{Extract, Input};

use crate::texts::{self, Random};
use crate::{file, in_blocks, line_cuts, random_cuts, trickle};

fn check(extract: &Extract, text: &[u8], expected: &[u8], random: &mut Random) {
    let packed = in_blocks(text, &random_cuts(text, random));
    for input in
        [file(text), file(&packed), trickle(text, 1 + random.below(900)), Input::from_reader(&packed[..])]
    {
        let mut output = Vec::new();
        extract.write(input, &mut output).unwrap();
        assert!(output == expected, "{extract:?} of {} bytes", text.len());
    }
}

fn samples(random: &mut Random) -> Vec<Vec<u8>> {
    let odd = ["", "\n", "\n\n\n", "a", "a\nb", "a\n\nb\n"].map(Vec::from);
    odd.into_iter().chain([10, 300, 300, 6000].map(|rows| texts::any(rows, random))).collect()
}

#[test]
fn the_last_lines_are_the_same_from_either_end() {
    let random = &mut Random::new(1);
    for text in samples(random) {
        let lines = Vec::from_iter(text.split_inclusive(|&byte| byte == b'\n'));
        for count in [0, 1, 2, 3, 170, 4000, lines.len(), usize::MAX] {
            let expected = lines[lines.len().saturating_sub(count)..].concat();
            check(&Extract::all().tail(count as u64), &text, &expected, random);
        }
    }
}

#[test]
fn a_range_is_the_same_whether_or_not_the_input_can_skip() {
    let random = &mut Random::new(2);
    for text in samples(random) {
        for _ in 0..6 {
            let (start, end) = (random.below(text.len() + 3), random.below(2 * text.len() + 3));
            let expected = Vec::from_iter(text.iter().copied().take(end).skip(start));
            check(&Extract::range(start as u64..end as u64), &text, &expected, random);
        }
    }
}

#[test]
fn only_the_blocks_that_hold_a_part_are_restored() {
    let text = texts::log(5000, &mut Random::new(3));
    let packed = in_blocks(&text, &line_cuts(&text, 10));
    let restored = |extract: Extract| extract.write(file(&packed), std::io::sink()).unwrap().blocks_restored;
    assert_eq!(restored(Extract::all().tail(100)), 1);
    assert_eq!(restored(Extract::all().tail(700)), 2);
    assert_eq!(restored(Extract::range(100_000..100_001)), 1);
}

#[test]
fn a_reader_gives_what_is_sound_and_then_fails_for_good() {
    let text = texts::log(5000, &mut Random::new(4));
    let packed = in_blocks(&text, &line_cuts(&text, 2));
    let (mut reader, mut output) =
        (Extract::all().reader(file(&packed[..packed.len() - 100])).unwrap(), Vec::new());
    let error = reader.read_to_end(&mut output).unwrap_err();
    assert!(matches!(error.downcast(), Ok(huff::Error::Truncated { .. })));
    assert!(output == text[..line_cuts(&text, 2)[0]] && reader.read(&mut [0]).is_err());
}
