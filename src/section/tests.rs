//! Compact sections: every form comes back, is as cheap as it should be, and survives damage.

use std::collections::BTreeSet;

use super::*;
use crate::bits::Cursor;
use crate::error::{Damage, damage};
use crate::samples::{self, Random};

fn coded(kernel: Kernel, splitting: Splitting, string: &[u8]) -> Vec<u8> {
    let mut out = Buffer::default();
    SectionWriter::default().string(kernel, splitting, string, &mut out);
    out.to_vec()
}

fn fine(string: &[u8]) -> Vec<u8> {
    coded(Kernel::current(), Splitting::Fine, string)
}

fn decoded(kernel: Kernel, coded: &[u8], len: usize) -> Result<Vec<u8>, Damage> {
    let (mut input, mut out) = (Cursor::new(coded), vec![0xAA; len]);
    decode_string(kernel, &mut input, &mut out)?;
    input.finish().map(|()| out)
}

/// Strings of `len` bytes that call for different forms.
fn strings(len: usize) -> Vec<Vec<u8>> {
    let shapes: [fn(&mut Random, usize) -> usize; 8] = [
        |_, _| 7,
        |random, _| random.below(256),
        |random, _| random.below(5),
        |random, _| random.below(256) >> random.below(8),
        |random, _| if random.below(9) == 0 { random.below(256) } else { 32 },
        |random, _| usize::from(random.below(700) == 0),
        |random, at| if at % 500 < 60 { random.below(3) + 1 } else { 0 },
        |random, at| (random.below(200) >> random.below(6)) * (1 + at / 20_000 % 2) % 200,
    ];
    let mut random = Random::new(len as u64);
    let cycled = |text: &[u8]| text.iter().copied().cycle().take(len).collect();
    let texts = [samples::prose(len), samples::log(len), cycled(PROSE), cycled(DATA)];
    shapes
        .map(|shape| (0..len).map(|at| shape(&mut random, at) as u8).collect())
        .into_iter()
        .chain(texts)
        .collect()
}

const PROSE: &[u8] = b"When the tide went out, Mary found a key among the rocks and wondered whose it was.\n";
const DATA: &[u8] =
    br#"{"id":48213,"name":"pump_7","state":"idle","since":"2019-06-05T11:42:07Z","load":0.35}"#;

#[test]
fn every_form_and_number_of_lanes_comes_back_alike_from_every_kernel() {
    let (mut forms, mut lane_counts) = (BTreeSet::new(), BTreeSet::new());
    for len in [0, 1, 2, 3, 30, 47, 48, 85, 400, 1023, 1024, 2049, 20_001, 100_000, MAX_SECTION + 1] {
        for string in strings(len) {
            let expected = fine(&string);
            for kernel in Kernel::available() {
                assert!(coded(kernel, Splitting::Fine, &string) == expected, "{kernel:?}, {len} bytes");
                assert!(decoded(kernel, &expected, len).unwrap() == string, "{kernel:?}, {len} bytes");
            }
            let mut at = 0;
            for section in parse_string(&mut Cursor::new(&expected), len).unwrap() {
                forms.extend((expected[at] % 4 == 3).then_some(expected[at] / 8));
                if let Contents::Huffman { lanes, .. } = section.contents {
                    lane_counts.insert(lanes.count());
                }
                at += section.coded_len;
            }
            assert_eq!(at, expected.len());
        }
    }
    assert_eq!(forms, (0..9).collect());
    assert_eq!(lane_counts, form::LANE_COUNTS.into());
}

#[test]
fn short_and_skewed_strings_are_cheap() {
    assert_eq!(fine(&[9; 100_000]).len(), 2);
    assert_eq!(fine(b"\x80\xFF\x01").len(), 4);
    assert!(fine(PROSE).len() < PROSE.len() * 2 / 3);
    // Two bits a byte, the form, and a header of two bytes.
    assert_eq!(fine(&[0, 1, 2, 3].repeat(100)).len(), 103);
    let mut random = Random::new(8);
    let flags: Vec<u8> = (0..80_000).map(|_| u8::from(random.below(100) == 0)).collect();
    // The entropy is 808 bytes, and a bit a byte would be 10,000.
    assert!(fine(&flags).len() < 950);
}

