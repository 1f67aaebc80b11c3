//! Predicting an integer from those before it, and saying how it differs from the prediction.
//!
//! The prediction is the integer last seen with the same *context*: a route fixes its distance, a city its county.

use std::hint::select_unpredictable;

use super::layout::Layout;
use super::list::List;
use crate::kernel::Kernel;

/// A context may have this many times the values of the column that it predicts, which bounds the work.
pub const MAX_CONTEXT_EXCESS: usize = 16;
const MAX_TABLE_LOG: u32 = 16;
const MIX: u32 = 0x9E37_79B1;
const PREVIOUS_MIX: u32 = 0x85EB_CA6B;

/// How an integer is written, as its *residual*.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// As it is.
    Plain,
    /// Its difference from the prediction.
    Difference,
    /// 0 for the prediction, else its difference from the one before.
    Step,
    /// 0 for the prediction, 1 for one above all so far, else itself.
    Rank,
    /// 0 for the prediction, else how far below all so far it is.
    Recent,
}

/// What is known before an integer.
#[derive(Clone, Copy, Default)]
pub struct Past {
    pub prediction: u64,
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

    /// The residual of `value`, which is below 2⁶², and for `Recent` at most `top`.
    #[inline(always)]
    pub fn residual(self, value: u64, Past { prediction, previous, top }: Past) -> u64 {
        let miss = match self {
            Self::Plain => return value,
            Self::Difference => return zigzag(value.wrapping_sub(prediction)),
            Self::Step => zigzag(value.wrapping_sub(previous)),
            Self::Rank => select_unpredictable(value == top, 0, value + 1),
            Self::Recent => top - value,
        };
        select_unpredictable(value == prediction, 0, miss + 1)
    }

    #[inline(always)]
    pub fn value(self, residual: u64, Past { prediction, previous, top }: Past) -> u64 {
        let miss = residual.wrapping_sub(1);
        let missed = match self {
            Self::Plain => return residual,
            Self::Difference => return prediction.wrapping_add(unzigzag(residual)),
            Self::Step => previous.wrapping_add(unzigzag(miss)),
            Self::Rank => select_unpredictable(miss == 0, top, miss.wrapping_sub(1)),
            Self::Recent => top.wrapping_sub(miss),
        };
        select_unpredictable(residual == 0, prediction, missed)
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

/// Something known that an integer may depend on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Context {
    /// The integer before.
    Previous,
    /// The template of the row.
    Template,
    /// The rank of another column's value.
    Column(u32),
}

/// All that turns integers into residuals.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Predictor {
    pub mode: Mode,
    /// At most three. With none, the prediction is the integer before.
    pub contexts: Vec<Context>,
    /// The table of predictions has two to the power of this many places.
    pub table_log: u32,
}

impl Predictor {
    pub fn simple(mode: Mode) -> Self {
        Self { mode, contexts: Vec::new(), table_log: 0 }
    }

    /// The largest table for `count` integers. Clearing it takes no longer than they do.
    pub fn max_table_log(count: usize) -> u32 {
        (count.max(1).ilog2() + 2).min(MAX_TABLE_LOG)
    }

    /// The columns among its contexts.
    pub fn columns(&self) -> impl Iterator<Item = usize> {
        self.contexts.iter().filter_map(|context| match *context {
            Context::Column(column) => Some(column as usize),
            _ => None,
        })
    }
}

/// What the contexts of a column's integers refer to.
#[derive(Clone, Copy)]
pub struct Surroundings<'a> {
    pub layout: &'a Layout<'a>,
    pub column: usize,
    /// The ranks of the dictionaries, where the layout puts their values.
    pub ranks: &'a [u32],
}

/// Scratch space for predicting.
#[derive(Default)]
pub struct History {
    /// For each integer, the hash of its contexts but for the integer before.
    hashes: List<u32>,
    /// One more than the integer last seen with each hash, or 0.
    table: List<u64>,
}

