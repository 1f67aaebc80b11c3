//! Model 7's own hazards: its edges, its filters, and bodies that lie.

use super::calls::Filter;
use super::symbols::{CLASSES, RECENT, class, class_range};
use crate::buffer::Buffer;
use crate::error::{Damage, damage};
use crate::kernel::Kernel;
use crate::model::strings::StringWriter;
use crate::model::tests::{blocks, decode};
use crate::model::{Choice, ModelId, parts};
use crate::samples::{self, Random};
use crate::section::{SectionWriter, Splitting};

fn restore(body: &[u8], len: usize) -> Result<Vec<u8>, Damage> {
    decode(Kernel::current(), ModelId::Matches, body, len)
}

/// A body in the full form without low bits: three whole strings, the sized ones, and the bits.
fn full(whole: [&[u8]; 3], sized: &[&[u8]], bits: &[u8]) -> Vec<u8> {
    let (mut body, sections) = (Buffer::default(), &mut SectionWriter::default());
    let writer = &mut StringWriter { kernel: Kernel::current(), splitting: Splitting::Quick, sections };
    body.push(0);
    whole.iter().for_each(|string| parts::write_whole(writer, string, &mut body));
    writer.sized(sized, &mut body);
    [&body, bits].concat()
}

#[test]
fn the_classes_cover_every_distance_once() {
    let mut next = 0;
    for number in RECENT..CLASSES {
        let (least, width) = class_range(number);
        assert_eq!(least, next);
        next += 1 << width;
        assert_eq!([class(least), class(next - 1)], [(number, width); 2]);
    }
    assert_eq!(next, 1 << 24);
}

#[test]
fn the_example_in_the_format_document_decodes() {
    assert_eq!(restore(b"\x03\x54\x60\x0Cabc!", 10).unwrap(), b"abcabcabc!");
}

#[test]
fn a_match_may_start_at_byte_1_and_reach_the_end() {
    for level in 2..=9 {
        // The form, 13 bits, and one literal with its section's start.
        assert_eq!(blocks(Choice::Matches, level, &[b'x'; 30])[0].1.len(), 5, "level {level}");
    }
}

#[test]
fn extras_of_every_size_round_trip() {
    let mut random = Random::new(3);
    for len in [230, 231, 256, 257, 8166, 8167, 8192, 8193] {
        let noise = random.bytes(len);
        let input = [&samples::log(20_000)[..], &noise, &samples::log(300), &noise, b"."].concat();
        assert_eq!(blocks(Choice::Matches, 6, &input)[0].0, ModelId::Matches);
    }
}

#[test]
fn filters_undo_themselves_where_opcodes_and_operands_overlap() {
    let mut random = Random::new(4);
    let crowded: Vec<u8> =
        (0..5000).map(|_| [0xE8, 0x48, 0x8D, 0x05, 0x00, 0xFF, 0x94, 0xE7][random.below(8)]).collect();
    for filter in [Filter::X86, Filter::Arm64] {
        for len in (0..140).chain([crowded.len()]) {
            let mut block = crowded[..len].to_vec();
            filter.apply::<true>(&mut block);
            assert!(len < crowded.len() || block != crowded);
            filter.apply::<false>(&mut block);
            assert!(block == crowded[..len], "{filter:?} on {len} bytes");
        }
    }
}

#[test]
fn text_and_noise_are_not_taken_for_machine_code() {
    for input in [samples::log(100_000), Random::new(5).bytes(100_000)] {
        assert_eq!(Filter::detect(&input), Filter::None);
    }
}

#[test]
fn a_distance_or_length_out_of_range_is_damage() {
    // Two literals, then a match of `length` in this class.
    let one = |length: u8, class: u8, len| {
        restore(&full([&[2 << 5 | (length - 2)], &[class], b"ab"], &[&[][..]; 4], &[]), len)
    };
    assert_eq!(one(5, 9, 7).unwrap(), b"abababa");
    assert_eq!(one(5, 10, 7), Err(damage!("a match at byte 2 reaches 3 bytes back")));
    assert_eq!(one(5, 100, 7), Err(damage!("a match at byte 2 reaches 16776961 bytes back")));
    assert_eq!(one(6, 9, 7), Err(damage!("a sequence has 8 bytes where 7 are left")));
    assert_eq!(one(4, 9, 7), Err(damage!("the literals are not used up exactly")));
    assert_eq!(restore(b"\x03\x54\x60\x0Cabc!", 8), Err(damage!("a sequence has 9 bytes where 8 are left")));
    assert_eq!(restore(b"\x03\xA0", 2), Err(damage!("the block starts with a match")));
}

#[test]
fn strings_that_are_too_short_or_too_long_are_damage() {
    let (token, none) = (&[2 << 5 | 3][..], &[][..]);
    let error = |whole, sized: &[&[u8]], bits: &[u8]| restore(&full(whole, sized, bits), 7).unwrap_err();
    assert_eq!(error([token, &[9], b"a"], &[none; 4], &[]), damage!("the literals end too early"));
    assert_eq!(
        error([token, &[9, 9], b"ab"], &[none; 4], &[]),
        damage!("the classes are not used up exactly")
    );
    let sound = [token, &[9], b"ab"];
    assert_eq!(error(sound, &[none, none, &[0], none], &[]), damage!("the extras are not used up exactly"));
    assert_eq!(
        error(sound, &[none, none, none, &[2], none], &[]),
        damage!("the modes are not a 0 or 1 for each batch")
    );
    assert_eq!(
        error(sound, &[none, none, none, &[0], b"a"], &[]),
        damage!("the differences are not used up exactly")
    );
    assert_eq!(error(sound, &[none; 4], &[0]), damage!("the bits of the distances are not used up exactly"));
}

#[test]
fn a_form_or_map_out_of_range_is_damage() {
    assert_eq!(restore(&[54], 9), Err(damage!("matches have no form 54")));
    assert_eq!(restore(&[0x83, 4], 9), Err(damage!("matches have no form 515")));
    assert_eq!(restore(&[0, 65], 9), Err(damage!("a string has 33 parts, over the limit of 32")));
    assert_eq!(restore(&[0, 3, 0xFD, 7, 2], 9), Err(damage!("a map names part 2 of 2")));
}

#[test]
fn a_damaged_body_with_split_strings_is_an_error_or_other_bytes() {
    let (mut random, input) = (Random::new(6), samples::log(150_000));
    let body = blocks(Choice::Matches, 7, &input).remove(0).1;
    assert!(
        super::outline(crate::bits::Cursor::new(&body), input.len())
            .unwrap()
            .strings
            .iter()
            .any(|(name, _)| name.ends_with("map"))
    );
    for _ in 0..200 {
        let mut damaged = body.clone();
        damaged[random.below(body.len())] ^= 1 << random.below(8);
        assert!(restore(&damaged, input.len()).ok().is_none_or(|bytes| bytes.len() == input.len()));
    }
}
