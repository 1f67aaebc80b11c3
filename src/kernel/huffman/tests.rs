//! Every kernel that the CPU has, against plain loops.

use super::lane_writer::LANE_ROOM;
use super::*;
use crate::bits::BitWriter;
use crate::code::{ByteCode, Tree};
use crate::samples::Random;
use crate::system::pages::guard;

/// Strings whose codes differ in shape, each at lengths around the edges of rows, rounds and batches.
fn strings() -> impl Iterator<Item = Vec<u8>> {
    let shapes: [fn(&mut Random) -> u8; 7] = [
        |random| random.below(2) as u8,
        |random| random.below(256) as u8,
        |random| random.below(50) as u8 + 100,
        |random| random.below(129) as u8,
        |random| (random.next().trailing_zeros() * 17) as u8,
        |random| (random.below(256) >> random.below(8)) as u8,
        |random| if random.below(20) == 0 { random.below(256) as u8 } else { 0xFF },
    ];
    let lens =
        [64, 319, 320, 321, 1024, 4095, 4096, 4097, 5000, 20_480, 65_599, MAX_SYMBOLS - 1, MAX_SYMBOLS];
    let mut random = Random::new(1);
    let cases = shapes.into_iter().flat_map(move |shape| lens.map(|len| (shape, len)));
    cases.map(move |(shape, len)| (2..len).map(|_| shape(&mut random)).chain([0, 1]).collect())
}

fn code_for(bytes: &[u8]) -> ByteCode {
    let mut counts = Counts::default();
    counts.add(bytes);
    ByteCode::new(&Tree::build(counts.present()), &counts)
}

/// A code that gives bytes from 8 up the longest codewords.
fn deep_code() -> ByteCode {
    let counts = Counts(std::array::from_fn(|byte| if byte < 3 { 1 << (20 - byte) } else { 1 }));
    ByteCode::new(&Tree::build(counts.present()), &counts)
}

fn plain_lanes(code: &ByteCode, bytes: &[u8], lanes: usize) -> Vec<Vec<u8>> {
    let (mut codewords, mut next) = ([(0, 0); 256], 0);
    for leaf in code.leaves() {
        codewords[usize::from(leaf.symbol)] = (next >> (16 - leaf.depth), leaf.depth);
        next += 1 << (16 - leaf.depth);
    }
    let mut writers = vec![BitWriter::new(); lanes];
    for (k, &byte) in bytes.iter().enumerate() {
        let (codeword, len) = codewords[usize::from(byte)];
        writers[k % lanes].write(codeword, len);
    }
    writers.into_iter().map(BitWriter::finish).collect()
}

fn ends(lanes: &[Vec<u8>]) -> Vec<u32> {
    let sizes = lanes.iter().map(|lane| lane.len() as u32);
    sizes.scan(0, |end, size| Some(std::mem::replace(end, *end + size) + size)).collect()
}

/// Each array ends at a guard page, so a kernel that overruns it is killed.
fn check_round_trip(code: &ByteCode, bytes: &[u8], writer: &mut LaneWriter) {
    for lanes in [1, 4, 8, LANES] {
        let expected = plain_lanes(code, bytes, lanes);
        for kernel in Kernel::available() {
            let written = writer.encode(kernel, code, &guard::Fenced::new(bytes), lanes);
            assert!(written.eq(expected.iter().map(Vec::as_slice)), "{kernel:?}, {} bytes", bytes.len());
            let mut out = guard::Fenced::new(&vec![0xAA; bytes.len()]);
            let data = guard::Fenced::new(&expected.concat());
            assert_eq!(decode_lanes(kernel, code, &data, &ends(&expected), &mut out), Ok(()), "{kernel:?}");
            assert!(*out == *bytes, "{kernel:?}, {} bytes", bytes.len());
        }
    }
}

#[test]
fn the_kernel_that_is_asked_for_is_among_those_tested() {
    let asked = Kernel::selected().unwrap().name();
    assert!(Kernel::available().any(|kernel| kernel.name() == asked));
}

#[test]
fn counts_match_a_plain_loop() {
    for bytes in strings().chain([vec![], vec![0; 3 << 20], vec![0xC0; 70_000]]) {
        let mut expected = Counts::default();
        expected.add(&bytes);
        for kernel in Kernel::available() {
            assert_eq!(kernel.count(&guard::Fenced::new(&bytes)), expected, "{kernel:?}");
        }
    }
}

#[test]
fn the_shares_of_a_string_make_up_its_counts() {
    for bytes in strings() {
        let (bytes, kernel) = (&bytes[..bytes.len() / 128 * 128], Kernel::current());
        let mut sum = Counts::default();
        (0..SHARES).for_each(|share| sum += &kernel.count_share(bytes, share));
        assert_eq!(sum, kernel.count(bytes));
    }
}

