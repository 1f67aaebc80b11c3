//! Any input comes back, under any options, within the promised sizes.

use std::io::{Read, Write};

use huff::{Decoder, Encoder, Error, Options};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::common::{self, noise, prose};
use crate::{MODELS, trickle};

#[test]
fn the_default_is_level_3_but_for_the_plain_models() {
    let input = prose(70_000);
    for (model, level) in MODELS.into_iter().zip([3, 1, 1, 3, 3, 3, 3, 3]) {
        let options = Options::new().model(model);
        let packed = huff::compress_with(&input, &options).unwrap();
        assert!(packed == huff::compress_with(&input, &options.level(level)).unwrap(), "{model:?}");
    }
}

#[test]
fn only_what_the_first_release_can_read_is_version_1() {
    let version = |options: Options| huff::compress_with(b"text", &options).unwrap()[4];
    for (model, plain) in MODELS.into_iter().zip([1, 1, 1, 3, 3, 3, 3, 3]) {
        let options = |level| Options::new().model(model).level(level);
        assert_eq!(
            [options(1), options(2), options(1).long(1 << 20)].map(version),
            [plain, 3, 3],
            "{model:?}"
        );
    }
}

#[test]
fn small_inputs_have_little_framing_and_can_be_joined() {
    let (mut joined, mut original) = (Vec::new(), Vec::new());
    for (len, framing) in [(0, 11), (1, 11), (127, 11), (1000, 12), (64 << 10, 13)] {
        let packed = huff::compress(&noise(len)).unwrap();
        assert_eq!(packed.len(), len + framing);
        joined.extend(packed);
        original.extend(noise(len));
    }
    assert!(huff::decompress(&joined).unwrap() == original);
}

#[test]
fn awkward_inputs_round_trip_under_every_model() {
    for (name, input) in common::awkward_inputs() {
        for (model, level) in MODELS.into_iter().flat_map(|model| [(model, 1), (model, 4), (model, 9)]) {
            let packed = huff::compress_with(&input, &Options::new().model(model).level(level)).unwrap();
            assert!(huff::decompress(&packed).unwrap() == input, "{name}, {model:?}, level {level}");
            assert!(packed.len() <= input.len() + 44, "{name}, {model:?}, level {level}");
        }
    }
}

#[test]
fn lengths_around_a_large_block_round_trip() {
    let input = prose((4 << 20) + 1);
    for len in input.len() - 2..=input.len() {
        let packed = huff::compress_with(&input[..len], &Options::new().level(2)).unwrap();
        assert!(huff::decompress(&packed).unwrap() == input[..len], "{len} bytes");
    }
}

#[test]
fn incompressible_input_grows_by_under_a_hundredth_of_a_percent() {
    let input = noise(4 << 20);
    assert!(huff::compress(&input).unwrap().len() < input.len() + input.len() / 10_000);
}

#[test]
fn a_limit_holds_across_frames() {
    let packed = huff::compress(&[0; 1000]).unwrap().repeat(3);
    assert_eq!(huff::decompress_with_limit(&packed, 3000).unwrap().capacity(), 3000);
    assert!(matches!(huff::decompress_with_limit(&packed, 2999), Err(Error::TooLarge { limit: 2999, .. })));
}

#[test]
fn levels_go_from_1_to_9() {
    for level in [0, 10] {
        assert!(matches!(
            huff::compress_with(b"", &Options::new().level(level)),
            Err(Error::InvalidOption(_))
        ));
    }
}

/// Stretches of bytes from alphabets of any size, each repeated a few times.
fn inputs() -> impl Strategy<Value = Vec<u8>> {
    let stretch = (any::<u8>(), prop::collection::vec(any::<u8>(), 0..2000), 1..12_usize);
    let stretch = stretch
        .prop_map(|(mask, bytes, times)| Vec::from_iter(bytes.iter().map(|byte| byte & mask)).repeat(times));
    prop::collection::vec(stretch, 0..5).prop_map(|stretches| stretches.concat())
}

fn options() -> impl Strategy<Value = Options> {
    (prop::sample::select(&MODELS[..]), 1..=9_u32, prop::option::of(10..14_u32)).prop_map(
        |(model, level, window)| {
            let options = Options::new().model(model).level(level);
            window.into_iter().fold(options, |options, log| options.long(1_u64 << log))
        },
    )
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1952), failure_persistence: None, ..ProptestConfig::with_cases(200) })]

    #[test]
    fn any_input_round_trips_in_any_pieces(input in inputs(), options in options(), piece in 1..5000_usize) {
        let mut encoder = Encoder::with_options(Vec::new(), &options)?;
        input.chunks(piece).try_for_each(|piece| encoder.write_all(piece))?;
        let packed = encoder.finish()?;
        prop_assert!(packed == huff::compress_with(&input, &options)?);
        let mut restored = Vec::new();
        Decoder::new(trickle(&packed, piece))?.read_to_end(&mut restored)?;
        prop_assert!(restored == input);
    }

    #[test]
    fn any_damage_gives_an_error_or_the_original(
        input in inputs(),
        options in options(),
        changes in prop::collection::vec(any::<(prop::sample::Index, u8)>(), 1..6),
    ) {
        let mut packed = huff::compress_with(&input, &options)?;
        changes.iter().for_each(|(place, byte)| *place.get_mut(&mut packed) = *byte);
        prop_assert!(huff::decompress(&packed).ok().is_none_or(|restored| restored == input));
    }
}
