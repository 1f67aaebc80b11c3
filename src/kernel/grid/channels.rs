//! From the bytes of interleaved elements to one array for each channel, and back.

use super::Element;
use crate::kernel::Kernel;

/// In elements. A tile stays in the L1 cache.
const TILE: usize = 2048;

/// An element of `W` bytes as a signed number.
#[inline(always)]
pub fn read<const W: usize>(bytes: [u8; W], big_endian: bool) -> u64 {
    let (mut word, unused) = ([0; 8], 64 - 8 * W as u32);
    word[..W].copy_from_slice(&bytes);
    let at_top = if big_endian { u64::from_be_bytes(word) } else { u64::from_le_bytes(word) << unused };
    at_top.signed_shift(unused)
}

/// The low `W` bytes of `value`.
#[inline(always)]
pub fn write<const W: usize>(value: u64, big_endian: bool) -> [u8; W] {
    let word = if big_endian { (value << (64 - 8 * W)).to_be_bytes() } else { value.to_le_bytes() };
    std::array::from_fn(|k| word[k])
}

/// Fills `values` from the first of `elements`.
pub fn load<T: Element, const W: usize>(
    kernel: Kernel,
    elements: &[[u8; W]],
    big_endian: bool,
    values: &mut [T],
) {
    let pairs = values.iter_mut().zip(elements);
    kernel.run(
        #[inline(always)]
        || match big_endian && W > 1 {
            true => pairs.for_each(|(value, &bytes)| *value = T::truncate(read(bytes, true))),
            false => pairs.for_each(|(value, &bytes)| *value = T::truncate(read(bytes, false))),
        },
    );
}

/// Undoes [`load`].
pub fn store<T: Element, const W: usize>(
    kernel: Kernel,
    values: &[T],
    big_endian: bool,
    elements: &mut [[u8; W]],
) {
    let pairs = values.iter().zip(elements);
    kernel.run(
        #[inline(always)]
        || match big_endian && W > 1 {
            true => pairs.for_each(|(&value, bytes)| *bytes = write(value.into(), true)),
            false => pairs.for_each(|(&value, bytes)| *bytes = write(value.into(), false)),
        },
    );
}

/// Deals interleaved elements out to `channels`, which are equally long. `fill` gives those from a place on.
pub fn split<T: Element>(kernel: Kernel, channels: &mut [&mut [T]], fill: &dyn Fn(usize, &mut [T])) {
    if let [only] = channels {
        return fill(0, only);
    }
    let (count, len, mut tile) = (channels.len(), channels[0].len(), [T::default(); TILE]);
    for start in (0..len).step_by(TILE / count) {
        let end = len.min(start + TILE / count);
        let tile = &mut tile[..(end - start) * count];
        fill(start * count, tile);
        kernel.run(
            #[inline(always)]
            || match &mut *channels {
                [a, b] => deal([a, b].map(|channel| &mut channel[start..end]), tile),
                [a, b, c] => deal([a, b, c].map(|channel| &mut channel[start..end]), tile),
                [a, b, c, d] => deal([a, b, c, d].map(|channel| &mut channel[start..end]), tile),
                many => {
                    for (k, channel) in many.iter_mut().enumerate() {
                        let pairs = channel[start..end].iter_mut().zip(tile.chunks_exact(count));
                        pairs.for_each(|(value, point)| *value = point[k]);
                    }
                }
            },
        );
    }
}

/// Undoes [`split`]. `drain` takes the elements from a place on.
pub fn join<T: Element>(kernel: Kernel, channels: &[&mut [T]], drain: &mut dyn FnMut(usize, &[T])) {
    if let [only] = channels {
        return drain(0, only);
    }
    let (count, len, mut tile) = (channels.len(), channels[0].len(), [T::default(); TILE]);
    for start in (0..len).step_by(TILE / count) {
        let end = len.min(start + TILE / count);
        let tile = &mut tile[..(end - start) * count];
        kernel.run(
            #[inline(always)]
            || match channels {
                [a, b] => gather([a, b].map(|channel| &channel[start..end]), tile),
                [a, b, c] => gather([a, b, c].map(|channel| &channel[start..end]), tile),
                [a, b, c, d] => gather([a, b, c, d].map(|channel| &channel[start..end]), tile),
                many => {
                    for (k, channel) in many.iter().enumerate() {
                        let pairs = channel[start..end].iter().zip(tile.chunks_exact_mut(count));
                        pairs.for_each(|(&value, point)| point[k] = value);
                    }
                }
            },
        );
        drain(start * count, tile);
    }
}

/// With the count of channels known, a compiler turns this into shuffles.
#[inline(always)]
fn deal<T: Element, const C: usize>(channels: [&mut [T]; C], tile: &[T]) {
    let points = tile.as_chunks::<C>().0;
    let mut channels = channels.map(|channel| &mut channel[..points.len()]);
    for (at, point) in points.iter().enumerate() {
        channels.iter_mut().zip(point).for_each(|(channel, &value)| channel[at] = value);
    }
}

#[inline(always)]
fn gather<T: Element, const C: usize>(channels: [&[T]; C], tile: &mut [T]) {
    let points = tile.as_chunks_mut::<C>().0;
    let channels = channels.map(|channel| &channel[..points.len()]);
    for (at, point) in points.iter_mut().enumerate() {
        point.iter_mut().zip(channels).for_each(|(value, channel)| *value = channel[at]);
    }
}

/// Replaces each of `values` by `operation` of it and its counterpart in `others`.
#[inline(always)]
pub fn combine<T: Element>(kernel: Kernel, values: &mut [T], others: &[T], operation: impl Fn(T, T) -> T) {
    kernel.run(
        #[inline(always)]
        || values.iter_mut().zip(others).for_each(|(value, &other)| *value = operation(*value, other)),
    );
}
