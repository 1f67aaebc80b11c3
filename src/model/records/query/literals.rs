//! Showing that a block cannot hold a literal, without rebuilding its text.
//!
//! The text is *pieces* end to end: fixed text and values. Wherever two meet, the first ends with one
//! of a few bytes or the second starts with one of a few. Cut at all such bytes, a literal falls into
//! *fragments*, each of which must lie whole in one piece.

use memchr::memmem;

use super::super::decode::column::Head;
use super::super::decode::forms::MAX_DIGITS;
use super::{Block, Piece, examples};
use crate::error::Damage;

/// Each literal takes a search through the values, so for more than this many rebuilding is quicker.
const MOST_LITERALS: usize = 64;
/// How many fragments of a literal are looked for, longest first.
const FRAGMENTS: usize = 3;

/// The bytes that may stand on either side of a place where two pieces meet.
struct Seams {
    before: [bool; 256],
    after: [bool; 256],
}

impl Seams {
    fn longest_fragments<'a>(&self, literal: &'a [u8]) -> Vec<&'a [u8]> {
        let stay_together =
            |left: &u8, right: &u8| !self.before[usize::from(*left)] && !self.after[usize::from(*right)];
        let mut fragments: Vec<&[u8]> = literal.chunk_by(stay_together).collect();
        fragments.sort_by_key(|fragment| std::cmp::Reverse(fragment.len()));
        fragments.truncate(FRAGMENTS);
        fragments
    }
}

impl Block<'_> {
    /// False only if none of the `literals` occurs in the block's text. No ranks and no integers are decoded.
    pub fn may_hold(&mut self, literals: &[impl AsRef<[u8]>]) -> Result<bool, Damage> {
        if literals.len() > MOST_LITERALS {
            return Ok(true);
        }
        (0..self.columns()).try_for_each(|column| self.columns.open(column).map(|_| ()))?;
        let seams = self.seams()?;
        'literals: for literal in literals {
            for fragment in seams.longest_fragments(literal.as_ref()) {
                let is_in_text = memmem::find(self.text().bytes, fragment).is_some();
                if !is_in_text && !self.may_be_in_a_number(fragment)? {
                    continue 'literals;
                }
            }
            return Ok(true);
        }
        Ok(false)
    }

    fn seams(&mut self) -> Result<Seams, Damage> {
        let mut seams = Seams { before: [false; 256], after: [false; 256] };
        // A value's end needs no note where fixed text follows it, since the start of that is noted.
        let mut has_bare_end = vec![false; self.columns()];
        for template in 0..self.templates() {
            let mut pieces = self.template(template).peekable();
            while let Some(piece) = pieces.next() {
                match (piece, pieces.peek()) {
                    (Piece::Fixed(text), _) => seams.before[usize::from(text[text.len() - 1])] = true,
                    (Piece::Slot(_), Some(Piece::Fixed(next))) => seams.after[usize::from(next[0])] = true,
                    (Piece::Slot(column), _) => has_bare_end[column] = true,
                }
            }
        }
        for column in (0..self.columns()).filter(|&column| has_bare_end[column]) {
            let are_examples = matches!(self.columns.head(column), Head::Numbers(_));
            self.every_value(column, |value| {
                match value.last() {
                    Some(b'0'..=b'9') if are_examples => seams.before[b'0'.into()..=b'9'.into()].fill(true),
                    Some(&last) => seams.before[usize::from(last)] = true,
                    None => {}
                }
                true
            })?;
        }
        Ok(seams)
    }

    /// Whether some form of the opened columns could print `fragment`.
    fn may_be_in_a_number(&mut self, fragment: &[u8]) -> Result<bool, Damage> {
        let digits = fragment.iter().filter(|byte| byte.is_ascii_digit()).count();
        let wanted = outline(fragment);
        let finder = memmem::Finder::new(&wanted);
        let is_ruled_out = |example: &[u8]| {
            // A literal may have digits of its own.
            let most_digits = MAX_DIGITS + example.iter().filter(|byte| byte.is_ascii_digit()).count();
            digits > most_digits || example.len() < wanted.len() || finder.find(&outline(example)).is_none()
        };
        for column in 0..self.columns() {
            if let Head::Numbers(numbers) = self.columns.head(column) {
                let place = numbers.forms.clone();
                let forms = &mut self.columns.reader.scratch.forms;
                forms.load(place)?;
                if !examples::every(forms, is_ruled_out) {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }
}

/// `text` with each run of digits as one `0`.
fn outline(text: &[u8]) -> Vec<u8> {
    let runs = text.chunk_by(|left, right| left.is_ascii_digit() && right.is_ascii_digit());
    runs.map(|run| if run[0].is_ascii_digit() { b'0' } else { run[0] }).collect()
}
