//! Guessing an integer from those before it, and saying how it differs from the guess.
//!
//! The guess is the integer last seen with the same *key*: a route fixes its distance, a city its county.

use std::hint::select_unpredictable;

use super::hot;
use super::layout::Layout;
use super::list::List;

/// A key may have this many times the values of the column that it guesses, which bounds the work.
pub const MAX_KEY_EXCESS: usize = 16;
const MAX_TABLE_LOG: u32 = 16;
const MIX: u32 = 0x9E37_79B1;
const OWN_MIX: u32 = 0x85EB_CA6B;

/// How an integer is written, as its *residue*.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// As it is.
    Plain,
    /// Its difference from the guess.
    Difference,
    /// 0 for the guess, else its difference from the one before.
    Step,
    /// 0 for the guess, 1 for one above all so far, else itself.
    Rank,
    /// 0 for the guess, else how far below all so far it is.
    Recent,
}

/// What is known before an integer.
#[derive(Clone, Copy, Default)]
pub struct Past {
    pub guess: u64,
    pub previous: u64,
    /// One more than the highest so far.
    pub top: u64,
}

#[inline(always)]
pub fn zigzag(difference: u64) -> u64 {
    difference << 1 ^ (difference as i64 >> 63) as u64
}

#[inline(always)]
pub fn unzigzag(folded: u64) -> u64 {
    folded >> 1 ^ (folded & 1).wrapping_neg()
}

impl Mode {
    pub const ALL: [Self; 5] = [Self::Plain, Self::Difference, Self::Step, Self::Rank, Self::Recent];

    /// The residue of `value`, which is below 2⁶², and for `Recent` at most `top`.
    #[inline(always)]
    pub fn residue(self, value: u64, Past { guess, previous, top }: Past) -> u64 {
        let miss = match self {
            Self::Plain => return value,
            Self::Difference => return zigzag(value.wrapping_sub(guess)),
            Self::Step => zigzag(value.wrapping_sub(previous)),
            Self::Rank => select_unpredictable(value == top, 0, value + 1),
            Self::Recent => top - value,
        };
        select_unpredictable(value == guess, 0, miss + 1)
    }

    #[inline(always)]
    pub fn value(self, residue: u64, Past { guess, previous, top }: Past) -> u64 {
        let miss = residue.wrapping_sub(1);
        let missed = match self {
            Self::Plain => return residue,
            Self::Difference => return guess.wrapping_add(unzigzag(residue)),
            Self::Step => previous.wrapping_add(unzigzag(miss)),
            Self::Rank => select_unpredictable(miss == 0, top, miss.wrapping_sub(1)),
            Self::Recent => top.wrapping_sub(miss),
        };
        select_unpredictable(residue == 0, guess, missed)
    }
}

/// Runs `$body` with `$name` as a constant, so that its loop is compiled once for each mode.
macro_rules! each_mode {
    ($mode:expr, $name:ident => $body:expr) => {
        each_mode!(@ $mode, $name, $body, Plain Difference Step Rank Recent)
    };
    (@ $mode:expr, $name:ident, $body:expr, $($variant:ident)*) => {
        match $mode {
            $(Mode::$variant => {
                const $name: Mode = Mode::$variant;
                $body
            })*
        }
    };
}
pub(super) use each_mode;

/// One part of a key.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Key {
    /// The integer before.
    Own,
    /// The template of the row.
    Template,
    /// The rank of another column's value.
    Column(u32),
}

/// All that turns integers into residues.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Guess {
    pub mode: Mode,
    /// At most three. With none, the guess is the integer before.
    pub keys: Vec<Key>,
    /// The table of guesses has two to the power of this many places.
    pub table_log: u32,
}

impl Guess {
    pub fn keyless(mode: Mode) -> Self {
        Self { mode, keys: Vec::new(), table_log: 0 }
    }

    /// The largest table for `count` integers. Clearing it takes no longer than they do.
    pub fn max_table_log(count: usize) -> u32 {
        (count.max(1).ilog2() + 2).min(MAX_TABLE_LOG)
    }
}

