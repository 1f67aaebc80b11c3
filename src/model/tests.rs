//! The models on inputs that suit them, on inputs that do not, and on bodies that lie.

use super::strings::StringWriter;
use super::*;
use crate::error::damage;
use crate::samples::{self, Random};
use crate::section::{SectionWriter, Splitting};

pub(super) fn decode(kernel: Kernel, model: ModelId, body: &[u8], len: usize) -> Result<Vec<u8>, Damage> {
    let (mut copy, mut out) = (Buffer::default(), Buffer::default());
    copy.extend_from_slice(body);
    Workspace::default().decode(kernel, model, &mut copy, len, &mut out).map(|()| out.to_vec())
}

/// Each block's model and body. Checks that all kernels agree on them and restore `input`.
pub(super) fn blocks(choice: Choice, level: u32, input: &[u8]) -> Vec<(ModelId, Vec<u8>)> {
    let encode = |kernel| {
        let mut coded = Coded::default();
        Workspace::default().encode(&Plan { level, choice, kernel }, input, &mut coded);
        let check = |block: coded::CodedBlock| {
            let restored = decode(kernel, block.model, block.body, block.input.len()).unwrap();
            assert!(restored == block.input, "{choice:?} at level {level} with {kernel:?}");
            outline(block.model, block.body, block.input.len()).unwrap();
            (block.model, block.body.to_vec())
        };
        coded.blocks(input).map(check).collect::<Vec<_>>()
    };
    Kernel::available()
        .map(encode)
        .reduce(|a, b| if a == b { a } else { panic!("the kernels disagree") })
        .unwrap()
}

fn size(choice: Choice, level: u32, input: &[u8]) -> usize {
    blocks(choice, level, input).iter().map(|(_, body)| body.len()).sum()
}

fn models(level: u32, input: &[u8]) -> Vec<ModelId> {
    blocks(Choice::Auto, level, input).into_iter().map(|(model, _)| model).collect()
}

fn bf16(count: usize) -> Vec<u8> {
    samples::weights(count)
        .iter()
        .flat_map(|weight| ((weight.to_bits() >> 16) as u16).to_le_bytes())
        .collect()
}

fn awkward_inputs(len: usize) -> Vec<Vec<u8>> {
    let cycle = |pattern: &[u8]| pattern.iter().copied().cycle().take(len).collect();
    let distinct_words = (0..).flat_map(|n| format!("{n:x} ").into_bytes()).take(len).collect();
    let mut inputs = vec![
        Random::new(7).bytes(len),
        distinct_words,
        cycle(b" "),
        cycle(b"w"),
        cycle(b" a"),
        cycle(b"\xE2\x80"),
    ];
    inputs.extend([3, 7, 15, 16, 17, 33].map(|period| cycle(&Random::new(8).bytes(period))));
    inputs.extend([samples::prose(len), samples::log(len), bf16(len)[..len].to_vec()]);
    inputs
}

#[test]
fn any_bytes_round_trip_under_any_model() {
    for len in [1, 2, 7, 9, 40, 41, 255, 257, 1031, 20_003] {
        for input in awkward_inputs(len) {
            for choice in Choice::forced() {
                assert!(size(choice, 3, &input) <= len);
            }
            for level in [2, 5, 7] {
                assert!(size(Choice::Matches, level, &input) <= len);
            }
        }
    }
}

#[test]
fn a_vocabulary_can_outgrow_the_near_classes() {
    let text: Vec<u8> = (0..150_000).flat_map(|n| format!("w{} ", n % 110_000).into_bytes()).collect();
    assert_eq!(blocks(Choice::Words, 6, &text)[0].0, ModelId::Words);
}

#[test]
fn auto_picks_the_model_that_suits() {
    let len = 300_000;
    assert_eq!(models(1, &samples::prose(len)), [ModelId::Bytes]);
    assert_eq!(models(1, &bf16(len / 2)), [ModelId::Planes]);
    assert_eq!(models(3, &bf16(len / 2)), [ModelId::Planes]);
    assert_eq!(models(2, &samples::log(len)), [ModelId::Matches]);
    assert_eq!(models(6, &samples::prose(len)), [ModelId::Words]);
    assert_eq!(models(4, &Random::new(9).bytes(len)), [ModelId::Stored]);
    assert_eq!(
        models(2, &[bf16(256 << 10), samples::log(len)].concat()),
        [ModelId::Planes, ModelId::Matches]
    );
}

