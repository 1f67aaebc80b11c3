//! What the numbers of a form look like, without their integers.

use super::super::decode::forms::{Form, Forms, Piece};

/// Whether `test` holds for examples of all that the loaded `forms` can print: with a sign and without,
/// and with the last run and without. Each run of digits is one `0`.
pub fn every(forms: &Forms, mut test: impl FnMut(&[u8]) -> bool) -> bool {
    let mut example = Vec::new();
    for form in &forms.forms[..forms.count()] {
        let has_digits = form.first > 0;
        let may_lose_a_run = form.last > 0 && form.optional == form.last;
        for (is_negative, loses_a_run) in [(false, false), (true, false), (false, true), (true, true)] {
            if (is_negative && !has_digits) || (loses_a_run && !may_lose_a_run) {
                continue;
            }
            write(form, &forms.pieces, is_negative, loses_a_run, &mut example);
            if !test(&example) {
                return false;
            }
        }
    }
    true
}

fn write(form: &Form, pieces: &[Piece], is_negative: bool, loses_a_run: bool, out: &mut Vec<u8>) {
    let write_pieces = |pieces: &[Piece], out: &mut Vec<u8>| {
        for piece in pieces {
            out.extend(&piece.literal[..piece.len.into()]);
            out.extend((piece.width > 0).then_some(b'0'));
        }
    };
    out.clear();
    write_pieces(&pieces[form.head.clone()], out);
    out.extend(is_negative.then_some(b'-'));
    out.extend((form.first > 0).then_some(b'0'));
    write_pieces(&pieces[form.middle.clone()], out);
    if loses_a_run {
        out.truncate(out.len() - 1 - usize::from(form.point));
    }
    write_pieces(&pieces[form.tail.clone()], out);
}