/// Scratch space for guessing.
#[derive(Default)]
pub struct Guesser {
    /// For each integer, the parts of its key that other columns give.
    digests: List<u32>,
    /// One more than the integer last seen with each key, or 0.
    table: List<u64>,
}

impl Guesser {
    /// Works out the keys of the first `count` values of `column`. `ranks` has those of all dictionaries.
    pub fn prepare(&mut self, keys: &[Key], count: usize, column: usize, layout: &Layout, ranks: &[u32]) {
        self.without_columns(keys, count);
        let mix = |digest: &mut u32, part: u32| *digest = digest.wrapping_add(part).wrapping_mul(MIX);
        for &key in keys {
            let (parts, other) = match key {
                Key::Own => continue,
                Key::Template => (layout.rows, None),
                Key::Column(other) => (&ranks[layout.span(other as usize)], Some(other as usize)),
            };
            let digests = self.digests.iter_mut();
            if parts.len() == layout.span(column).len() {
                hot(
                    #[inline(always)]
                    || digests.zip(parts).for_each(|(digest, &part)| mix(digest, part)),
                );
            } else if let Some(other) = other {
                let (theirs, mut seen) = (layout.homes(other), 0);
                for (digest, &row) in digests.zip(layout.homes(column)) {
                    while theirs.get(seen).is_some_and(|&theirs| theirs <= row) {
                        seen += 1;
                    }
                    mix(digest, parts[seen.saturating_sub(1)]);
                }
            } else {
                digests.zip(layout.homes(column)).for_each(|(digest, &row)| mix(digest, parts[row as usize]));
            }
        }
    }

    /// Like [`Self::prepare`], for `keys` that name no column and no template.
    pub fn without_columns(&mut self, keys: &[Key], count: usize) {
        self.digests.zeros(if keys.is_empty() { 0 } else { count });
    }

    /// Turns integers into their residues.
    pub fn apply(&mut self, guess: &Guess, values: &mut [u64]) {
        each_mode!(guess.mode, MODE => self.run(guess, values, |value, past| (value, MODE.residue(value, past))));
    }

    /// Turns residues into their integers.
    pub fn undo(&mut self, guess: &Guess, residues: &mut [u64]) {
        if guess.mode == Mode::Plain {
            return;
        }
        each_mode!(guess.mode, MODE => self.run(guess, residues, |residue, past| {
            let value = MODE.value(residue, past);
            (value, value)
        }));
    }

    /// Replaces each item. `step` gives the integer that an item stands for, and its replacement.
    #[inline(always)]
    pub fn run(&mut self, guess: &Guess, items: &mut [u64], step: impl Fn(u64, Past) -> (u64, u64)) {
        hot(
            #[inline(always)]
            || self.run_here(guess, items, step),
        );
    }

    #[inline(always)]
    fn run_here(&mut self, guess: &Guess, items: &mut [u64], step: impl Fn(u64, Past) -> (u64, u64)) {
        let mut past = Past::default();
        let advance = |item: &mut u64, past: &mut Past| {
            (past.previous, *item) = step(*item, *past);
            past.top = past.top.max(past.previous.wrapping_add(1));
        };
        if guess.keys.is_empty() {
            for item in items {
                past.guess = past.previous;
                advance(item, &mut past);
            }
            return;
        }
        let (table, shift) = (self.table.zeros(1 << guess.table_log), 32 - guess.table_log);
        let mut look_up = |item: &mut u64, digest: u32, past: &mut Past| {
            let last = &mut table[(digest >> shift) as usize];
            past.guess = select_unpredictable(*last == 0, past.previous, last.wrapping_sub(1));
            advance(item, past);
            *last = past.previous.wrapping_add(1);
        };
        let items = items.iter_mut().zip(&*self.digests);
        if guess.keys.contains(&Key::Own) {
            for (item, digest) in items {
                look_up(item, digest.wrapping_add((past.previous as u32).wrapping_mul(OWN_MIX)), &mut past);
            }
        } else {
            for (item, &digest) in items {
                look_up(item, digest, &mut past);
            }
        }
    }
}
