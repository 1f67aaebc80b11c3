//! The copy loop of the `matches` model: from sequences and literals to the block.
//!
//! A batch's totals are checked first, so that the loop itself checks nothing but the distances.

use super::BATCH;
pub use super::wide::SLACK;
use super::wide::{copy, copy_long, copy_match, overflow, too_far};
use crate::error::{Damage, damage};
use crate::kernel::prefetch;

/// `len` sequences, field by field.
pub struct Batch {
    pub runs: [u32; BATCH],
    pub lengths: [u32; BATCH],
    pub distances: [u32; BATCH],
    pub len: usize,
}

impl Batch {
    pub fn of(len: usize) -> Self {
        Self { runs: [0; _], lengths: [0; _], distances: [0; _], len }
    }
}

/// A block that is being rebuilt.
pub struct Copier<'a> {
    /// The block and [`SLACK`] bytes more.
    out: &'a mut [u8],
    at: usize,
    /// The distance of the last match.
    last: usize,
}

impl<'a> Copier<'a> {
    pub fn new(out: &'a mut [u8]) -> Self {
        assert!(out.len() >= SLACK);
        Self { out, at: 0, last: 1 }
    }

    /// Appends `batch`, and takes its runs from the front of `literals`, which end in [`SLACK`] bytes that are none.
    #[inline(never)]
    pub fn append_plain(&mut self, batch: &Batch, literals: &mut &[u8]) -> Result<(), Damage> {
        let mut from = take(literals, self.check(batch)?)?;
        // SAFETY: the batch is checked, and its runs are within the literals, which have `SLACK` bytes more.
        unsafe {
            self.append(
                batch,
                #[inline(always)]
                |block, at, run, _| {
                    copy::<16>(from, block.add(at));
                    if run > 16 {
                        copy_long::<32>(from.add(16), block.add(at + 16), run - 16);
                    }
                    from = from.add(run);
                },
            )
        }
    }

    /// The same, but each literal is added to the byte that lies the last distance before its place.
    #[inline(never)]
    pub fn append_differences(&mut self, batch: &Batch, literals: &mut &[u8]) -> Result<(), Damage> {
        let mut from = take(literals, self.check(batch)?)?;
        // SAFETY: as in `append_plain`, and nothing is read before the block.
        unsafe {
            self.append(
                batch,
                #[inline(always)]
                |block, at, run, last| {
                    if run <= last.min(16) && last <= at {
                        let [before, steps] = [block.add(at - last).cast_const(), from]
                            .map(|bytes| bytes.cast::<[u8; 16]>().read());
                        block
                            .add(at)
                            .cast::<[u8; 16]>()
                            .write(std::array::from_fn(|k| before[k].wrapping_add(steps[k])));
                    } else {
                        for k in 0..run {
                            let before = (at + k).checked_sub(last).map_or(0, |place| *block.add(place));
                            *block.add(at + k) = before.wrapping_add(*from.add(k));
                        }
                    }
                    from = from.add(run);
                },
            )
        }
    }

    /// Appends `batch`. `literal` gives the one that follows a byte, and is told whether it is used.
    #[inline(never)]
    pub fn append_by_context(
        &mut self,
        batch: &Batch,
        mut literal: impl FnMut(u8, bool) -> u8,
    ) -> Result<(), Damage> {
        self.check(batch)?;
        // SAFETY: the batch is checked, and nothing is read before the block.
        unsafe {
            self.append(
                batch,
                #[inline(always)]
                |block, at, run, _| {
                    // Most runs have no byte or one, and this spares a branch on which.
                    let mut byte = literal(if at == 0 { 0 } else { *block.add(at - 1) }, run > 0);
                    *block.add(at) = byte;
                    for k in 1..run {
                        byte = literal(byte, true);
                        *block.add(at + k) = byte;
                    }
                },
            )
        }
    }

    /// The last byte so far, or 0, and the part of the block that is not written yet.
    pub fn rest(self) -> (u8, &'a mut [u8]) {
        let end = self.out.len() - SLACK;
        (self.out[..self.at].last().copied().unwrap_or(0), &mut self.out[self.at..end])
    }

    /// A scout that starts where the next sequence will.
    pub fn ahead(&self) -> Ahead {
        Ahead(self.out.as_ptr().wrapping_add(self.at))
    }

    /// Checks that `batch` fits in the block, and returns how many literals it has.
    #[inline(always)]
    fn check(&self, batch: &Batch) -> Result<usize, Damage> {
        let total = |numbers: &[u32; BATCH]| {
            // Summing in 32 bits is quicker, and cannot wrap if no number has more than 24.
            let (sum, bits) = numbers[..batch.len]
                .iter()
                .fold((0_u32, 0), |(sum, bits), &n| (sum.wrapping_add(n), bits | n));
            if bits >> 24 == 0 {
                u64::from(sum)
            } else {
                numbers[..batch.len].iter().map(|&n| u64::from(n)).sum()
            }
        };
        let (literals, room) = (total(&batch.runs), self.out.len() - SLACK - self.at);
        match literals + total(&batch.lengths) {
            len if len <= room as u64 => Ok(literals as usize),
            len => Err(overflow(usize::try_from(len).unwrap_or(usize::MAX), room)),
        }
    }

    /// `write_run` is given the block, a place, a run that fits there with [`SLACK`] to spare, and the last distance.
    ///
    /// # Safety
    /// `batch` must have passed [`Self::check`].
    #[inline(always)]
    unsafe fn append(
        &mut self,
        batch: &Batch,
        mut write_run: impl FnMut(*mut u8, usize, usize, usize),
    ) -> Result<(), Damage> {
        let (block, mut at, mut last) = (self.out.as_mut_ptr(), self.at, self.last);
        for k in 0..batch.len.min(BATCH) {
            let (run, length) = (batch.runs[k] as usize, batch.lengths[k] as usize);
            write_run(block, at, run, last);
            (at, last) = (at + run, batch.distances[k] as usize);
            if last.wrapping_sub(1) >= at {
                return Err(too_far(last, at));
            }
            // SAFETY: the source has just been checked, and the match's end with the batch.
            unsafe { copy_match(block.add(at), last, length) };
            at += length;
        }
        (self.at, self.last) = (at, last);
        Ok(())
    }
}

/// Takes `count` bytes from `literals`, and returns where they start. [`SLACK`] more can be read there.
#[inline(always)]
fn take(literals: &mut &[u8], count: usize) -> Result<*const u8, Damage> {
    if count + SLACK > literals.len() {
        return Err(damage!("the literals end too early"));
    }
    Ok(std::mem::replace(literals, &literals[count..]).as_ptr())
}

/// Runs ahead of a [`Copier`], and has the sources of its matches fetched.
pub struct Ahead(*const u8);

impl Ahead {
    #[inline(always)]
    pub fn pass(&mut self, run: u32, length: u32, distance: u32) {
        let start = self.0.wrapping_add(run as usize);
        let source = start.wrapping_sub(distance as usize);
        prefetch(source);
        prefetch(source.wrapping_add(length.min(64) as usize));
        self.0 = start.wrapping_add(length as usize);
    }
}