#[test]
fn an_array_that_repeats_is_left_to_matches() {
    let array = bf16(100_000);
    assert_eq!(models(3, &array), [ModelId::Planes]);
    assert_eq!(models(3, &array.repeat(2)), [ModelId::Matches]);
}

#[test]
fn rows_that_come_again_from_afar_are_left_to_matches() {
    let rows = samples::log(200_000);
    assert_eq!(models(3, &rows), [ModelId::Records]);
    assert_eq!(models(3, &rows.repeat(8)), [ModelId::Matches]);
}

#[test]
fn no_forced_model_beats_the_default_by_a_tenth() {
    let len = 400_000;
    let counter = (0..).flat_map(|n| format!("{n}\n").into_bytes()).take(len).collect();
    // Mostly silence, which only sparse sections code for less than a bit a byte.
    let bursts = samples::audio(len / 2, 1)
        .chunks(4000)
        .flat_map(|burst| [&burst[..800], &[0; 3200]].concat())
        .collect();
    let inputs = [
        counter,
        bursts,
        samples::log(len),
        samples::audio(len / 4, 2),
        bf16(len / 2),
        Random::new(11).bytes(len),
    ];
    for (number, input) in inputs.iter().enumerate() {
        let by_default = size(Choice::Auto, 3, input);
        // The default leaves prose to the higher levels.
        for choice in Choice::forced().into_iter().filter(|&choice| choice != Choice::Words) {
            let forced = size(choice, 3, input);
            assert!(
                by_default <= forced + forced / 10,
                "input {number}: {by_default}, and {forced} as {choice:?}"
            );
        }
    }
}

#[test]
fn each_large_file_of_a_tar_gets_its_own_model_unless_it_is_a_copy() {
    let (sound, weights, rows) = (samples::audio(150_001, 1), bf16(140_003), samples::log(300_000));
    let files = [&sound[..], &rows, &weights];
    let apart: usize = files.iter().map(|file| size(Choice::Auto, 3, file)).sum();
    assert!(size(Choice::Auto, 3, &tar::stream(&files)) < apart + apart / 50);
    assert_eq!(models(3, &tar::stream(&[&weights[..]; 3])), [ModelId::Matches]);
}

#[test]
fn only_short_inputs_of_a_series_get_less_effort() {
    let model = |level, len| {
        let (input, mut coded) = (samples::log(len), Coded::default());
        let plan = Plan { level, choice: Choice::Auto, kernel: Kernel::current() };
        Workspace::for_series().encode(&plan, &input, &mut coded);
        coded.blocks(&input).map(|block| block.model).collect::<Vec<_>>()
    };
    assert_eq!(models(3, &samples::log(16 << 10)), [ModelId::Records]);
    assert_eq!(model(3, 16 << 10), [ModelId::Matches]);
    assert_eq!(model(4, 16 << 10), [ModelId::Records]);
    assert_eq!(model(3, 64 << 10), [ModelId::Records]);
}

#[test]
fn prose_that_comes_again_is_left_to_matches() {
    assert_eq!(models(6, &samples::prose(150_000).repeat(4)), [ModelId::Matches]);
}

#[test]
fn planes_finds_the_layout_at_any_offset() {
    let weights = samples::weights(70_000);
    let cases: [(Vec<u8>, usize, &str); 6] = [
        (bf16(140_000), 2, "rotated"),
        (weights.iter().flat_map(|weight| weight.to_le_bytes()).collect(), 4, "rotated"),
        (
            weights.iter().flat_map(|weight| (weight.to_bits() & !0xFFFF).to_le_bytes()).collect(),
            4,
            "rotated",
        ),
        (samples::audio(140_000, 1), 2, "delta"),
        (samples::audio(70_000, 2), 2, "delta of pairs"),
        ((0..40_000_u64).flat_map(|n| (n * 1_000_003 + n * n % 7).to_le_bytes()).collect(), 8, "delta"),
    ];
    for (array, width, transform) in cases {
        let unshifted = size(Choice::Auto, 1, &array);
        for shift in 0..width {
            let input = [&vec![0; shift], &array[..]].concat();
            let (model, body) = &blocks(Choice::Auto, 1, &input)[0];
            let settings = outline(*model, body, input.len()).unwrap().settings;
            assert!(
                settings.starts_with(&format!("width {width}, {transform}")),
                "{settings}, not {transform}"
            );
            assert!(body.len() < unshifted + unshifted / 50, "{settings} at offset {shift}");
        }
    }
}

