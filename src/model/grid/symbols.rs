//! A residual as a symbol for the Huffman coder, and extra bits.
//!
//! Each run of [`LANES`] residuals has a *scale*, which says how large they are. It chooses the *context*,
//! which is the string that takes the run's symbols, and how many low bits are noise and stay uncoded.

use crate::kernel::grid::{Element, LANES};

/// What is left of a residual without its low bits is its own symbol if it has at most this many bits.
const DIRECT_BITS: u32 = 5;
pub const DIRECT: u8 = 1 << DIRECT_BITS;
/// The highest scale that has no low bits. Each further two have one more.
const LAST_UNSHIFTED: u8 = 6;
/// Scale 0 is a run of zeros and has no symbols. The scales that have low bits share two contexts.
pub const CONTEXTS: usize = LAST_UNSHIFTED as usize + 2;

/// Low bits save time, but a run whose zeros would take more of them than this has extra bits alone.
const MOST_WASTED_BITS: u32 = LANES as u32;

/// The highest scale at which a direct symbol and the low bits fit an element.
pub fn max_scale<T: Element>() -> u8 {
    LAST_UNSHIFTED + 2 * (T::BITS - DIRECT_BITS) as u8
}

/// The mean length of the residuals, in half bits, rounded up. Unlike their mean, it shrugs off a few large ones.
#[inline(always)]
pub fn scale<T: Element>(residuals: &[T; LANES]) -> u8 {
    let bits: u16 = residuals.iter().map(|residual| residual.bit_len().into() as u16).sum();
    let scale = (bits.div_ceil(LANES as u16 / 2) as u8).min(max_scale::<T>());
    // Where noisy values border on missing ones, the zeros would pay for low bits that they do not have.
    let zeros: u8 = residuals.iter().map(|&residual| u8::from(residual == T::default())).sum();
    if u32::from(zeros) * low_bits(scale) > MOST_WASTED_BITS { LAST_UNSHIFTED } else { scale }
}

#[inline(always)]
pub fn low_bits(scale: u8) -> u32 {
    u32::from(scale.saturating_sub(LAST_UNSHIFTED).div_ceil(2))
}

/// For a scale other than 0.
#[inline(always)]
pub fn context(scale: u8) -> usize {
    let shared = LAST_UNSHIFTED + 2 - scale % 2;
    usize::from(scale.min(shared)) - 1
}

/// The symbol of a `value` that is not direct, which tells its length and its second bit, and how many bits follow.
#[inline(always)]
pub fn class(value: u64) -> (u8, u32) {
    let extra = value.ilog2() - 1;
    (DIRECT + 2 * (extra + 1 - DIRECT_BITS) as u8 + (value >> extra & 1) as u8, extra)
}

/// The first two bits of the values of a symbol that is not direct, and how many bits follow.
#[inline(always)]
pub fn class_start(symbol: u8) -> (u64, u32) {
    let class = symbol - DIRECT;
    (2 + u64::from(class % 2), u32::from(class / 2) + DIRECT_BITS - 1)
}

/// What the scales of a channel's runs say of its other parts.
pub struct Sizes {
    /// How many runs each context has.
    pub runs: [usize; CONTEXTS],
    /// How many low bits each lane has.
    pub low_bits: usize,
}

impl Sizes {
    pub fn of(histogram: &[u32; 256]) -> Self {
        let mut sizes = Self { runs: [0; CONTEXTS], low_bits: 0 };
        for scale in 1..=u8::MAX {
            let count = histogram[usize::from(scale)] as usize;
            sizes.runs[context(scale)] += count;
            sizes.low_bits += count * low_bits(scale) as usize;
        }
        sizes
    }

    /// Where each context's first run is, when their symbols lie back to back.
    pub fn starts(&self) -> [usize; CONTEXTS] {
        std::array::from_fn(|context| self.runs[..context].iter().sum())
    }

    pub fn symbols(&self) -> usize {
        self.runs.iter().sum::<usize>() * LANES
    }
}
