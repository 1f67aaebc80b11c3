//! The memory in which a block's channels lie side by side, one *plane* each.

use super::layout::{Layout, MAX_RELATED};
use crate::kernel::Kernel;
use crate::kernel::grid::predict::SEGMENT;
use crate::kernel::grid::{Element, LANES, channels};
use crate::system::pages::Pages;

/// Each plane has zeros in front for the predictors to read, its values, and room up to a whole segment.
pub struct Planes<'a, T> {
    memory: &'a mut [T],
    /// Where a plane's values start, how many they are, and how far apart the planes lie.
    pub start: usize,
    pub points: usize,
    stride: usize,
}

impl<'a, T: Element> Planes<'a, T> {
    /// For a block of `len` bytes. The values are leftovers.
    pub fn new(pages: &'a mut Pages<u64>, layout: &Layout, len: usize) -> Self {
        let (start, points) = (layout.strides().reach().next_multiple_of(LANES), layout.points(len));
        let stride = start + points.next_multiple_of(SEGMENT);
        let mut planes = Self { memory: pages.reuse_as(layout.channels * stride), start, points, stride };
        planes.each().for_each(|plane| plane[..start].fill(T::default()));
        planes
    }

    pub fn each(&mut self) -> impl Iterator<Item = &mut [T]> {
        self.memory.chunks_exact_mut(self.stride)
    }

    /// The values of each plane.
    pub fn values(&mut self) -> Vec<&mut [T]> {
        let places = self.start..self.start + self.points;
        self.each().map(|plane| &mut plane[places.clone()]).collect()
    }

    /// Replaces each value of a dependent channel by `operation` of it and the reference's.
    pub fn relate(&mut self, kernel: Kernel, layout: &Layout, operation: impl Fn(T, T) -> T + Copy) {
        let mut planes = self.values();
        let reference = std::mem::take(&mut planes[layout.reference]);
        for channel in (0..MAX_RELATED).filter(|&channel| layout.is_dependent(channel)) {
            channels::combine(kernel, planes[channel], reference, operation);
        }
    }
}
