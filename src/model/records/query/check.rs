//! For tests and fuzzing: every shortcut, held against restoring the whole block.

use super::super::{Decoder, decode};
use super::{Block, Piece, Selection};
use crate::bits::Cursor;
use crate::buffer::Buffer;
use crate::error::Damage;
use crate::kernel::Kernel;

/// About how many places of the text are searched for, and at which lengths.
const PLACES: usize = 24;
const LENGTHS: [usize; 4] = [1, 4, 11, 37];

/// Reads parts of the `body` of a block of `len` bytes in every way. That must not panic whatever the
/// body is, and if it restores, each answer must be what its text gives.
pub fn check_partial_reading(body: &[u8], len: usize) {
    let (kernel, mut decoder, mut text) = (Kernel::current(), Decoder::default(), Buffer::default());
    let is_sound = decode(kernel, Cursor::new(body), len, &mut decoder, &mut text).is_ok();
    let text = is_sound.then_some(&text[..]);
    for check in [check_selection, check_rows, check_lines, check_literals] {
        let result = decoder.open(kernel, body, len).and_then(|mut block| check(&mut block, text));
        assert!(result.is_ok() || !is_sound, "{result:?}");
    }
}

/// Selects the last slot of each template, so that columns are met out of order, and then everything.
fn check_selection(block: &mut Block, text: Option<&[u8]>) -> Result<(), Damage> {
    let (mut last, mut all) = (Selection::default(), Selection::default());
    for template in 0..block.templates() {
        let mut slots = 0;
        for piece in block.template(template) {
            match piece {
                Piece::Fixed(bytes) => all.fixed(bytes),
                Piece::Slot(_) => {
                    all.slot(slots);
                    slots += 1;
                }
            }
        }
        if slots > 0 {
            last.slot(slots - 1);
        }
        last.end();
        all.end();
    }
    let (rows, mut out) = (block.rows().len(), Buffer::default());
    block.write_rows(0..rows, &last, &mut out)?;
    out.clear();
    block.write_rows(0..rows / 2, &all, &mut out)?;
    block.write_rows(rows / 2..rows, &all, &mut out)?;
    assert!(text.is_none_or(|text| *text == *out), "selecting everything gives other bytes");
    Ok(())
}

/// Writes the later rows before the earlier ones.
fn check_rows(block: &mut Block, text: Option<&[u8]>) -> Result<(), Damage> {
    let (rows, mut early, mut late) = (block.rows().len(), Buffer::default(), Buffer::default());
    block.write_text(rows / 3..rows, &mut late)?;
    block.write_text(0..rows / 3, &mut early)?;
    early.extend_from_slice(&late);
    assert!(text.is_none_or(|text| *text == *early), "the rows give other bytes");
    Ok(())
}

fn check_lines(block: &mut Block, text: Option<&[u8]>) -> Result<(), Damage> {
    let found = (block.line_feeds()?, block.ends_line()?);
    let due = |text: &[u8]| (memchr::memchr_iter(b'\n', text).count() as u64, text.ends_with(b"\n"));
    assert!(text.is_none_or(|text| due(text) == found), "the lines are miscounted");
    Ok(())
}

fn check_literals(block: &mut Block, text: Option<&[u8]>) -> Result<(), Damage> {
    block.may_hold(&["no such 1.5 text"])?;
    let Some(text) = text else { return Ok(()) };
    for start in (0..text.len()).step_by((text.len() / PLACES) | 1) {
        for len in LENGTHS {
            let literal = &text[start..text.len().min(start + len)];
            assert!(block.may_hold(&[literal])?, "{} is ruled out", literal.escape_ascii());
        }
    }
    Ok(())
}
