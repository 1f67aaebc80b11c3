//! Repeats that lie further apart than a block is long.

use std::io::{Read, Write};

use huff::{DecodeOptions, Decoder, Encoder, Error, Options};

use crate::common::{BLOCK, noise, prose};
use crate::trickle;

/// Level 1 has the smallest blocks, and finds no repeats of its own.
fn long(window: u64) -> Options {
    Options::new().level(1).long(window)
}

#[test]
fn an_edited_copy_costs_little_on_any_number_of_threads() {
    let all = noise(10 * BLOCK);
    let (first, between) = all.split_at(3 * BLOCK + 17);
    let mut edited = first.to_vec();
    edited.iter_mut().step_by(50_000).for_each(|byte| *byte ^= 1);
    edited.splice(700_000..700_100, *b"shorter");
    let input = [first, between, &edited].concat();
    for options in [long(8 << 20), long(8 << 20).level(3)] {
        let expected = huff::compress_with(&input, &options).unwrap();
        assert!(expected.len() < all.len() + 2000, "{} bytes", expected.len());
        let (mut packed, mut restored) = (Vec::new(), Vec::new());
        huff::compress_stream(trickle(&input, 70_001), &mut packed, &options, 3).unwrap();
        huff::decompress_stream(&packed[..], &mut restored, 3).unwrap();
        assert!(packed == expected && restored == input && huff::decompress(&packed).unwrap() == input);
    }
}

#[test]
fn a_copy_reaches_as_far_as_the_window_and_no_further() {
    for (period, found) in [(1 << 20, true), ((1 << 20) + 1, false)] {
        let input = noise(period).repeat(10);
        let packed = huff::compress_with(&input, &long(1 << 20)).unwrap();
        assert_eq!(packed.len() < period + 2000, found);
        assert!(huff::decompress(&packed).unwrap() == input);
    }
}

#[test]
fn runs_and_short_periods_round_trip() {
    for period in [1, 2, 63, 700, 5000] {
        let input = noise(period).repeat(2 * BLOCK / period);
        for window in [1 << 10, 1 << 22] {
            assert!(huff::decompress(&huff::compress_with(&input, &long(window)).unwrap()).unwrap() == input);
        }
    }
}

#[test]
fn copies_cross_flushes_but_not_frames() {
    let piece = noise(3000);
    let mut encoder = Encoder::with_options(Vec::new(), &long(4096)).unwrap();
    for _ in 0..4 {
        encoder.write_all(&piece).and_then(|()| encoder.flush()).unwrap();
    }
    let packed = encoder.finish().unwrap();
    assert!(packed.len() < 3300);
    let joined = [&packed[..], &huff::compress(&piece).unwrap(), &packed].concat();
    assert!(huff::decompress(&joined).unwrap() == piece.repeat(9));
}

#[test]
fn a_window_past_the_limit_is_refused_before_any_output() {
    let input = prose(100_000);
    let packed = huff::compress_with(&input, &long(Options::DEFAULT_WINDOW + 1)).unwrap();
    let mut restored = Vec::new();
    let error = huff::decompress_stream(&packed[..40], &mut restored, 2).unwrap_err();
    assert_eq!(error.to_string(), "needs a window of 256 MiB, over the limit of 128 MiB");
    assert!(matches!(huff::decompress(&packed), Err(Error::WindowTooLarge { .. })) && restored.is_empty());

    let options = DecodeOptions::new().window_limit(Options::DEFAULT_WINDOW + 1);
    Decoder::with_options(&packed[..], &options).unwrap().read_to_end(&mut restored).unwrap();
    assert!(restored == input);
}

#[test]
fn windows_go_from_1_kib_to_2_gib() {
    for (window, allowed) in
        [(0, false), (1023, false), (1024, true), (2 << 30, true), ((2 << 30) + 1, false)]
    {
        let result = huff::compress_with(b"text", &long(window));
        assert_eq!(!matches!(result, Err(Error::InvalidOption(_))), allowed, "{window}");
    }
}

#[test]
fn the_window_counts_once_in_the_memory() {
    let (without, with) = (Options::new().memory().unwrap(), Options::new().long(1 << 30).memory().unwrap());
    assert!(with.shared >= without.shared + (1 << 30) && with.per_thread < 128 << 20);
    assert_eq!(with.threads_within(with.total(1) - 1, 4), None);
    assert_eq!(with.threads_within(u64::MAX, 4), Some(4));
}
