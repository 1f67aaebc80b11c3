//! Splitting an array into planes of bytes, and joining them again.
//!
//! Each loop does one simple thing to a tile of elements, which the compiler turns into vector
//! instructions. Each kernel compiles them for its own instruction set.

use std::ops::{BitOr, Shl, Shr};

use super::Kernel;
#[cfg(target_arch = "x86_64")]
use super::cpu::Set;

/// In elements. A tile stays in the L1 cache.
const TILE: usize = 1024;

/// The size of an element in bytes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Width {
    Two = 2,
    Four = 4,
    Eight = 8,
}

/// What is done to each little-endian element before it is split.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Transform {
    Plain,
    /// One bit to the left, which gives a float's exponent the top byte.
    Rotate,
    /// The difference from the element before, in zigzag order: 0, -1, 1, -2.
    Delta,
    /// Likewise from the last element but one, for two channels.
    PairDelta,
}

impl Kernel {
    /// Fills `planes` with byte 0 of all `elements`, then byte 1, and so on. Both are whole elements long.
    pub fn split(self, width: Width, transform: Transform, elements: &[u8], planes: &mut [u8]) {
        self.run_widest(
            #[inline(always)]
            || split(width, transform, elements, planes),
        );
    }

    /// Undoes [`Self::split`].
    pub fn join(self, width: Width, transform: Transform, planes: &[u8], elements: &mut [u8]) {
        self.run_widest(
            #[inline(always)]
            || join(width, transform, planes, elements),
        );
    }

    /// Like [`Self::run`], but with a third copy for AVX-512.
    #[inline(always)]
    fn run_widest(self, work: impl FnOnce()) {
        #[cfg(target_arch = "x86_64")]
        if self.set() == Set::Avx512 {
            #[target_feature(enable = "avx512bw,avx512vl,avx512vbmi")]
            fn with_avx512(work: impl FnOnce()) {
                work();
            }
            // SAFETY: holding the kernel proves that the CPU has its instructions.
            return unsafe { with_avx512(work) };
        }
        self.run(work);
    }
}

#[inline(always)]
fn split(width: Width, transform: Transform, elements: &[u8], planes: &mut [u8]) {
    match width {
        Width::Two => split_as::<u16, 2>(transform, elements, planes),
        Width::Four => split_as::<u32, 4>(transform, elements, planes),
        Width::Eight => split_as::<u64, 8>(transform, elements, planes),
    }
}

#[inline(always)]
fn join(width: Width, transform: Transform, planes: &[u8], elements: &mut [u8]) {
    match width {
        Width::Two => join_as::<u16, 2>(transform, planes, elements),
        Width::Four => join_as::<u32, 4>(transform, planes, elements),
        Width::Eight => join_as::<u64, 8>(transform, planes, elements),
    }
}

#[inline(always)]
fn split_as<E: Element<W>, const W: usize>(transform: Transform, elements: &[u8], planes: &mut [u8]) {
    let elements = elements.as_chunks::<W>().0;
    let mut values = [E::default(); TILE];
    for (start, tile) in (0..).step_by(TILE).zip(elements.chunks(TILE)) {
        let pairs = values.iter_mut().zip(tile.iter().map(|&bytes| E::read(bytes)));
        match transform {
            Transform::Plain => pairs.for_each(|(value, element)| *value = element),
            Transform::Rotate => {
                pairs.for_each(|(value, element)| *value = element << 1 | element >> (8 * W - 1))
            }
            Transform::Delta => difference(&mut values[..tile.len()], elements, start, 1),
            Transform::PairDelta => difference(&mut values[..tile.len()], elements, start, 2),
        }
        for k in 0..W {
            let plane = &mut planes[k * elements.len() + start..][..tile.len()];
            plane.iter_mut().zip(&values).for_each(|(byte, &value)| *byte = (value >> (8 * k)).write()[0]);
        }
    }
}

