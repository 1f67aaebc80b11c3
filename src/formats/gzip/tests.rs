//! What we write is read back by `flate2`, and each way in which reading can fail is named.

use std::io::{self, ErrorKind, Read, Write};

use flate2::Compression;

use super::deflate::{PIECE, fault};
use super::*;
use crate::error::Error;
use crate::samples::Random;

const TEXT: &[u8] = include_bytes!("deflate/block.rs");
/// A member's header and trailer.
const FRAMING: usize = 18;

fn packed(bytes: &[u8]) -> Vec<u8> {
    packed_at(bytes, 1)
}

/// Compresses `bytes`, and checks that `flate2` restores them from all of the result.
fn packed_at(bytes: &[u8], level: u32) -> Vec<u8> {
    let (mut packed, mut restored) = (Vec::new(), Vec::new());
    let totals = compress_stream(bytes, &mut packed, &Options::new().level(level).verify(true), 1).unwrap();
    assert_eq!((totals.original, totals.compressed), (bytes.len() as u64, packed.len() as u64));
    let mut decoder = flate2::bufread::GzDecoder::new(&packed[..]);
    decoder.read_to_end(&mut restored).unwrap();
    assert!(restored == bytes && decoder.into_inner().is_empty());
    packed
}

fn restored(source: impl Read) -> Result<Vec<u8>, Error> {
    let (mut decoder, mut restored) = (Decoder::new(source), Vec::new());
    decoder.read_to_end(&mut restored).map_err(|cause| cause.downcast().unwrap_or_else(Error::Read))?;
    assert_eq!(decoder.ignored_from(), None);
    Ok(restored)
}

fn text(len: usize) -> Vec<u8> {
    TEXT.iter().copied().cycle().take(len).collect()
}

fn flat(len: usize) -> Vec<u8> {
    (0..len).map(|at| at as u8).collect()
}

#[test]
fn tiny_inputs_take_the_fixed_code() {
    assert_eq!(packed(b"").len(), FRAMING + 2);
    assert_eq!(packed(b"a").len(), FRAMING + 3);
}

#[test]
fn one_symbol_takes_a_bit_a_byte_and_declares_two_distances() {
    let packed = packed(&[0xFF; 80_000]);
    assert!((10_000..10_040).contains(&packed.len()));
    let (last_and_dynamic, extra_distances) = (packed[10], packed[11] & 0x1F);
    assert_eq!((last_and_dynamic, extra_distances), (0b101, 1));
}

#[test]
fn what_does_not_shrink_is_stored() {
    for (len, blocks) in [(256, 1), (65_535, 1), (65_536, 2), (200_000, 4)] {
        assert_eq!(packed(&flat(len)).len(), FRAMING + len + 5 * blocks);
    }
}

#[test]
fn fibonacci_counts_with_the_rarest_last_keep_to_the_length_limit() {
    let (mut bytes, mut counts) = (Vec::new(), (1, 2));
    for symbol in 0..18 {
        bytes.splice(0..0, std::iter::repeat_n(symbol, counts.0));
        counts = (counts.1, counts.0 + counts.1);
    }
    assert!(packed(&bytes).len() < bytes.len() / 3 + 100);
}

#[test]
fn a_block_ends_where_the_statistics_change() {
    // Joined, `aa` and `zz` have an entropy of one bit, but the end of the block gives one of them two.
    for patterns in [[b"ab", b"yz"], [b"aa", b"zz"]] {
        let halves = patterns.map(|pattern| pattern.repeat(32 << 10));
        let apart: usize = halves.iter().map(|half| packed(half).len()).sum();
        assert!(packed(&halves.concat()).len() < apart);
    }
}

#[test]
fn threads_and_the_encoder_do_not_change_the_output_at_any_piece_boundary() {
    let bytes = [text(PIECE + 999), flat(PIECE), text(PIECE)].concat();
    for len in [PIECE - 1, PIECE, PIECE + 1, 2 * PIECE, bytes.len()] {
        for level in [1, DEFAULT_LEVEL] {
            let mut threaded = Vec::new();
            let options = Options::new().level(level);
            compress_stream(&bytes[..len], &mut threaded, &options, 3).unwrap();
            assert!(threaded == packed_at(&bytes[..len], level));
            let mut encoder = Encoder::new(Vec::new(), &options).unwrap();
            bytes[..len].chunks(99_999).for_each(|chunk| encoder.write_all(chunk).unwrap());
            assert!(threaded == encoder.finish().unwrap());
        }
    }
}

#[test]
fn a_piece_finds_matches_in_the_one_before() {
    let noise = Random::new(1).bytes(20_000);
    let bytes = [&vec![0; PIECE - noise.len()][..], &noise, &noise].concat();
    assert!(packed_at(&bytes, DEFAULT_LEVEL).len() < noise.len() + 2000);
}

