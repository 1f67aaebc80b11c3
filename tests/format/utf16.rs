//! UTF-16: the default must make it as small as UTF-8, and any bytes must survive.

use huff::{Model, Options};

use crate::plain::{Decoder, Feature};
use crate::samples::{self, Random};
use crate::{assert_restores, rows};

pub fn wide(text: &str, spell: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(spell).collect()
}

/// The size under `model`, which both decoders must restore, and whether it was narrowed.
#[track_caller]
fn size(model: Model, original: &[u8]) -> (usize, bool) {
    let file = huff::compress_with(original, &Options::new().model(model)).unwrap();
    let mut second = Decoder::default();
    assert_restores(&mut second, &file, original, "units");
    (file.len(), second.met.contains(&Feature::Model(13)))
}

#[test]
fn a_table_is_as_small_in_either_order_from_any_byte_on() {
    let table = format!("\u{FEFF}{}", rows::csv(3000).replace('r', "ж").replace("gift", "贈😀"));
    let (narrow, _) = size(Model::Auto, table.as_bytes());
    for (spell, skipped) in
        [u16::to_le_bytes, u16::to_be_bytes].into_iter().flat_map(|spell| [(spell, 0), (spell, 1)])
    {
        let (size, is_narrowed) = size(Model::Auto, &wide(&table, spell)[skipped..]);
        assert!(is_narrowed && size < narrow + narrow / 50, "{size} against {narrow}");
    }
}

#[test]
fn an_array_of_small_numbers_is_no_text() {
    let mut random = Random::new();
    let array: Vec<u8> = (0..9000).flat_map(|_| [random.below(128) as u8, 0]).collect();
    assert!(!size(Model::Auto, &array).1);
}

#[test]
fn any_units_survive() {
    // Spaces in between make the block worth coding.
    let all: Vec<u8> =
        (0..=u16::MAX).flat_map(|unit| [unit, 32, 32, 32]).flat_map(u16::to_le_bytes).collect();
    assert!(size(Model::Utf16, &all).1);
    for len in (0..70).chain([1001]) {
        size(Model::Utf16, &[&wide(&" ".repeat(len), u16::to_be_bytes)[..], &samples::noise(len)].concat());
    }
}
