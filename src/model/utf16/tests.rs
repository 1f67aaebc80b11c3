//! Bodies that lie, and input that only looks like text. `tests/format/utf16.rs` has the text that people save.

use super::*;

/// Decodes a body whose one inner block has this `model` and is stored.
fn restore(start: &[u8], model: u8, narrow: &[u8], len: usize) -> Result<Vec<u8>, String> {
    let body = [start, &[narrow.len() as u8, model, narrow.len() as u8], narrow].concat();
    let mut out = Buffer::default();
    let decoded = decode(Kernel::current(), Cursor::new(&body), len, &mut Coder::default(), &mut out);
    decoded.map(|()| out.to_vec()).map_err(|Damage(reason)| reason)
}

#[test]
fn a_body_written_by_hand_decodes() {
    assert_eq!(restore(&[0], 1, "aж€".as_bytes(), 6).unwrap(), b"a\0\x36\x04\xAC\x20");
    assert_eq!(restore(b"\x03<>", 1, b"\xED\xA0\xBD", 4).unwrap(), b"<\xD8\x3D>");
}

#[test]
fn what_is_out_of_range_is_named() {
    let refused = |start, model, narrow| restore(start, model, narrow, 4).unwrap_err();
    assert_eq!(refused(&[4], 1, b"ab"), "the layout of the units is 4");
    assert_eq!(refused(&[0], 13, b"ab"), "an inner block cannot have model 13");
    assert_eq!(refused(&[0], 1, b"abcdefg"), "the narrow text's length is 7, over the limit of 6");
    assert_eq!(refused(&[0], 1, b"a"), "the narrow text has too few units");
    assert_eq!(refused(&[0], 1, b"abc"), "the narrow text has too many units");
    for narrow in [&b"a\x80"[..], b"a\xC1\xBF", b"a\xE0\x9F\xBF", b"a\xE1\x80", b"a\xF0\x90\x80\x80"] {
        assert_eq!(refused(&[0], 1, narrow), format!("no unit is spelled from byte {} on", narrow[1]));
    }
}

#[test]
fn floats_whose_low_halves_read_as_spaces_are_no_text() {
    let float = |at: u32| 0x3C10_0020 + ((at % 97) << 16);
    let floats: Vec<u8> = (0..1000).map(float).flat_map(u32::to_le_bytes).collect();
    assert_eq!(super::Layout::detect(&floats), None);
}
