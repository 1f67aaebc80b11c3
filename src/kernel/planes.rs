//! Splitting an array into planes of bytes, and joining them again.
//!
//! The loops work on tiles of a fixed size, which the compiler turns into vector instructions. Each
//! kernel compiles them for its own instruction set.

use std::ops::{BitOr, Shl, Shr};

const TILE: usize = 64;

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

/// Fills `planes` with byte 0 of all `elements`, then byte 1, and so on. Both are whole elements long.
#[inline(always)]
pub(super) fn split(width: Width, transform: Transform, elements: &[u8], planes: &mut [u8]) {
    match width {
        Width::Two => split_as::<u16, 2>(transform, elements, planes),
        Width::Four => split_as::<u32, 4>(transform, elements, planes),
        Width::Eight => split_as::<u64, 8>(transform, elements, planes),
    }
}

/// Undoes [`split`].
#[inline(always)]
pub(super) fn join(width: Width, transform: Transform, planes: &[u8], elements: &mut [u8]) {
    match width {
        Width::Two => join_as::<u16, 2>(transform, planes, elements),
        Width::Four => join_as::<u32, 4>(transform, planes, elements),
        Width::Eight => join_as::<u64, 8>(transform, planes, elements),
    }
}

#[inline(always)]
fn split_as<E: Element<W>, const W: usize>(transform: Transform, elements: &[u8], planes: &mut [u8]) {
    let elements = elements.as_chunks::<W>().0;
    let mut history = [E::default(); 2];
    let (tiles, rest) = elements.as_chunks::<TILE>();
    for (number, tile) in tiles.iter().enumerate() {
        for (k, bytes) in split_tile(transform, tile, &mut history).iter().enumerate() {
            planes[k * elements.len() + number * TILE..][..TILE].copy_from_slice(bytes);
        }
    }
    let mut last = [[0; W]; TILE];
    last[..rest.len()].copy_from_slice(rest);
    for (k, bytes) in split_tile(transform, &last, &mut history).iter().enumerate() {
        planes[(k + 1) * elements.len() - rest.len()..][..rest.len()].copy_from_slice(&bytes[..rest.len()]);
    }
}

#[inline(always)]
fn split_tile<E: Element<W>, const W: usize>(
    transform: Transform,
    tile: &[[u8; W]; TILE],
    history: &mut [E; 2],
) -> [[u8; TILE]; W] {
    let mut values = [E::default(); TILE];
    values.iter_mut().zip(tile).for_each(|(value, &bytes)| *value = E::read(bytes));
    match transform {
        Transform::Plain => {}
        Transform::Rotate => values.iter_mut().for_each(|value| *value = *value << 1 | *value >> (8 * W - 1)),
        Transform::Delta => difference::<E, W, 1>(&mut values, tile, history),
        Transform::PairDelta => difference::<E, W, 2>(&mut values, tile, history),
    }
    let mut planes = [[0; TILE]; W];
    for (k, plane) in planes.iter_mut().enumerate() {
        plane.iter_mut().zip(&values).for_each(|(byte, &value)| *byte = (value >> (8 * k)).write()[0]);
    }
    planes
}

#[inline(always)]
fn difference<E: Element<W>, const W: usize, const LAG: usize>(
    values: &mut [E; TILE],
    tile: &[[u8; W]; TILE],
    history: &mut [E; 2],
) {
    let mut earlier = [E::default(); TILE];
    earlier[..LAG].copy_from_slice(&history[..LAG]);
    earlier[LAG..].iter_mut().zip(tile).for_each(|(value, &bytes)| *value = E::read(bytes));
    history[..LAG].copy_from_slice(&values[TILE - LAG..]);
    values.iter_mut().zip(&earlier).for_each(|(value, &earlier)| *value = value.zigzag_from(earlier));
}

#[inline(always)]
fn join_as<E: Element<W>, const W: usize>(transform: Transform, planes: &[u8], elements: &mut [u8]) {
    let elements = elements.as_chunks_mut::<W>().0;
    let count = elements.len();
    let mut history = [E::default(); 2];
    let mut bytes = [[0; TILE]; W];
    let (tiles, rest) = elements.as_chunks_mut::<TILE>();
    for (number, tile) in tiles.iter_mut().enumerate() {
        for (k, bytes) in bytes.iter_mut().enumerate() {
            bytes.copy_from_slice(&planes[k * count + number * TILE..][..TILE]);
        }
        join_tile(transform, &bytes, &mut history, tile);
    }
    for (k, bytes) in bytes.iter_mut().enumerate() {
        bytes[..rest.len()].copy_from_slice(&planes[(k + 1) * count - rest.len()..][..rest.len()]);
    }
    let mut last = [[0; W]; TILE];
    join_tile(transform, &bytes, &mut history, &mut last);
    rest.copy_from_slice(&last[..rest.len()]);
}

#[inline(always)]
fn join_tile<E: Element<W>, const W: usize>(
    transform: Transform,
    planes: &[[u8; TILE]; W],
    history: &mut [E; 2],
    tile: &mut [[u8; W]; TILE],
) {
    let mut values = [E::default(); TILE];
    for (k, plane) in planes.iter().enumerate() {
        values.iter_mut().zip(plane).for_each(|(value, &byte)| *value = *value | E::from(byte) << (8 * k));
    }
    match transform {
        Transform::Plain => {}
        Transform::Rotate => values.iter_mut().for_each(|value| *value = *value >> 1 | *value << (8 * W - 1)),
        Transform::Delta => accumulate::<E, W, 1>(&mut values, history),
        Transform::PairDelta => accumulate::<E, W, 2>(&mut values, history),
    }
    tile.iter_mut().zip(&values).for_each(|(bytes, value)| *bytes = value.write());
}

#[inline(always)]
fn accumulate<E: Element<W>, const W: usize, const LAG: usize>(values: &mut [E; TILE], history: &mut [E; 2]) {
    values.iter_mut().for_each(|value| *value = value.unzigzag());
    for group in values.as_chunks_mut::<LAG>().0 {
        for (value, sum) in group.iter_mut().zip(history.iter_mut()) {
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

/// Defines `split` and `join` for a set of target features.
#[cfg(target_arch = "x86_64")]
macro_rules! compile_for {
    ($features:literal) => {
        use $crate::kernel::planes::{Transform, Width};

        #[target_feature(enable = $features)]
        fn split(width: Width, transform: Transform, elements: &[u8], planes: &mut [u8]) {
            $crate::kernel::planes::split(width, transform, elements, planes);
        }

        #[target_feature(enable = $features)]
        fn join(width: Width, transform: Transform, planes: &[u8], elements: &mut [u8]) {
            $crate::kernel::planes::join(width, transform, planes, elements);
        }
    };
}
#[cfg(target_arch = "x86_64")]
pub(super) use compile_for;
