//! Compact sections: the second decoder reads every form, and refuses what the product refuses.

use huff::{Model, Options};

use crate::assert_restores;
use crate::plain::{Decoder, Feature, decode_resealed};
use crate::samples::{self, Random};

const PROSE: &[u8] = b"When the tide went out, Mary found a key among the rocks and wondered whose it was.\n";
const DATA: &[u8] =
    br#"{"id":48213,"name":"pump_7","state":"idle","since":"2019-06-05T11:42:07Z","load":0.35}"#;

fn packed(original: &[u8]) -> Vec<u8> {
    huff::compress_with(original, &Options::new().model(Model::Bytes).level(9)).unwrap()
}

/// Inputs that call for most forms, and for one and four lanes.
fn small_originals() -> Vec<Vec<u8>> {
    let mut random = Random::new();
    let mut string = |len, byte: fn(&mut Random, usize) -> usize| -> Vec<u8> {
        (0..len).map(|at| byte(&mut random, at) as u8).collect()
    };
    vec![
        PROSE.to_vec(),
        DATA.to_vec(),
        PROSE.repeat(9),
        DATA.repeat(14),
        vec![7; 500],
        string(2500, |random, _| random.below(40) >> random.below(4)),
        string(3000, |random, _| if random.below(30) == 0 { random.below(256) } else { 32 }),
        string(4000, |random, at| if at % 700 < 200 { random.below(3) + 1 } else { 0 }),
    ]
}

#[test]
fn every_form_agrees() {
    let mut second = Decoder::default();
    // The second half has the first one's bytes, and many more spaces.
    let drifting = [DATA.repeat(200), [DATA, b"            "].concat().repeat(180)].concat();
    let stored_end = [vec![7; 16_384], samples::noise(16_384)].concat();
    let larger = [drifting, stored_end, PROSE.repeat(1500)];
    for original in small_originals().into_iter().chain(larger) {
        assert_restores(&mut second, &packed(&original), &original, &format!("{} bytes", original.len()));
    }
    assert_eq!((0..9).find(|form| !second.met.contains(&Feature::Section(4 + form))), None);
}

#[test]
fn both_decoders_give_one_verdict_on_a_changed_header() {
    let (mut refused, mut accepted) = (0, 0);
    for whole in small_originals().iter().map(|original| packed(original)) {
        for bit in (6 * 8..8 * whole.len().min(50)).step_by(3) {
            let mut file = whole.clone();
            file[bit / 8] ^= 1 << (bit % 8);
            let second = decode_resealed(&mut file);
            match (huff::decompress(&file), second) {
                (Ok(restored), Ok(expected)) if restored == expected => accepted += 1,
                (Err(_), Err(_)) => refused += 1,
                (first, second) => panic!("bit {bit}: {:?} against {:?}", first.err(), second.err()),
            }
        }
    }
    assert!(refused > 200 && accepted > 50, "{refused} refused, {accepted} accepted");
}

#[test]
fn the_example_is_what_huff_writes() {
    let page = include_str!("../../docs/format-sections.md").split("### An example").nth(1).unwrap();
    let cells =
        page.lines().filter(|line| line.starts_with("| `")).map(|line| line.split('|').nth(1).unwrap());
    let expected: String = cells.flat_map(str::chars).filter(char::is_ascii_digit).collect();
    let written: String =
        packed(&[0, 1, 2, 3].repeat(100)).iter().map(|byte| format!("{byte:08b}")).collect();
    assert!(expected.len() == 30 && written.contains(&expected), "{expected}");
}