impl History {
    /// Hashes the `contexts` of the first `count` integers. Only [`Context::Previous`] needs nothing `around` it.
    pub fn prepare(
        &mut self,
        kernel: Kernel,
        contexts: &[Context],
        count: usize,
        around: Option<Surroundings>,
    ) {
        let hashes = self.hashes.zeros(if contexts.is_empty() { 0 } else { count });
        let Some(around) = around else { return };
        for &context in contexts {
            kernel.run(
                #[inline(always)]
                || mix_in(context, around, hashes),
            );
        }
    }

    /// Turns integers into their residuals.
    pub fn apply(&mut self, kernel: Kernel, predictor: &Predictor, values: &mut [u64]) {
        if predictor.mode == Mode::Plain {
            return;
        }
        each_mode!(predictor.mode, MODE => {
            self.run(kernel, predictor, values, |value, past| (value, MODE.residual(value, past)))
        });
    }

    /// Turns residuals into their integers.
    pub fn undo(&mut self, kernel: Kernel, predictor: &Predictor, residuals: &mut [u64]) {
        if predictor.mode == Mode::Plain {
            return;
        }
        each_mode!(predictor.mode, MODE => self.run(kernel, predictor, residuals, |residual, past| {
            let value = MODE.value(residual, past);
            (value, value)
        }));
    }

    /// Replaces each item. `step` gives the integer that an item stands for, and its replacement.
    #[inline(always)]
    pub fn run(
        &mut self,
        kernel: Kernel,
        predictor: &Predictor,
        items: &mut [u64],
        step: impl Fn(u64, Past) -> (u64, u64),
    ) {
        kernel.run(
            #[inline(always)]
            || self.run_inline(predictor, items, step),
        );
    }

    #[inline(always)]
    fn run_inline(
        &mut self,
        predictor: &Predictor,
        items: &mut [u64],
        step: impl Fn(u64, Past) -> (u64, u64),
    ) {
        let mut past = Past::default();
        let advance = |item: &mut u64, past: &mut Past| {
            (past.previous, *item) = step(*item, *past);
            past.top = past.top.max(past.previous.wrapping_add(1));
        };
        if predictor.contexts.is_empty() {
            for item in items {
                past.prediction = past.previous;
                advance(item, &mut past);
            }
            return;
        }
        let table = self.table.zeros(1 << predictor.table_log);
        let shift = 32 - predictor.table_log;
        let mut look_up = |item: &mut u64, hash: u32, past: &mut Past| {
            let last = &mut table[(hash >> shift) as usize];
            past.prediction = select_unpredictable(*last == 0, past.previous, last.wrapping_sub(1));
            advance(item, past);
            *last = past.previous.wrapping_add(1);
        };
        let items = items.iter_mut().zip(&*self.hashes);
        if predictor.contexts.contains(&Context::Previous) {
            for (item, hash) in items {
                look_up(
                    item,
                    hash.wrapping_add((past.previous as u32).wrapping_mul(PREVIOUS_MIX)),
                    &mut past,
                );
            }
        } else {
            for (item, &hash) in items {
                look_up(item, hash, &mut past);
            }
        }
    }
}

/// Mixes what `context` is for each value into that value's hash.
#[inline(always)]
fn mix_in(context: Context, Surroundings { layout, column, ranks }: Surroundings, hashes: &mut [u32]) {
    let mix = |hash: &mut u32, part: u32| *hash = hash.wrapping_add(part).wrapping_mul(MIX);
    let (parts, other) = match context {
        Context::Previous => return,
        Context::Template => (layout.rows, None),
        Context::Column(other) => (&ranks[layout.span(other as usize)], Some(other as usize)),
    };
    if parts.len() == layout.span(column).len() {
        for (hash, &part) in hashes.iter_mut().zip(parts) {
            mix(hash, part);
        }
    } else if let Some(other) = other {
        let their_rows = layout.rows_of(other);
        let mut seen = 0;
        for (hash, &row) in hashes.iter_mut().zip(layout.rows_of(column)) {
            while their_rows.get(seen).is_some_and(|&theirs| theirs <= row) {
                seen += 1;
            }
            mix(hash, parts[seen.saturating_sub(1)]);
        }
    } else {
        for (hash, &row) in hashes.iter_mut().zip(layout.rows_of(column)) {
            mix(hash, parts[row as usize]);
        }
    }
}
