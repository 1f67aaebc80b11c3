//! Writing integers as a base and multiples of a step, such as seconds that are printed as milliseconds.

use super::forms::NONE;
use super::numbers::{Forms, Numbers};

/// A shorter column gains too little from a step that needs remainders.
const LEAST_FOR_REMAINDERS: usize = 1 << 10;
/// Such a step is looked for in this many windows of this many integers. Half of them must show it.
const WINDOWS: usize = 16;
const WINDOW: usize = 16;
/// About what a change of the remainder takes, counted twice since the gain is the less certain.
const CHANGE_BITS: usize = 32;

/// Each integer is `base` + `step` × its multiple + its remainder.
pub struct Scaled {
    pub forms: Forms,
    pub exceptions: Vec<u32>,
    pub base: i64,
    pub step: u64,
    pub multiples: Vec<u64>,
    /// Empty if all are 0.
    pub remainders: Vec<u64>,
}

impl Scaled {
    /// A value without an integer repeats the one before.
    pub fn new(Numbers { spellings, forms, integers, exceptions }: Numbers) -> Self {
        let base = integers.iter().copied().min().filter(|&min| min != NONE).unwrap_or(0);
        let mut last =
            integers.iter().find(|&&integer| integer != NONE).map_or(0, |first| first.abs_diff(base));
        let above_base = |integer: i64| {
            if integer != NONE {
                last = integer.abs_diff(base);
            }
            last
        };
        let mut multiples: Vec<u64> = integers.into_iter().map(above_base).collect();
        let mut step = common_divisor(multiples.iter().copied()).max(1);
        let mut remainders = Vec::new();
        if let Some(usual) = usual_step(&multiples).filter(|&usual| usual > step) {
            let left: Vec<u64> = multiples.iter().map(|integer| integer % usual).collect();
            let saved_bits = changes(&multiples) * (usual / step).ilog2() as usize;
            if CHANGE_BITS * changes(&left) < saved_bits {
                (step, remainders) = (usual, left);
            }
        }
        if step > 1 {
            multiples.iter_mut().for_each(|integer| *integer /= step);
        }
        Self {
            forms: Forms::new(&spellings, forms, &exceptions),
            exceptions,
            base,
            step,
            multiples,
            remainders,
        }
    }
}

/// The greatest, or 0 if all `integers` are.
fn common_divisor(integers: impl Iterator<Item = u64>) -> u64 {
    let mut divisor = 0;
    for mut other in integers {
        while divisor != 0 && other % divisor != 0 {
            (divisor, other) = (other % divisor, divisor);
        }
        if divisor == 0 {
            divisor = other;
        }
        if divisor == 1 {
            break;
        }
    }
    divisor
}

/// What divides the differences between neighbours in most places.
fn usual_step(integers: &[u64]) -> Option<u64> {
    if integers.len() < LEAST_FOR_REMAINDERS {
        return None;
    }
    let step = |part: &[u64]| common_divisor(part[..WINDOW].windows(2).map(|pair| pair[0].abs_diff(pair[1])));
    let mut steps: Vec<u64> = integers.chunks_exact(integers.len() / WINDOWS).map(step).collect();
    steps.retain(|&step| step != 0);
    steps.sort_unstable();
    let commonest = steps.chunk_by(|a, b| a == b).max_by_key(|run| run.len())?;
    (2 * commonest.len() >= steps.len()).then_some(commonest[0])
}

/// How many of the `integers` differ from the one before.
fn changes(integers: &[u64]) -> usize {
    integers.windows(2).filter(|pair| pair[0] != pair[1]).count()
}