/// Fills `values` with the differences of the elements from `start` on. Zeros precede the first element.
#[inline(always)]
fn difference<E: Element<W>, const W: usize>(
    values: &mut [E],
    elements: &[[u8; W]],
    start: usize,
    lag: usize,
) {
    let (first, rest) = values.split_at_mut(lag.saturating_sub(start).min(values.len()));
    first
        .iter_mut()
        .zip(elements)
        .for_each(|(value, &bytes)| *value = E::read(bytes).zigzag_from(E::default()));
    let pairs = elements[start + first.len()..].iter().zip(&elements[start.saturating_sub(lag)..]);
    for (value, (&bytes, &earlier)) in rest.iter_mut().zip(pairs) {
        *value = E::read(bytes).zigzag_from(E::read(earlier));
    }
}

#[inline(always)]
fn join_as<E: Element<W>, const W: usize>(transform: Transform, planes: &[u8], elements: &mut [u8]) {
    let elements = elements.as_chunks_mut::<W>().0;
    let (count, mut sums, mut values) = (elements.len(), [E::default(); 2], [E::default(); TILE]);
    for (start, tile) in (0..).step_by(TILE).zip(elements.chunks_mut(TILE)) {
        let planes: [&[u8]; W] = std::array::from_fn(|k| &planes[k * count + start..][..tile.len()]);
        for (at, value) in values[..tile.len()].iter_mut().enumerate() {
            *value = (0..W).fold(E::default(), |value, k| value | E::from(planes[k][at]) << (8 * k));
        }
        match transform {
            Transform::Plain => {}
            Transform::Rotate => {
                values[..tile.len()].iter_mut().for_each(|value| *value = *value >> 1 | *value << (8 * W - 1))
            }
            Transform::Delta => accumulate::<E, W, 1>(&mut values, &mut sums),
            Transform::PairDelta => accumulate::<E, W, 2>(&mut values, &mut sums),
        }
        tile.iter_mut().zip(&values).for_each(|(bytes, value)| *bytes = value.write());
    }
}

#[inline(always)]
fn accumulate<E: Element<W>, const W: usize, const LAG: usize>(values: &mut [E; TILE], sums: &mut [E; 2]) {
    values.iter_mut().for_each(|value| *value = value.unzigzag());
    for group in values.as_chunks_mut::<LAG>().0 {
        for (value, sum) in group.iter_mut().zip(sums.iter_mut()) {
            *sum = sum.plus(*value);
            *value = *sum;
        }
    }
}

/// An unsigned integer of `W` bytes. Its arithmetic wraps.
trait Element<const W: usize>:
    Copy + Default + From<u8> + BitOr<Output = Self> + Shl<usize, Output = Self> + Shr<usize, Output = Self>
{
    fn read(bytes: [u8; W]) -> Self;
    fn write(self) -> [u8; W];
    fn plus(self, other: Self) -> Self;
    fn zigzag_from(self, earlier: Self) -> Self;
    fn unzigzag(self) -> Self;
}

macro_rules! elements {
    ($($integer:ty),*) => {$(
        impl Element<{ size_of::<$integer>() }> for $integer {
            #[inline(always)]
            fn read(bytes: [u8; size_of::<$integer>()]) -> Self {
                Self::from_le_bytes(bytes)
            }

            #[inline(always)]
            fn write(self) -> [u8; size_of::<$integer>()] {
                self.to_le_bytes()
            }

            #[inline(always)]
            fn plus(self, other: Self) -> Self {
                self.wrapping_add(other)
            }

            #[inline(always)]
            fn zigzag_from(self, earlier: Self) -> Self {
                let difference = self.wrapping_sub(earlier);
                difference << 1 ^ (difference >> (Self::BITS - 1)).wrapping_neg()
            }

            #[inline(always)]
            fn unzigzag(self) -> Self {
                self >> 1 ^ (self & 1).wrapping_neg()
            }
        }
    )*};
}
elements!(u16, u32, u64);
