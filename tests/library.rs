//! What the library promises, through its public interface.

mod common;

use std::io::{self, ErrorKind, Read, Write};

use common::{BLOCK, noise, prose, skewed};
use huff::{Decoder, Encoder, Error, Model, Options};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const MODELS: [Model; 5] = [Model::Auto, Model::Bytes, Model::Planes, Model::Matches, Model::Words];

/// Small frames, each with its original. Between them they have every kind of section and model.
fn small_frames() -> Vec<(Vec<u8>, Vec<u8>)> {
    let pack = |original: Vec<u8>, model| {
        (huff::compress_with(&original, &Options::new().model(model)).unwrap(), original)
    };
    // A run pays for the stored section, whose block would otherwise be stored as a whole.
    let stored_section = common::frame(b"abczzzzzzzz", &[2 << 2, b'a', b'b', b'c', 7 << 2 | 1, b'z']);
    let two_symbols = noise(16 << 10).iter().map(|byte| byte & 1).collect();
    vec![
        pack(Vec::new(), Model::Bytes),
        pack(noise(40), Model::Bytes),
        (stored_section, b"abczzzzzzzz".to_vec()),
        pack(vec![7; 300], Model::Bytes),
        pack(skewed(500), Model::Bytes),
        pack(two_symbols, Model::Bytes),
        pack((0..300_u32).flat_map(|n| (n * 3).to_le_bytes()).collect(), Model::Planes),
        pack(prose(200).repeat(4), Model::Matches),
        pack(prose(900), Model::Words),
    ]
}

/// A source that hands out at most `piece` bytes a read, and is interrupted before each.
struct Trickle<'a> {
    bytes: &'a [u8],
    piece: usize,
    interrupted: bool,
}

fn trickle(bytes: &[u8], piece: usize) -> Trickle<'_> {
    Trickle { bytes, piece, interrupted: false }
}

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.interrupted = !self.interrupted;
        let len = buffer.len().min(self.piece);
        if self.interrupted {
            Err(ErrorKind::Interrupted.into())
        } else {
            self.bytes.read(&mut buffer[..len])
        }
    }
}

/// A source that fails, where a real one would wait.
struct Stalled;

impl Read for Stalled {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(ErrorKind::TimedOut.into())
    }
}

#[test]
fn every_proper_prefix_is_truncated() {
    for (frame, original) in small_frames() {
        assert_eq!(huff::decompress(&frame).unwrap(), original);
        for len in 0..frame.len() {
            let result = huff::decompress(&frame[..len]);
            assert!(
                matches!(result, Err(Error::Truncated { offset, .. }) if offset == len as u64),
                "{result:?}"
            );
        }
    }
}

#[test]
fn no_flipped_bit_lets_a_wrong_byte_out() {
    for (mut frame, original) in small_frames() {
        for bit in 0..frame.len() * 8 {
            frame[bit / 8] ^= 1 << (bit % 8);
            let mut restored = Vec::new();
            let result = huff::decompress_stream(&frame[..], &mut restored, 1);
            assert!(restored == original || result.is_err() && restored.is_empty(), "bit {bit}: {result:?}");
            frame[bit / 8] ^= 1 << (bit % 8);
        }
    }
}

