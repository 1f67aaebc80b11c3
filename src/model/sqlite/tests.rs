//! Bodies that lie. `tests/format/sqlite.rs` has the databases that people save.

use super::decode::Decoder;
use super::*;
use crate::bits::Cursor;
use crate::buffer::Buffer;
use crate::error::Damage;
use crate::kernel::Kernel;
use crate::model::matches::Matcher;
use crate::model::strings::StringWriter;
use crate::model::{Coders, Level};
use crate::section::{SectionWriter, Splitting};

/// A table's leaf with two rows: 1, `tea` and 2, 300.
fn page() -> Vec<u8> {
    let mut page = vec![13, 0, 0, 0, 2, 1, 243, 0, 1, 249, 1, 243];
    page.resize(499, 0);
    page.extend(b"\x04\x02\x02\x02\x01\x2C\x05\x01\x02\x13tea");
    page
}

/// Nothing before it; its description; two cells, no free block, no fragments, no slack, no gaps; nothing after it.
const PLAN: [u8; 8] = [0, 0, 2, 0, 0, 0, 0, 0];

/// Decodes the rows of the page with other strings.
fn restore(plan: &[u8], order: &[u8], rest: &[u8]) -> Result<Vec<u8>, String> {
    let (kernel, mut sections, mut matcher) =
        (Kernel::current(), SectionWriter::default(), Matcher::default());
    let writer = StringWriter { kernel, splitting: Splitting::Fine, sections: &mut sections };
    let coders = &mut Coders {
        writer,
        matcher: &mut matcher,
        estimator: &mut Default::default(),
        level: Level::DEFAULT,
    };
    let (mut encoder, mut body, mut out) = (Encoder::default(), Buffer::default(), Buffer::default());
    assert_eq!(encoder.take_apart(coders, &page(), 512), 512);
    assert_eq!(*encoder.plan, PLAN);
    for (string, bytes) in [(&mut encoder.plan, plan), (&mut encoder.order, order), (&mut encoder.rest, rest)]
    {
        string.reuse(bytes.len()).copy_from_slice(bytes);
    }
    encoder.write(coders, &mut body);
    let decoded = decode(kernel, Cursor::new(&body), 512, &mut Decoder::default(), &mut out);
    decoded.map(|()| out.to_vec()).map_err(|Damage(reason)| reason)
}

#[test]
fn a_tidy_page_needs_only_its_number_of_cells() {
    assert_eq!(restore(&PLAN, &[], &[]), Ok(page()));
}

#[test]
fn what_is_out_of_range_is_named() {
    let changed = |at: usize, bytes: &[u8], order: &[u8], rest: &[u8]| {
        restore(&[&PLAN[..at], bytes, &PLAN[at + 1..]].concat(), order, rest).unwrap_err()
    };
    assert_eq!(changed(0, &[1], &[], &[7]), "a page of 512 bytes overruns the block");
    assert_eq!(changed(1, &[128], &[], &[]), "a page's description is 128");
    assert_eq!(changed(1, &[2], &[], &[0; 4]), "a row is no cell of its page");
    assert_eq!(changed(1, &[SHUFFLED], &[0, 1], &[]), "cell 0 has two places");
    assert_eq!(changed(1, &[SHUFFLED], &[2, 0], &[]), "a step between cells is 2, over the limit of 1");
    assert_eq!(changed(1, &[DIRTY], &[], &[]), "487 bytes are needed where 0 are left");
    assert_eq!(changed(2, &[0], &[], &[]), "a page has no cells");
    assert_eq!(changed(2, &[1], &[], &[]), "1 rows are left over");
    assert_eq!(changed(2, &[3], &[], &[]), "the rows run out");
    assert_eq!(changed(5, &[0xF4, 3], &[], &[]), "the cells start before their page");
    assert_eq!(changed(6, &[1, 2, 1], &[], &[]), "a gap comes after the last cell");
    assert_eq!(changed(6, &[1, 0, 0xE8, 3], &[], &[0; 488]), "the cells overfill their page");
    assert_eq!(changed(7, &[0], &[0], &[]), "1 bytes are left over");
}

#[test]
fn a_varint_has_one_spelling() {
    for number in (0..64).flat_map(|shift| [(1 << shift) - 1, 1 << shift, u64::MAX << shift]) {
        let mut bytes = [0; varint::MAX_LEN];
        let start = varint::write_before(&mut bytes, varint::MAX_LEN, number);
        assert_eq!(varint::read(&bytes, start), Some((number, varint::MAX_LEN)));
        if let Some(before) = start.checked_sub(1).filter(|&before| before > 0) {
            bytes[before] = 0x80;
            assert_eq!(varint::read(&bytes, before), None);
        }
    }
}
