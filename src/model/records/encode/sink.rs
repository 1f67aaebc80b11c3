//! Where the parts of a block collect: the plan, the pools, the open bits and the long strings.

use super::super::cell::{Cell, Longs};
use super::super::classes::class;
use super::super::guess::{Guess, Key};
use super::super::{Coding, Home, hot};
use super::cost::precision;
use crate::buffer::Buffer;
use crate::model::{Coders, Effort, MAX_BLOCK};

/// Strings of classes and of text that are shorter than this go to the pools.
pub const OWN_CLASSES: usize = 48;
const OWN_TEXT: usize = 16 << 10;

/// The bytes of a block, as cells point to them.
#[derive(Clone, Copy)]
pub struct Text<'a> {
    pub block: &'a [u8],
    pub longs: &'a Longs,
}

impl<'a> Text<'a> {
    #[inline(always)]
    pub fn of(self, cell: Cell) -> &'a [u8] {
        &self.block[self.longs.range(cell)]
    }
}

#[derive(Default)]
pub struct Parts {
    plan: Buffer,
    pools: [Buffer; 2],
    bits: Buffer,
    /// The bits that do not fill a byte yet are the top `pending` of `word`.
    word: u64,
    pending: u32,
    strings: Buffer,
    scratch: Buffer,
    trial: Buffer,
}

pub struct Sink<'a, 'b> {
    parts: &'a mut Parts,
    coders: &'a mut Coders<'b>,
    /// How many bytes the strings that have a place of their own stand for.
    total: usize,
}

impl<'a, 'b> Sink<'a, 'b> {
    pub fn new(parts: &'a mut Parts, coders: &'a mut Coders<'b>) -> Self {
        let Parts { plan, pools: [classes, text], bits, strings, .. } = parts;
        [plan, classes, text, bits, strings].into_iter().for_each(Buffer::clear);
        (parts.word, parts.pending) = (0, 0);
        Self { parts, coders, total: 0 }
    }

    /// How many bytes the strings that have a place of their own take so far.
    pub fn strings_len(&self) -> usize {
        self.parts.strings.len()
    }

    pub fn number(&mut self, number: u64) {
        self.parts.plan.push_varint(number);
    }

    pub fn coding(&mut self, coding: Coding) {
        self.parts.plan.push(coding as u8);
    }

    /// Adds text whose length the reader does not know.
    pub fn sized_text(&mut self, text: &[u8]) {
        self.number(text.len() as u64);
        self.text(text);
    }

    pub fn text(&mut self, text: &[u8]) {
        match text.len() {
            0 => {}
            1..OWN_TEXT => self.pool(Home::TextPool, text),
            _ => self.search(text),
        }
    }

    /// Adds the values of `cells` as one text, with `mark` after each, unless one of them has it too.
    pub fn values(&mut self, text: Text, cells: &[Cell], mark: Option<u8>) -> bool {
        let mut joined = std::mem::take(&mut self.parts.scratch);
        joined.clear();
        for &cell in cells {
            let range = text.longs.range(cell);
            let room = joined.spare(range.len() + 33);
            match text.block[range.start..].first_chunk::<32>() {
                // A copy of a fixed size is much quicker than one of the exact size.
                Some(bytes) if range.len() <= 32 => room[..32].copy_from_slice(bytes),
                _ => room[..range.len()].copy_from_slice(text.of(cell)),
            }
            room[range.len()] = mark.unwrap_or(0);
            joined.advance(range.len() + usize::from(mark.is_some()));
        }
        let fits = mark.is_none_or(|mark| memchr::memchr_iter(mark, &joined).count() == cells.len());
        match mark {
            Some(_) if fits => {
                self.coding(Coding::Lines);
                self.sized_text(&joined);
            }
            Some(_) => {}
            None => self.text(&joined),
        }
        self.parts.scratch = joined;
        fits
    }