#[test]
fn awkward_inputs_round_trip_under_every_model() {
    for (name, input) in common::awkward_inputs() {
        for (model, level) in MODELS.into_iter().flat_map(|model| [(model, 1), (model, 4), (model, 9)]) {
            let packed = huff::compress_with(&input, &Options::new().model(model).level(level)).unwrap();
            assert!(huff::decompress(&packed).unwrap() == input, "{name}, {model:?}, level {level}");
            assert!(packed.len() <= input.len() + 24, "{name}, {model:?}, level {level}");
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
fn output_does_not_depend_on_threads_or_on_how_input_is_split() {
    let input = [prose(3 << 20), noise(BLOCK + 1), skewed(1 << 20)].concat();
    for options in [Options::new().level(1), Options::new()] {
        let expected = huff::compress_with(&input, &options).unwrap();
        for (threads, piece) in [(0, usize::MAX), (2, 4093), (7, BLOCK + 1)] {
            let (mut packed, mut restored) = (Vec::new(), Vec::new());
            let totals =
                huff::compress_stream(trickle(&input, piece), &mut packed, &options, threads).unwrap();
            assert!(packed == expected, "{threads} threads, reads of {piece}");
            assert_eq!(
                huff::decompress_stream(trickle(&packed, piece), &mut restored, threads).unwrap(),
                totals
            );
            assert!(restored == input);
        }
    }
}

#[test]
fn what_was_flushed_is_restored_without_more_input() {
    let mut encoder = Encoder::new(Vec::new()).unwrap();
    let mut sent = Vec::new();
    for message in [b"ping".to_vec(), prose(20_000), vec![0]] {
        encoder.write_all(&message).and_then(|()| encoder.flush()).unwrap();
        sent.extend(message);
        let mut received = vec![0; sent.len()];
        Decoder::new(encoder.get_ref().chain(Stalled)).unwrap().read_exact(&mut received).unwrap();
        assert_eq!(received, sent);
    }
}

#[test]
fn an_abandoned_encoder_leaves_a_truncated_frame() {
    let mut packed = Vec::new();
    let mut encoder = Encoder::new(&mut packed).unwrap();
    encoder.write_all(b"half").and_then(|()| encoder.flush()).unwrap();
    drop(encoder);
    assert!(matches!(huff::decompress(&packed), Err(Error::Truncated { .. })));
}

#[test]
fn a_failure_is_put_down_to_its_side_and_sticks() {
    let (input, options) = (noise(3 * BLOCK), Options::new().level(1));
    let failed = huff::compress_stream(input.chain(Stalled), io::sink(), &options, 3);
    assert!(matches!(failed, Err(Error::Read(error)) if error.kind() == ErrorKind::TimedOut));
    let failed = huff::compress_stream(&input[..], &mut vec![0; BLOCK][..], &options, 3);
    assert!(matches!(failed, Err(Error::Write(error)) if error.kind() == ErrorKind::WriteZero));

    let mut room = [0; 10];
    let mut encoder = Encoder::with_options(&mut room[..], &options).unwrap();
    assert!(encoder.write_all(&input).is_err());
    assert!(matches!(encoder.finish(), Err(Error::Write(_))));

    let mut decoder = Decoder::new(&b"plain text"[..]).unwrap();
    let error = decoder.read(&mut [0]).unwrap_err();
    assert!(matches!(error.downcast(), Ok(Error::NotHuf)));
    assert_eq!(decoder.read(&mut [0]).unwrap_err().kind(), ErrorKind::InvalidData);
}

#[test]
fn a_lost_repeated_or_swapped_block_is_caught() {
    let mut encoder = Encoder::new(Vec::new()).unwrap();
    for block in [b"aaaa", b"bbbb", b"cccc"] {
        encoder.write_all(block).and_then(|()| encoder.flush()).unwrap();
    }
    let blocks_end = encoder.get_ref().len();
    let packed = encoder.finish().unwrap();
    let blocks: Vec<_> = packed[6..blocks_end].chunks((blocks_end - 6) / 3).collect();
    for order in [&[0, 1, 2][..], &[0, 1], &[0, 2], &[0, 0, 2], &[1, 0, 2], &[0, 1, 2, 2]] {
        let reordered: Vec<_> = order.iter().map(|&at| blocks[at]).collect();
        let result = huff::decompress(&[&packed[..6], &reordered.concat(), &packed[blocks_end..]].concat());
        assert_eq!(result.is_ok(), order == [0, 1, 2], "{order:?}");
    }
}

#[test]
fn unknown_versions_flags_and_models_are_named() {
    for (at, named) in [(4, "format version 64"), (5, "flags 0x40"), (6, "model 64 in block 1")] {
        let mut packed = huff::compress(b"text").unwrap();
        packed[at] = 64;
        let result = huff::decompress(&packed);
        assert!(
            matches!(result, Err(Error::Unsupported { what, offset, .. }) if what == named && offset == at as u64)
        );
    }
}

#[test]
fn sizes_that_lie_are_refused() {
    for (len, body_len) in [(u64::MAX, 1), ((8 << 20) + 1, 1), (0, 1), (100, 101), (100, 0), (100, u64::MAX)]
    {
        let result = huff::decompress(&common::block_start(len, body_len));
        assert!(matches!(result, Err(Error::DamagedBlock { block: 1, offset: 6, .. })), "{len}, {body_len}");
    }
    let run_too_long = [common::varint(1 << 40 | 1), vec![0]].concat();
    assert!(matches!(
        huff::decompress(&common::frame(&[0; 100], &run_too_long)),
        Err(Error::DamagedBlock { .. })
    ));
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
    (prop::sample::select(&MODELS[..]), 1..=9_u32)
        .prop_map(|(model, level)| Options::new().model(model).level(level))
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
