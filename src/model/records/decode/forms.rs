//! Reading the forms in which numbers are printed.

use std::ops::Range;

use super::super::cell::Cell;
use super::super::layout::{MAX_LITERALS, MAX_SPELLINGS};
use crate::bits::Cursor;
use crate::buffer::Buffer;
use crate::error::{Damage, damage};
use crate::kernel::records::scan::padded;

/// Literals and digits are copied this many bytes at a time, whatever their length.
pub const COPY: usize = 16;
/// The most digits that a form may ask for. No integer has more.
pub const MAX_DIGITS: usize = 20;

/// Some fixed bytes and the digits after them. A longer literal is several pieces.
#[derive(Clone, Copy, Default)]
pub struct Piece {
    pub literal: [u8; COPY],
    pub len: u8,
    pub width: u8,
}

/// Three ranges of pieces: up to the first run of digits, up to the last run, and after it.
#[derive(Default)]
pub struct Form {
    pub head: Range<usize>,
    pub middle: Range<usize>,
    pub tail: Range<usize>,
    /// The least width of the first run, and how many digits come after it.
    pub first: u8,
    pub later: u8,
    /// How many of the last digits are left out while they are zeros.
    pub optional: u8,
    /// The width of the last run, and the length of the literal before it.
    pub last: u8,
    pub point: u8,
}

/// The forms of a block, of which those of one column are *loaded*, ready to print.
#[derive(Default)]
pub struct Forms {
    spellings: Buffer,
    loaded: Range<usize>,
    /// The loaded forms, and then a blank one.
    pub forms: Vec<Form>,
    pub pieces: Vec<Piece>,
}

impl Forms {
    pub fn clear(&mut self) {
        self.spellings.clear();
        self.loaded = 0..0;
    }

    /// Adds and loads the forms of `count` values. Returns what loads them again.
    pub fn add(&mut self, spellings: &[u8], count: usize) -> Result<Range<usize>, Damage> {
        if spellings.is_empty() || spellings.len() > MAX_SPELLINGS {
            return Err(damage!("the forms have {} bytes", spellings.len()));
        }
        let place = self.spellings.len()..self.spellings.len() + spellings.len();
        self.spellings.extend_from_slice(spellings);
        self.load(place.clone())?;
        if self.count() > count {
            return Err(damage!("there are too many forms for {count} values"));
        }
        Ok(place)
    }

    pub fn load(&mut self, place: Range<usize>) -> Result<(), Damage> {
        if place == self.loaded {
            return Ok(());
        }
        self.loaded = 0..0;
        self.forms.clear();
        self.pieces.clear();
        let mut input = Cursor::new(&self.spellings[place.clone()]);
        while !input.rest().is_empty() {
            let form = parse(&mut input, &mut self.pieces)?;
            self.forms.push(form.ok_or_else(|| damage!("form {} is malformed", self.forms.len()))?);
        }
        self.forms.push(Form::default());
        self.loaded = place;
        Ok(())
    }

    /// How many forms are loaded.
    pub fn count(&self) -> usize {
        self.forms.len() - 1
    }

    /// The number of a form that prints nothing.
    pub fn blank(&self) -> Cell {
        self.count() as Cell
    }
}

/// Reads a form, and adds its `pieces`. `None` if it breaks a limit.
fn parse(input: &mut Cursor, pieces: &mut Vec<Piece>) -> Result<Option<Form>, Damage> {
    let runs = input.byte()?;
    let mut form = Form { optional: input.byte()?, ..Form::default() };
    let start = pieces.len();
    let (mut head_end, mut middle_end) = (start, start);
    let (mut literals, mut digits) = (0, 0);
    for run in 0..=runs {
        let len = input.byte()?;
        let literal = input.take(len.into())?;
        let piece = |part: &[u8]| Piece { literal: padded(part, 0), len: part.len() as u8, width: 0 };
        pieces.extend(literal.chunks(COPY).map(piece));
        literals += literal.len();
        if run == runs {
            break;
        }
        let width = input.byte()?;
        digits += usize::from(width);
        if width == 0 || digits > MAX_DIGITS {
            return Ok(None);
        }
        if run == 0 {
            form.first = width;
            head_end = pieces.len();
        } else {
            if literal.is_empty() {
                pieces.push(Piece::default());
            }
            pieces.last_mut().expect("just added").width = width;
            form.later += width;
            form.last = width;
            form.point = len;
        }
        middle_end = pieces.len();
    }
    form.head = start..head_end;
    form.middle = head_end..middle_end;
    form.tail = middle_end..pieces.len();
    Ok((literals <= MAX_LITERALS && form.optional <= form.last).then_some(form))
}
