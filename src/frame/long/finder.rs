//! Finding far repeats by their content.
//!
//! A rolling hash of the last 64 bytes picks about one place in 128 as an *anchor*. The choice depends
//! on those bytes alone, so a repeat has its anchors where the original had them. A table remembers
//! where each anchor was last seen, and a hit is grown in both directions by comparing bytes.

use super::compare::{GEAR, common_end, common_start, mix, slot};
use super::{FarCopy, Window};
use crate::system::pages::Pages;

/// One place in two to this power is an anchor.
const RATE: u32 = 7;
/// Closer anchors are dropped, which keeps runs and short periods cheap.
const SPACING: usize = 16;
/// Anchors are gathered for this much input at a time, so that their look-ups wait for memory together.
const BATCH: usize = 32 << 10;
/// A shorter copy saves less than it costs, in its own bytes and in the context that the model loses.
pub const SHORTEST: usize = 512;
/// Lengths are multiples of this, so that cutting a copy out of an array leaves its elements in step.
const ELEMENT: usize = 8;
/// The models find nearer repeats themselves, and code them better.
const NEAREST: usize = 256 << 10;

/// Sees all the chunks of a frame in order.
pub struct Finder {
    window: Window,
    reach: usize,
    /// An anchor's key in the high half, and the low 32 bits of its place in the low half.
    table: Pages<u64>,
    /// How much input came before this chunk.
    place: u64,
    hash: u64,
    /// The distance of the last copy, which often goes on after a changed byte.
    distance: usize,
    anchors: Vec<Anchor>,
}

struct Anchor {
    /// Its index in the chunk.
    at: usize,
    key: u32,
    /// How far back the table had the same key, or 0.
    seen: usize,
}

impl Finder {
    /// For copies from up to `reach` bytes back, a power of two, in chunks of up to `chunk_size` bytes.
    pub fn new(reach: u64, chunk_size: usize) -> Self {
        let mut window = Window::default();
        window.restart(reach + chunk_size as u64);
        let (table, anchors) = Default::default();
        Self { window, reach: reach as usize, table, place: 0, hash: 0, distance: 0, anchors }
    }

    /// Forgets all input, for another frame.
    pub fn restart(&mut self) {
        self.window.clear();
        self.table = Pages::default();
        (self.place, self.hash, self.distance) = (0, 0, 0);
    }

    /// The most memory that such a finder takes.
    pub fn memory(reach: u64, chunk_size: usize) -> u64 {
        Window::memory(reach + chunk_size as u64) + (reach >> RATE) * size_of::<u64>() as u64
    }

    /// Appends the far repeats in `chunk` to `copies`.
    pub fn find(&mut self, chunk: &[u8], copies: &mut Vec<FarCopy>) {
        self.window.push(chunk);
        self.grow_table(self.place + chunk.len() as u64);
        let (nearest, mut covered) = (NEAREST.min(self.reach / 4), 0);
        for start in (0..chunk.len()).step_by(BATCH) {
            self.gather(&chunk[start..chunk.len().min(start + BATCH)], start);
            self.look_up();
            for &Anchor { at, seen, .. } in &self.anchors {
                if at < covered {
                    continue;
                }
                let distances = [Some(seen).filter(|&seen| seen != self.distance), Some(self.distance)];
                let longest = (distances.into_iter().flatten())
                    .filter(|distance| (nearest..=self.reach).contains(distance))
                    .filter_map(|distance| self.grow(chunk, covered, at, distance))
                    .max_by_key(|copy| copy.len);
                if let Some(copy) = longest.filter(|copy| copy.len >= SHORTEST) {
                    (covered, self.distance) = (copy.end(), copy.distance as usize);
                    copies.push(copy);
                }
            }
        }
        self.place += chunk.len() as u64;
    }

    /// Finds the anchors of `batch`, which begins at `start` of its chunk.
    fn gather(&mut self, batch: &[u8], start: usize) {
        self.anchors.clear();
        let (mut hash, mut next) = (self.hash, 0);
        for (at, &byte) in batch.iter().enumerate() {
            hash = (hash << 1).wrapping_add(GEAR[usize::from(byte)]);
            if hash >> (64 - RATE) == 0 && at >= next {
                let key = (mix(hash) >> 32) as u32;
                self.anchors.push(Anchor { at: start + at, key, seen: 0 });
                next = at + SPACING;
            }
        }
        self.hash = hash;
    }

    /// Enters the anchors in the table, and notes what it had before.
    fn look_up(&mut self) {
        let table = &mut self.table[..];
        for Anchor { at, key, seen } in &mut self.anchors {
            let (place, slot) = ((self.place + *at as u64) as u32, slot(*key, table));
            let old = std::mem::replace(&mut table[slot], u64::from(*key) << 32 | u64::from(place));
            *seen = usize::from((old >> 32) as u32 == *key) * place.wrapping_sub(old as u32) as usize;
        }
    }

    /// All that matches at `distance` around `at`, from `floor` on.
    fn grow(&self, chunk: &[u8], floor: usize, at: usize, distance: usize) -> Option<FarCopy> {
        let back = |index: usize| chunk.len() - index + distance;
        if back(at) > self.window.len() {
            return None;
        }
        let (mut start, mut end) = (at, at);
        let floor = floor.max(at.saturating_sub(distance));
        while let same @ 1.. = common_end(&chunk[floor..start], self.window.before(back(start))) {
            start -= same;
        }
        let ceiling = chunk.len().min(start + distance);
        while let same @ 1.. = common_start(&chunk[end..ceiling], self.window.after(back(end))) {
            end += same;
        }
        Some(FarCopy { at: start, len: (end - start) / ELEMENT * ELEMENT, distance: distance as u64 })
    }

    /// Gives the table a slot for each anchor of the window, once `len` bytes have come.
    fn grow_table(&mut self, len: u64) {
        // Large steps, since each one moves all the entries.
        let steps = (8..).step_by(4).map(|log| 1 << log);
        let slots = steps.into_iter().find(|&slots| slots >= len >> RATE).expect("an endless range");
        let slots = slots.min(self.reach as u64 >> RATE) as usize;
        if slots > self.table.len() {
            let mut table = Pages::zeroed(slots);
            for &entry in self.table.iter().filter(|&&entry| entry != 0) {
                let slot = slot((entry >> 32) as u32, &table);
                table[slot] = entry;
            }
            self.table = table;
        }
    }
}