#[test]
fn every_prefix_is_damage_and_no_flipped_bit_panics() {
    for string in [60, 700, 2100].into_iter().flat_map(strings) {
        let mut coded = fine(&string);
        for end in 0..coded.len().min(80) {
            assert!(decoded(Kernel::current(), &coded[..end], string.len()).is_err());
        }
        for bit in 0..8 * coded.len().min(60) {
            coded[bit / 8] ^= 1 << (bit % 8);
            let results: Vec<_> = Kernel::available().map(|k| decoded(k, &coded, string.len())).collect();
            assert!(results.iter().all(|result| *result == results[0]));
            assert!(results[0].is_err() || parse_string(&mut Cursor::new(&coded), string.len()).is_ok());
            coded[bit / 8] ^= 1 << (bit % 8);
        }
    }
}

#[test]
fn each_rule_of_the_compact_forms_has_its_error() {
    let last = |form: u8| 8 * form + 7;
    let cases: [(&[u8], usize, Damage); 11] = [
        (&[last(9)], 5, damage!("a section has the unknown form 9")),
        (&[last(1), 0], MAX_SECTION + 1, damage!("a section has 262145 bytes where at most 262144 fit")),
        (&[last(8), 0], 5, damage!("a string's first code refers to an earlier one")),
        (&[last(5), 0xC0], 5, damage!("a code is 12 deep, not 1 to 11")),
        (&[last(5), 0x10, 0, 0], 5, damage!("the bytes run out before their code is complete")),
        (&[last(5), 0x1F, 0xFF], 5, damage!("a leaf is 10 high in a code that is 1 deep")),
        (&[last(3), 0xFF], 5, damage!("a lane needs 3 bytes where 1 are left")),
        (&[last(2), 0, 6], 5, damage!("a sparse section's count of other bytes is 6, over the limit of 5")),
        (&[last(2), 0, 1, 1], 255, damage!("a sparse section's count of skips is 1, over the limit of 0")),
        (
            &[last(2), 0, 1, 0, last(1), 5, last(1), 1],
            5,
            damage!("the gaps of a sparse section do not fit it"),
        ),
        (&[last(2), 0, 1, 0].repeat(3), 5, damage!("a sparse section lies within 2 others")),
    ];
    for (coded, len, damage) in cases {
        assert_eq!(decoded(Kernel::current(), coded, len), Err(damage));
    }
}

#[test]
fn finer_cuts_follow_quicker_changes() {
    let mut random = Random::new(11);
    let string: Vec<u8> = (0..65_536).map(|at| (random.below(16) + at / 2048 % 8 * 16) as u8).collect();
    let sizes = [Splitting::Fine, Splitting::Finer].map(|splitting| {
        let coded = coded(Kernel::current(), splitting, &string);
        assert!(decoded(Kernel::current(), &coded, string.len()).unwrap() == string);
        8 * coded.len() / string.len()
    });
    assert_eq!(sizes, [7, 5]);
}

#[test]
fn a_sample_misses_no_byte_and_costs_little() {
    let mut lone = vec![0; 200_000];
    lone[77_777] = 1;
    for string in [32_767, 32_768, 50_001, 300_000].into_iter().flat_map(strings).chain([lone]) {
        let expected = coded(Kernel::current(), Splitting::Quick, &string);
        for kernel in Kernel::available() {
            assert!(coded(kernel, Splitting::Quick, &string) == expected, "{kernel:?}");
        }
        assert!(decoded(Kernel::current(), &expected, string.len()).unwrap() == string);
    }
    let text = samples::prose(128 << 10);
    let kernel = Kernel::current();
    let (exact, sampled) =
        (kernel.count(&text), weights::refine(kernel, &text, &weights::rough(kernel, &text)));
    assert!(exact.bits_with(&sampled.code_lens()) * 1000 < exact.bits_with(&exact.code_lens()) * 1002);
}

#[test]
fn a_misleading_sample_never_enlarges_a_section() {
    let (kernel, mut string) = (Kernel::current(), Random::new(12).bytes(128 << 10));
    for (number, stretch) in string.chunks_mut(128).enumerate() {
        let sampled = &mut stretch[16 * ((number as u32).wrapping_mul(0x9E37_79B9) >> 29) as usize..][..16];
        sampled.iter_mut().for_each(|byte| *byte %= 128);
    }
    let rough = weights::rough(kernel, &string);
    assert_eq!(rough.distinct(), 128);
    let mut out = Buffer::default();
    SectionWriter::default().counted(kernel, &string, &rough, &mut out);
    assert_eq!(out.len(), string.len() + 3);
}

#[test]
fn a_stray_byte_outside_the_sample_leaves_the_runs_around_it() {
    let mut string = vec![0; MAX_SECTION];
    for at in (100_000..100_128).step_by(16) {
        string[at] = 1;
        // One piece of 32 KiB takes a bit a byte.
        assert!(coded(Kernel::current(), Splitting::Quick, &string).len() < 4200);
        string[at] = 0;
    }
}
