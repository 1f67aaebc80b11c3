//! Bodies that lie. `tests/format/records.rs` has the rows that people save.

use super::*;
use crate::bits::Cursor;
use crate::buffer::Buffer;
use crate::error::Damage;

/// Decodes a body whose strings are all in the pools, as stored sections.
fn restore(plan: &[u8], classes: &[u8], text: &[u8], len: usize) -> Result<Vec<u8>, String> {
    let (mut body, mut out) = (Buffer::default(), Buffer::default());
    for string in [plan, classes, text] {
        body.push_varint(string.len() as u64);
        if let Some(last) = string.len().checked_sub(1) {
            body.push(Home::Sections as u8);
            body.push_varint(4 * last as u64);
            body.extend_from_slice(string);
        }
    }
    body.push(0);
    let decoded = decode(Kernel::current(), Cursor::new(&body), len, &mut Joiner::default(), &mut out);
    decoded.map(|()| out.to_vec()).map_err(|Damage(reason)| reason)
}

/// Three rows, one column, a template of 4 bytes; a dictionary of 2 entries in 9 bytes of lines; plain ranks.
const PLAN: [u8; 11] = [3, 1, 4, 1, 3, 2, 0, 9, 1, 3 << 3, 0];
const TEXT: &[u8] = b"\0\0;\x01tea\nmilk\n";

#[test]
fn a_body_written_by_hand_decodes() {
    assert_eq!(restore(&PLAN, &[1, 0, 1], TEXT, 14).unwrap(), b"milk;tea;milk;");
}

#[test]
fn what_is_out_of_range_is_named() {
    let changed = |at: usize, bytes: &[u8]| {
        let plan = [&PLAN[..at], bytes, &PLAN[at + 1..]].concat();
        restore(&plan, &[1, 0, 1], TEXT, 14).unwrap_err()
    };
    assert_eq!(changed(0, &[0xFF, 0xFF, 0x7F]), "the number of rows is 2097151, over the limit of 28");
    assert_eq!(changed(0, &[15]), "there are over 28 rows and values");
    assert_eq!(changed(1, &[0]), "slot 0 is out of range");
    assert_eq!(changed(1, &[2]), "column 1 has no values");
    assert_eq!(changed(5, &[4]), "a dictionary's size is 4, over the limit of 3");
    assert_eq!(changed(5, &[3]), "a column has too few lines");
    assert_eq!(changed(6, &[3]), "a dictionary's entries are a dictionary");
    assert_eq!(changed(9, &[5]), "mode 5 is unknown");
    assert_eq!(changed(9, &[64 + 3, 2, 1]), "a key is out of range");
    assert_eq!(changed(9, &[64 + 3, 0, 4]), "a table's size is 4, over the limit of 3");
    assert_eq!(restore(&PLAN, &[1, 2, 1], TEXT, 14).unwrap_err(), "a rank is not below 2");
    assert_eq!(restore(&PLAN, &[1, 99, 1], TEXT, 14).unwrap_err(), "the open bits run out");
    for len in [13, 15] {
        assert_eq!(
            restore(&PLAN, &[1, 0, 1], TEXT, len).unwrap_err(),
            "the rows do not fill the block exactly"
        );
    }
}