#[test]
fn every_missing_byte_is_found_wherever_it_stands() {
    let mut random = Random::new(9);
    for byte in 0..=255_u8 {
        let known = random.bytes(1 + usize::from(byte));
        let mut bytes: Vec<u8> =
            (0..300 + random.below(130)).map(|_| known[random.below(known.len())]).collect();
        let places = [usize::from(byte), bytes.len() - 1 - random.below(40)];
        (bytes[places[0]], bytes[places[1]]) = (byte, random.next() as u8);
        let mut counts = Counts::default();
        counts.add(&known);
        let mut expected = counts.clone();
        bytes.iter().for_each(|&byte| expected.0[usize::from(byte)] = counts.0[usize::from(byte)].max(1));
        for kernel in Kernel::available() {
            let mut counts = counts.clone();
            kernel.count_missing(&guard::Fenced::new(&bytes), &mut counts);
            assert_eq!(counts, expected, "{kernel:?}");
        }
    }
}

#[test]
fn codes_of_every_shape_read_back() {
    let (mut random, mut writer) = (Random::new(10), LaneWriter::default());
    // The kernels have loops for several sizes of alphabet, and for ASCII. A wide step soon leaves ASCII.
    for (symbols, step) in (2..=256).flat_map(|symbols| [(symbols, 1), (symbols, 151)]) {
        let (spread, mut counts) = (1 + random.below(14), Counts::default());
        (0..symbols).for_each(|k| counts.0[k * step % 256] = 1 << random.below(spread));
        let bytes: Vec<u8> = (0..3000).map(|_| (random.below(symbols) * step) as u8).collect();
        check_round_trip(&ByteCode::from_lens(&counts.code_lens()), &bytes, &mut writer);
    }
}

#[test]
fn lanes_match_a_plain_writer_and_read_back() {
    let mut writer = LaneWriter::default();
    strings().for_each(|bytes| check_round_trip(&code_for(&bytes), &bytes, &mut writer));
}

#[test]
fn nothing_but_longest_codewords_fits_the_lanes() {
    // The second code has few enough symbols to be written in pairs.
    let few = Counts(std::array::from_fn(|byte| if byte < 16 { 1 << byte } else { 0 }));
    for code in [deep_code(), ByteCode::from_lens(&few.code_lens())] {
        let longest = &code.by_rank()[code.ranks(crate::code::MAX_LEN)];
        let bytes: Vec<u8> = longest.iter().copied().cycle().take(MAX_SYMBOLS).collect();
        check_round_trip(&code, &bytes, &mut LaneWriter::default());
    }
}

#[test]
fn an_encoder_stays_within_the_room_of_each_lane() {
    /// A store of 8 bytes may start at a lane's last byte.
    const OVERHANG: usize = 8;
    let code = deep_code();
    let longest = &code.by_rank()[code.ranks(crate::code::MAX_LEN)];
    let bytes: Vec<u8> = longest.iter().copied().cycle().take(MAX_SYMBOLS).collect();
    let rounds: &[Round] = bytes.as_chunks().0.as_chunks().0;
    for kernel in Kernel::available() {
        let mut room = guard::Fenced::new(&vec![0xAA; LANES * LANE_ROOM]);
        let mut lanes = Lanes { room: room.first_chunk_mut().unwrap(), bits: [0; LANES], pairs: &mut vec![] };
        // SAFETY: the CPU has the kernel, and the rounds hold at most `MAX_SYMBOLS`.
        unsafe { (kernel.routines().encode)(&Codewords::new(&code), rounds, &mut lanes) };
        for (lane, bits) in lanes.room.chunks(LANE_ROOM).zip(lanes.bits) {
            assert_eq!(usize::from(bits), rounds.len() * ROWS * crate::code::MAX_LEN as usize);
            let behind = &lane[usize::from(bits) / 8 + OVERHANG..];
            assert!(behind.iter().all(|&byte| byte == 0xAA), "{kernel:?}");
        }
    }
}

#[test]
fn lanes_that_are_too_short_stay_in_bounds_and_are_damage() {
    let mut random = Random::new(2);
    for lane_len in [1, 2, 7, 8, 9, 100, 500] {
        for data in [vec![0xFF; LANES * lane_len], vec![0; LANES * lane_len], random.bytes(LANES * lane_len)]
        {
            let ends: Vec<u32> = (1..=LANES).map(|lane| (lane * lane_len) as u32).collect();
            let results: Vec<_> = Kernel::available()
                .map(|kernel| {
                    let mut out = guard::Fenced::new(&vec![0; MAX_SYMBOLS]);
                    (
                        decode_lanes(kernel, &deep_code(), &guard::Fenced::new(&data), &ends, &mut out),
                        out.to_vec(),
                    )
                })
                .collect();
            assert!(results[0].0.is_err());
            assert!(results.iter().all(|result| *result == results[0]));
        }
    }
}