#[test]
fn any_runs_round_trip() {
    let mut random = Random::new(1951);
    for runs in 0..300 {
        let run = |_| vec![random.next() as u8; (1 + random.below(3)) << random.below(12) >> 2];
        let bytes: Vec<u8> = (0..runs).flat_map(run).collect();
        assert!(restored(&packed(&bytes)[..]).unwrap() == bytes, "{runs} runs");
    }
}

#[test]
fn members_of_any_writer_are_joined_and_zero_padding_is_accepted() {
    let mut foreign = flate2::GzBuilder::new().filename("name").write(Vec::new(), Compression::best());
    foreign.write_all(TEXT).unwrap();
    let file = [packed(b"one"), packed(b""), foreign.finish().unwrap(), vec![0; 300_000]].concat();
    assert_eq!(restored(&file[..]).unwrap(), [b"one", TEXT].concat());
}

#[test]
fn other_bytes_after_the_members_are_ignored_and_their_offset_is_given() {
    let member = packed(TEXT);
    let noise = [&b"noise"[..], &Random::new(7).bytes(600_000), b"\x1F\x8B\x08\0 and no member"].concat();
    for (garbage, at) in [(&b"x"[..], 0), (b"\x1Fx", 0), (b"\0\0\x1F\x8B", 2), (TEXT, 0), (&noise, 0)] {
        let (mut decoder, mut restored) = (Decoder::new(member.chain(garbage)), Vec::new());
        decoder.read_to_end(&mut restored).unwrap();
        assert_eq!((decoder.ignored_from(), &restored[..]), (Some((member.len() + at) as u64), TEXT));
    }
}

#[test]
fn bytes_after_the_end_that_hold_a_member_are_damage() {
    let first = packed(b"first");
    let mut named = Vec::new();
    compress_stream(TEXT, &mut named, &Options::new().header(Header::new().name("a")), 1).unwrap();
    for second in [packed(b"second"), named, packed(&flat(300_000))] {
        let mut tails = Vec::from_iter([2, 3, 4, 10].map(|lost| [&vec![0; lost], &second[lost..]].concat()));
        for bit in 0..16 {
            tails.push(second.clone());
            tails.last_mut().unwrap()[bit / 8] ^= 1 << (bit % 8);
        }
        tails
            .extend([vec![0; 512], b"x".to_vec(), text(256 << 10)].map(|gap| [gap, second.clone()].concat()));
        for tail in tails {
            let error = restored(first.chain(&tail[..])).unwrap_err().to_string();
            let start = format!("gzip member 2 at offset {} is damaged: no magic number", first.len());
            assert!(error.starts_with(&start), "{error}");
        }
    }
}

#[test]
fn a_fault_of_the_coder_is_found_before_its_piece_is_written() {
    let bytes = text(PIECE + 300);
    let compress = |verify, bit| {
        let (options, mut packed) = (Options::new().level(2).verify(verify), Vec::new());
        let result = fault::with(PIECE as u64, bit, || compress_stream(&bytes[..], &mut packed, &options, 1));
        (result, packed)
    };
    let sound = packed_at(&bytes, 2);
    for bit in [0, 1, 2, 9, 20] {
        let (unchecked, packed) = compress(false, bit);
        assert!(unchecked.is_ok() && restored(&packed[..]).is_err());
        let (checked, packed) = compress(true, bit);
        assert!(matches!(checked, Err(Error::Unverified { offset }) if offset == PIECE as u64));
        assert!(sound.starts_with(&packed));
    }
    // Here the bytes are right, but the stream ends too early.
    let early = || compress_stream(&bytes[..], io::sink(), &Options::new().verify(true), 1);
    assert!(matches!(fault::with(0, 0, early), Err(Error::Unverified { offset: 0 })));
}

#[test]
fn a_name_and_a_time_come_back() {
    let time = std::time::UNIX_EPOCH + std::time::Duration::from_secs(3_000_000_000);
    let (header, mut file) = (Header::new().name(*b"caf\xE9").modified(time), Vec::new());
    compress_stream(TEXT, &mut file, &Options::new().header(header.clone()), 1).unwrap();
    assert_eq!(Header::read(&file[..]).unwrap(), header);
    let theirs = flate2::read::GzDecoder::new(&file[..]).header().cloned().unwrap();
    assert_eq!((theirs.filename(), theirs.mtime()), (Some(&b"caf\xE9"[..]), 3_000_000_000));
    assert_eq!(Header::read(&with_all_fields(70_000)[..]).unwrap(), Header::new());
    for wrong in [Options::new().header(Header::new().name("a\0")), Options::new().level(10)] {
        assert!(matches!(Encoder::new(io::sink(), &wrong), Err(Error::InvalidOption(_))));
    }
}