#[test]
fn a_higher_level_is_never_much_larger() {
    let mut inputs = awkward_inputs(12_000);
    inputs.push(samples::audio(10_000, 1));
    inputs.push((0..5000).flat_map(|n| format!("{n}\n").into_bytes()).collect());
    for (number, input) in inputs.iter().enumerate() {
        let mut smallest = usize::MAX / 2;
        for level in 1..=9 {
            let size = size(Choice::Auto, level, input);
            assert!(
                size <= smallest + smallest / 200,
                "input {number} at level {level}: {size} after {smallest}"
            );
            smallest = smallest.min(size);
        }
    }
}

#[test]
fn sections_end_where_the_statistics_change() {
    let input = [samples::prose(64 << 10), samples::log(192 << 10)].concat();
    let (model, body) = &blocks(Choice::Bytes, 1, &input)[0];
    let lens: Vec<usize> =
        outline(*model, body, input.len()).unwrap().strings[0].1.iter().map(|s| s.len).collect();
    assert_eq!(lens, [64 << 10, 192 << 10]);
}

/// Decodes a body of `settings` and then sized `strings`.
fn forged(model: ModelId, settings: &[u8], strings: &[&[u8]], len: usize) -> Result<Vec<u8>, Damage> {
    let kernel = Kernel::selected().unwrap();
    let mut body = Buffer::default();
    body.extend_from_slice(settings);
    StringWriter { kernel, splitting: Splitting::Quick, sections: &mut SectionWriter::default() }
        .sized(strings, &mut body);
    decode(kernel, model, &body, len)
}

#[test]
fn a_distance_or_length_of_model_4_out_of_range_is_damage() {
    // Two literals, then a match of `length` at `distance`.
    let one = |length: u8, distance: u8, len| {
        forged(
            ModelId::FirstMatches,
            &[],
            &[b"ab", &[2 << 5 | (length - 2)], &[], &[], &[2 + distance], &[], &[]],
            len,
        )
    };
    assert_eq!(one(5, 2, 7).unwrap(), b"abababa");
    assert_eq!(one(5, 3, 7), Err(damage!("a match at byte 2 reaches 3 bytes back")));
    assert_eq!(one(6, 2, 7), Err(damage!("a sequence has 8 bytes where 7 are left")));
    assert_eq!(one(4, 2, 7), Err(damage!("the literals do not fill the block exactly")));
}

#[test]
fn a_rank_out_of_range_is_damage() {
    let text = |classes: &[u8], len| {
        forged(ModelId::FirstWords, &[2, 2], &[&[0, 1], &[5, 3], b"tox", classes, &[], &[]], len)
    };
    assert_eq!(text(&[0, 1, 0], 8).unwrap(), b"to tx to");
    assert_eq!(text(&[0, 2], 5), Err(damage!("rank 2 is not in a vocabulary of 2")));
    assert_eq!(text(&[0, 1], 4), Err(damage!("the words go past the end of the block")));
}

#[test]
fn damaged_bodies_are_errors_or_other_bytes_of_the_right_length() {
    let mut random = Random::new(10);
    let kernel = Kernel::selected().unwrap();
    for (choice, input) in [
        (Choice::Planes, bf16(400)),
        (Choice::Matches, samples::log(2000)),
        (Choice::Words, samples::prose(6000)),
    ] {
        let (model, body) = blocks(choice, 9, &input).remove(0);
        assert_ne!(model, ModelId::Stored);
        for at in 0..body.len() {
            assert!(decode(kernel, model, &body[..at], input.len()).is_err());
            let mut damaged = body.clone();
            damaged[at] ^= 1 + random.below(255) as u8;
            assert!(
                decode(kernel, model, &damaged, input.len())
                    .ok()
                    .is_none_or(|bytes| bytes.len() == input.len())
            );
        }
    }
}