    /// Adds the `residues` that `guess` left. `numbers` has the place of each column in the block.
    pub fn residues(&mut self, guess: &Guess, numbers: &[u32], residues: &[u64]) {
        let (precision, has_open_bits) = precision(residues);
        self.parts.plan.push(guess.mode as u8 | (precision as u8) << 3 | (guess.keys.len() as u8) << 6);
        for key in &guess.keys {
            self.number(match *key {
                Key::Own => 0,
                Key::Template => 1,
                Key::Column(column) => 2 + u64::from(numbers[column as usize]),
            });
        }
        if !guess.keys.is_empty() {
            self.number(guess.table_log.into());
        }
        let mut classes = std::mem::take(&mut self.parts.scratch);
        let pairs = classes.reuse(residues.len()).iter_mut().zip(residues);
        if has_open_bits {
            let Parts { bits, word, pending, .. } = self.parts;
            let mut out =
                Bits { room: bits.spare(8 * residues.len() + 16), len: 0, word: *word, pending: *pending };
            let len;
            (len, *word, *pending) = hot(
                #[inline(always)]
                move || {
                    for (byte, &residue) in pairs {
                        let (class, open) = class(residue, precision);
                        *byte = class as u8;
                        out.push(residue, open);
                    }
                    (out.len, out.word, out.pending)
                },
            );
            bits.advance(len);
        } else {
            pairs.for_each(|(byte, &residue)| *byte = residue as u8);
        }
        if classes.len() < OWN_CLASSES {
            self.pool(Home::ClassPool, &classes);
        } else if self.coders.level.effort == Effort::Thorough {
            self.search(&classes);
        } else {
            self.sections(&classes);
        }
        self.parts.scratch = classes;
    }

    fn pool(&mut self, home: Home, string: &[u8]) {
        self.parts.plan.push(home as u8);
        self.parts.pools[home as usize].extend_from_slice(string);
    }

    fn sections(&mut self, string: &[u8]) {
        self.total += string.len();
        self.parts.plan.push(Home::Sections as u8);
        self.coders.writer.bare(string, &mut self.parts.strings);
    }

    fn search(&mut self, string: &[u8]) {
        self.total += string.len();
        let Parts { plan, strings, trial, .. } = self.parts;
        plan.push(self.coders.smallest(string, trial, strings) as u8);
    }

    /// Appends the body, and returns how many bytes its strings stand for.
    pub fn finish(mut self, body: &mut Buffer) -> usize {
        let Parts { plan, pools: [classes, text], bits, word, pending, strings, trial, .. } = self.parts;
        for string in [plan, classes, text] {
            self.total += string.len();
            body.push_varint(string.len() as u64);
            if !string.is_empty() {
                let at = body.len();
                body.push(0);
                body[at] = self.coders.smallest(string, trial, body) as u8;
            }
        }
        bits.extend_from_slice(&word.to_be_bytes()[..usize::from(*pending > 0)]);
        body.push_varint(bits.len() as u64);
        body.extend_from_slice(bits);
        body.extend_from_slice(strings);
        self.total
    }
}

impl Coders<'_> {
    /// Appends `string` as matches, or as sections if those are smaller.
    fn smallest(&mut self, string: &[u8], trial: &mut Buffer, out: &mut Buffer) -> Home {
        if string.len() > MAX_BLOCK {
            self.writer.bare(string, out);
            return Home::Sections;
        }
        let plain = string.chunks(1 << 18).map(|piece| self.writer.kernel.count(piece).estimated_bits());
        let plain = (plain.sum::<f32>() / 8.0) as usize;
        trial.clear();
        self.quick_matches(string, trial);
        let mut from = 0;
        // A deep search is slow on noise, such as qualities, so it goes on only where the quick one had luck.
        if self.searches_deeper() && trial.len() < plain - plain / 64 {
            let quick = trial.len();
            self.matches(string, trial);
            if trial.len() - quick < quick { from = quick } else { trial.truncate(quick) }
        }
        let (matches, start) = (&trial[from..], out.len());
        // The estimate knows nothing of runs, which sections code for less than a bit a byte.
        if matches.len() > plain / 4 * 3 || plain < string.len() / 4 {
            self.writer.bare(string, out);
            if out.len() - start <= matches.len() + matches.len() / 128 + 2 {
                return Home::Sections;
            }
            out.truncate(start);
        }
        out.push_varint(matches.len() as u64);
        out.extend_from_slice(matches);
        Home::Matches
    }
}

/// Writes bits, highest first, into room that is known to suffice.
struct Bits<'a> {
    room: &'a mut [u8],
    len: usize,
    word: u64,
    pending: u32,
}

impl Bits<'_> {
    /// Adds the low `count` bits of `value`.
    #[inline(always)]
    fn push(&mut self, value: u64, mut count: u32) {
        if count > 32 {
            self.push_short(value >> 32, count - 32);
            count = 32;
        }
        self.push_short(value, count);
    }

    #[inline(always)]
    fn push_short(&mut self, value: u64, count: u32) {
        self.word |= value << 1 << (63 - count) >> self.pending;
        self.pending += count;
        self.room[self.len..self.len + 8].copy_from_slice(&self.word.to_be_bytes());
        self.len += self.pending as usize / 8;
        self.word <<= self.pending & !7;
        self.pending &= 7;
    }
}