#[test]
fn what_an_encoder_has_flushed_can_be_read() {
    let mut file = Vec::new();
    let mut encoder = Encoder::new(&mut file, &Options::new().verify(true)).unwrap();
    for _ in 0..2 {
        encoder.write_all(TEXT).and_then(|()| encoder.flush()).unwrap();
    }
    drop(encoder);
    let mut restored = Vec::new();
    let error = Decoder::new(&file[..]).read_to_end(&mut restored).unwrap_err();
    assert_eq!((error.kind(), restored), (ErrorKind::UnexpectedEof, TEXT.repeat(2)));
}

/// A member of `text(400)` whose header has all the optional fields, the name and the comment `len` long.
fn with_all_fields(len: usize) -> Vec<u8> {
    let (member, extra) = (packed(&text(400)), len.min(65_535));
    let string = [vec![b'x'; len], vec![0]].concat();
    let mut header =
        [&member[..10], &(extra as u16).to_le_bytes(), &vec![0; extra], &string, &string].concat();
    header[3] = 0x1F;
    [&header, &crc32fast::hash(&header).to_le_bytes()[..2], &member[10..]].concat()
}

#[test]
fn the_optional_fields_may_have_any_length() {
    for len in [0, 1, 65_535, 70_000, 600_000] {
        assert_eq!(restored(&with_all_fields(len).repeat(2)[..]).unwrap(), text(400).repeat(2));
    }
}

#[test]
fn each_fault_of_the_framing_is_named() {
    let member = with_all_fields(3);
    let (end, crc) = (member.len(), crc32fast::hash(&text(400)));
    for (at, flip, reason) in [
        (1, 1, "no magic number"),
        (2, 15, "its method is 7, and gzip has only 8, deflate"),
        (3, 0x20, "it has the reserved flags 0x20"),
        (16, 1, "its header fails its checksum"),
        (25, 2, "invalid block type"),
        (end - 8, 1, &format!("its checksum is {crc:08x}, not the stated {:08x}", crc ^ 1)),
        (end - 4, 1, "it holds 400 bytes, not the stated 401"),
    ] {
        let mut damaged = member.clone();
        damaged[at] ^= flip;
        let error = restored(&damaged[..]).unwrap_err();
        assert_eq!(error.to_string(), format!("gzip member 1 at offset 0 is damaged: {reason}"));
    }
}

#[test]
fn every_proper_prefix_of_a_member_is_truncated() {
    let member = with_all_fields(3);
    let file = member.repeat(2);
    for len in (0..file.len()).filter(|&len| len != member.len()) {
        let error = restored(&file[..len]).unwrap_err();
        assert_eq!(error.to_string(), format!("truncated: the input ends after {len} bytes"));
    }
}

#[test]
fn a_flipped_bit_is_an_error_or_changes_nothing() {
    let (original, member) = (text(400), packed(&text(400)));
    for bit in 0..8 * member.len() {
        let mut damaged = member.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        assert!(restored(&damaged[..]).ok().is_none_or(|bytes| bytes == original));
    }
}

#[test]
fn a_wrong_checksum_names_its_member() {
    let member = packed(TEXT);
    let mut file = member.repeat(2);
    file[2 * member.len() - 8] ^= 1;
    let error = restored(&file[..]).unwrap_err();
    assert!(matches!(error, Error::DamagedMember { member: 2, offset, .. } if offset == member.len() as u64));
}

/// Gives a byte at a time, each after an interruption, and then `end`.
struct Halting<'a> {
    bytes: &'a [u8],
    interrupted: bool,
    end: Option<ErrorKind>,
}

impl Read for Halting<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.interrupted = !self.interrupted;
        match self.end {
            _ if self.interrupted => Err(ErrorKind::Interrupted.into()),
            Some(kind) if self.bytes.is_empty() => Err(kind.into()),
            _ => self.bytes.read(&mut buffer[..1]),
        }
    }
}

#[test]
fn interruptions_are_retried_and_other_failures_are_not_taken_for_damage() {
    let file = with_all_fields(3).repeat(2);
    let halting = |len, end| Halting { bytes: &file[..len], interrupted: false, end };
    assert_eq!(restored(halting(file.len(), None)).unwrap(), text(400).repeat(2));
    for len in 0..=file.len() {
        let error = restored(halting(len, Some(ErrorKind::UnexpectedEof))).unwrap_err();
        assert!(matches!(error, Error::Read(_)), "{len}: {error}");
    }
    assert!(matches!(compress_stream(TEXT, &mut [0; 99][..], &Options::new(), 1), Err(Error::Write(_))));
}
