//! A heap in which a node's four children share a cache line.

use super::Queue;

/// Three unused places come first, so that children start at multiples of four.
const ROOT: usize = 3;
/// Fills the places that hold no key, so every group of children can be read whole.
const ABSENT: u64 = u64::MAX;

#[derive(Clone, Copy)]
#[repr(align(32))]
struct Siblings([u64; 4]);

pub struct FourWayHeap {
    /// The children of place `p` are group `p - 2`.
    groups: Vec<Siblings>,
    /// The first place that holds no key.
    end: usize,
}

impl FourWayHeap {
    fn key(&mut self, place: usize) -> &mut u64 {
        &mut self.groups[place / 4].0[place % 4]
    }

    /// Puts `key` in the subtree at `top`, whose own place is vacant.
    ///
    /// Like `BinaryHeap`, it takes the vacancy all the way down and lets the key rise from there.
    /// Most keys belong near the bottom, so that saves a comparison on each level.
    fn sink(&mut self, top: usize, key: u64) {
        let mut place = top;
        while 4 * (place - 2) < self.end {
            let children = &self.groups[place - 2].0;
            let (left, right) =
                (usize::from(children[1] < children[0]), 2 + usize::from(children[3] < children[2]));
            let least = std::hint::select_unpredictable(children[right] < children[left], right, left);
            *self.key(place) = children[least];
            place = 4 * (place - 2) + least;
        }
        self.rise(top, place, key);
    }

    /// Puts `key` at the vacant `place`, or as far up towards `top` as it belongs.
    fn rise(&mut self, top: usize, mut place: usize, key: u64) {
        while place > top && key < *self.key(parent(place)) {
            *self.key(place) = *self.key(parent(place));
            place = parent(place);
        }
        *self.key(place) = key;
    }
}

fn parent(place: usize) -> usize {
    place / 4 + 2
}

impl Queue for FourWayHeap {
    fn new(keys: Vec<u64>) -> Self {
        let end = ROOT + keys.len();
        let mut heap = Self { groups: vec![Siblings([ABSENT; 4]); end.div_ceil(4)], end };
        (ROOT..).zip(keys).for_each(|(place, key)| *heap.key(place) = key);
        for place in (ROOT..=parent(end - 1)).rev() {
            let key = *heap.key(place);
            heap.sink(place, key);
        }
        heap
    }

    fn pop(&mut self) -> Option<u64> {
        if self.end == ROOT {
            return None;
        }
        self.end -= 1;
        let (first, last) = (*self.key(ROOT), std::mem::replace(self.key(self.end), ABSENT));
        if self.end > ROOT {
            self.sink(ROOT, last);
        }
        Some(first)
    }

    fn push(&mut self, key: u64) {
        self.rise(ROOT, self.end, key);
        self.end += 1;
    }
}
