//! Bad input gives an error that names its cause, and no wrong byte.

use std::io::Write;

use huff::{Encoder, Error, Model, Options};

use crate::common::{self, noise, prose, skewed};

/// Small frames, each with its original. Between them they have every kind of section and model.
fn small_frames() -> Vec<(Vec<u8>, Vec<u8>)> {
    let with = |original: Vec<u8>, options| (huff::compress_with(&original, &options).unwrap(), original);
    let pack = |original, model| with(original, Options::new().model(model));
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
        with(Vec::new(), Options::new()),
        with(noise(40), Options::new()),
        with(noise(700).repeat(2), Options::new().long(1 << 10)),
    ]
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
fn a_lost_repeated_or_swapped_block_is_caught() {
    reorder_blocks(1);
    reorder_blocks(3);
}

fn reorder_blocks(level: u32) {
    let mut encoder = Encoder::with_options(Vec::new(), &Options::new().level(level)).unwrap();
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
    let named = [(4, 64, "format version 64"), (5, 0xC0, "flags 0xc0"), (6, 64, "model 64 in block 1")];
    let older = [(1, (5, 2, "flags 0x02")), (1, (6, 7, "model 7 in block 1"))];
    let newer = [(3, (5, 4, "flags 0x04")), (3, (5, 0x83, "flags 0x83")), (3, (5, 0xBE, "model 31"))];
    let both = [1, 3].into_iter().flat_map(|level| named.map(|case| (level, case)));
    for (level, (at, value, named)) in both.chain(older).chain(newer) {
        let mut packed = huff::compress_with(&[0; 100_000], &Options::new().level(level)).unwrap();
        packed[at] = value;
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
