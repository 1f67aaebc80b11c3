//! What each level writes is read back by `flate2`, and measured against it.

use std::io::Write;

use flate2::write::DeflateEncoder;
use flate2::{Compression, Decompress, FlushDecompress, Status};

use super::token::MAX_MATCH;
use super::*;
use crate::samples::{self, Random};

/// One level for each way of working.
const LEVELS: [u32; 4] = [1, 2, 6, 9];

/// Deflates `bytes` in pieces of `size`, and checks that `flate2` restores them from all of the result.
fn deflated_with(deflater: &mut Deflater, bytes: &[u8], level: u32, size: usize, kernel: Kernel) -> Vec<u8> {
    let mut out = Buffer::default();
    for start in (0..=bytes.len()).step_by(size) {
        let (history, rest) = bytes.split_at(start);
        let piece = Piece { history, bytes: &rest[..size.min(rest.len())], last: rest.len() < size };
        deflater.deflate(piece, level, kernel, &mut out);
    }
    let (mut inflater, mut restored) = (Decompress::new(false), Vec::with_capacity(bytes.len() + 1));
    let status = inflater.decompress_vec(&out, &mut restored, FlushDecompress::Finish).unwrap();
    assert_eq!((status, inflater.total_in()), (Status::StreamEnd, out.len() as u64));
    assert!(restored == bytes, "level {level}, {} bytes in pieces of {size}", bytes.len());
    out.to_vec()
}

fn deflated(bytes: &[u8], level: u32) -> Vec<u8> {
    deflated_with(&mut Deflater::default(), bytes, level, usize::MAX, Kernel::current())
}

/// Noise from a small alphabet, runs, and copies of every length from near and far.
fn patchwork(random: &mut Random, len: usize) -> Vec<u8> {
    let (mut bytes, alphabet) = (vec![0], 2 << random.below(8));
    while bytes.len() < len {
        let count = 1 + (random.below(600) >> random.below(10));
        if random.below(3) == 0 {
            bytes.extend((0..count).map(|_| random.below(alphabet) as u8));
        } else {
            let distance = 1 + (random.below(bytes.len().min(40_000)) >> random.below(16));
            (0..count).for_each(|_| bytes.push(bytes[bytes.len() - distance]));
        }
    }
    bytes.truncate(len);
    bytes
}

#[test]
fn any_bytes_round_trip_in_any_pieces() {
    let (mut random, mut deflater) = (Random::new(1951), Deflater::default());
    for round in 0..400 {
        let len = if round < 40 { round } else { random.below(150_000) >> random.below(10) };
        let (bytes, size) = (patchwork(&mut random, len), 1 + len / (1 + random.below(4)));
        deflated_with(&mut deflater, &bytes, 1 + round as u32 % 9, size, Kernel::current());
    }
}

#[test]
fn the_output_depends_neither_on_earlier_pieces_nor_on_the_kernel() {
    let (mut random, mut used) = (Random::new(7), Deflater::default());
    for len in [90_000, 300, 70_000, 5, 33_000, 4_097] {
        let bytes = patchwork(&mut random, len);
        for level in LEVELS {
            let fresh = deflated(&bytes, level);
            for kernel in Kernel::available() {
                assert!(deflated_with(&mut used, &bytes, level, usize::MAX, kernel) == fresh);
            }
        }
    }
}

#[test]
fn a_match_reaches_exactly_as_far_as_the_history_even_into_another_piece() {
    for level in [6, 9] {
        let twice = |period: usize, size: usize| {
            let bytes = Random::new(1).bytes(period).repeat(2);
            deflated_with(&mut Deflater::default(), &bytes, level, size, Kernel::current()).len()
        };
        assert!(twice(HISTORY, usize::MAX) < HISTORY + 1000);
        assert!(twice(HISTORY, HISTORY) < HISTORY + 1000);
        assert!(twice(HISTORY + 1, usize::MAX) > 2 * HISTORY);
    }
}

#[test]
fn a_piece_may_be_longer_than_the_best_size() {
    let bytes = Random::new(2).bytes(1000).repeat(2 * PIECE / 1000 + 1);
    // The noise, and for each match a bit for its length, one for its distance, and 8 extra bits.
    assert!(deflated(&bytes, 6).len() < 1900 + bytes.len() / MAX_MATCH * 10 / 8);
}

#[test]
fn each_kind_of_block_is_taken_where_it_is_smallest() {
    for level in [2, 6, 9] {
        let kind = |bytes: &[u8]| deflated(bytes, level)[0] >> 1 & 3;
        let noise = Random::new(3).bytes(60_000);
        assert_eq!([kind(&noise), kind(b"go go go gophers"), kind(&samples::prose(3000))], [0, 1, 2]);
        assert_eq!(deflated(&noise, level).len(), noise.len() + 5);
    }
}

#[test]
fn a_block_ends_where_the_tokens_change() {
    let mut random = Random::new(4);
    let halves = [0, 64].map(|base| (0..40_960).map(|_| base + random.below(64) as u8).collect::<Vec<_>>());
    let apart: usize = halves.iter().map(|half| deflated(half, 6).len()).sum();
    assert!(deflated(&halves.concat(), 6).len() < apart + apart / 100);
}

#[test]
fn higher_levels_are_smaller_and_the_highest_beats_zlib() {
    let source = [&include_bytes!("mod.rs")[..], include_bytes!("links.rs")].concat();
    for bytes in [samples::prose(100_000), samples::log(100_000), samples::audio(20_000, 2), source] {
        let sizes = LEVELS.map(|level| deflated(&bytes, level).len());
        assert!(sizes.is_sorted_by(|lower, higher| higher < &(lower + lower / 200)), "{sizes:?}");
        let mut zlib = DeflateEncoder::new(Vec::new(), Compression::best());
        zlib.write_all(&bytes).unwrap();
        assert!(sizes[3] < zlib.finish().unwrap().len(), "{sizes:?}");
    }
}
