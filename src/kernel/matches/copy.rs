//! The copy loop of the `matches` model: from sequences and literals to the block.

use super::Sequence;
use super::search::prefetch;
pub use super::wide::SLACK;
use super::wide::{copy, copy_long, copy_match, overflow, too_far};
use crate::error::{Damage, damage};

/// Where a run's bytes come from.
pub trait Literals {
    /// Writes `run` bytes at `at` in `out`, which has [`SLACK`] bytes after them that may be spoilt.
    /// `last` is the distance of the match before. Returns whether there were that many.
    fn write(&mut self, out: &mut [u8], at: usize, run: usize, last: usize) -> bool;
}

/// Literals as they are: the rest of their string, and at least [`SLACK`] bytes more.
pub struct Plain<'a>(pub &'a [u8]);

/// The same, but each is added to the byte that lies the last distance before its place.
pub struct Differences<'a>(pub &'a [u8]);

impl Literals for Plain<'_> {
    #[inline(always)]
    fn write(&mut self, out: &mut [u8], at: usize, run: usize, _: usize) -> bool {
        if run + SLACK > self.0.len() {
            return false;
        }
        let to = out[at..at + run + SLACK].as_mut_ptr();
        // SAFETY: both sides have `run + SLACK` bytes.
        unsafe {
            copy::<16>(self.0.as_ptr(), to);
            if run > 16 {
                copy_long::<32>(self.0.as_ptr().add(16), to.add(16), run - 16);
            }
        }
        self.0 = &self.0[run..];
        true
    }
}

impl Literals for Differences<'_> {
    #[inline(always)]
    fn write(&mut self, out: &mut [u8], at: usize, run: usize, last: usize) -> bool {
        if run + SLACK > self.0.len() {
            return false;
        }
        if run <= 16 && run <= last && last <= at {
            let sum: [u8; 16] = {
                let (before, differences) = (&out[at - last..][..16], &self.0[..16]);
                std::array::from_fn(|k| before[k].wrapping_add(differences[k]))
            };
            out[at..at + 16].copy_from_slice(&sum);
        } else {
            add_slowly(out, at, &self.0[..run], last);
        }
        self.0 = &self.0[run..];
        true
    }
}

#[inline(never)]
fn add_slowly(out: &mut [u8], at: usize, differences: &[u8], last: usize) {
    for (at, difference) in (at..).zip(differences) {
        out[at] = difference.wrapping_add(out.get(at.wrapping_sub(last)).copied().unwrap_or(0));
    }
}

/// A block that is being rebuilt.
pub struct Copier<'a> {
    /// The block and [`SLACK`] bytes more.
    out: &'a mut [u8],
    at: usize,
    last: usize,
}

impl<'a> Copier<'a> {
    pub fn new(out: &'a mut [u8]) -> Self {
        assert!((SLACK..1 << 30).contains(&out.len()));
        Self { out, at: 0, last: 1 }
    }

    /// Appends `sequences`, whose runs come from `literals`.
    #[inline(always)]
    pub fn append(&mut self, sequences: &[Sequence], literals: &mut impl Literals) -> Result<(), Damage> {
        let (mut at, mut last) = (self.at, self.last);
        let out = &mut *self.out;
        for &Sequence { run, length, distance } in sequences {
            if at as u64 + u64::from(run) + u64::from(length) + SLACK as u64 > out.len() as u64 {
                return Err(overflow(run.saturating_add(length) as usize, out.len() - SLACK - at));
            }
            let (run, length, distance) = (run as usize, length as usize, distance as usize);
            if !literals.write(out, at, run, last) {
                return Err(too_few());
            }
            at += run;
            if distance.wrapping_sub(1) >= at {
                return Err(too_far(distance, at));
            }
            // SAFETY: the checks above put the match's source in `out`, and leave `SLACK` bytes behind its end.
            unsafe { copy_match(out.as_mut_ptr().add(at), distance, length) };
            (at, last) = (at + length, distance);
        }
        (self.at, self.last) = (at, last);
        Ok(())
    }

    /// Fills the rest of the block from `literals`.
    pub fn finish(self, literals: &mut impl Literals) -> Result<(), Damage> {
        let run = self.out.len() - SLACK - self.at;
        if literals.write(self.out, self.at, run, self.last) { Ok(()) } else { Err(too_few()) }
    }

    /// A scout that starts where the next sequence will.
    pub fn ahead(&self) -> Ahead {
        Ahead(self.out.as_ptr().wrapping_add(self.at))
    }
}

/// Runs ahead of a [`Copier`], and has the sources of its matches fetched.
pub struct Ahead(*const u8);

impl Ahead {
    #[inline(always)]
    pub fn pass(&mut self, Sequence { run, length, distance }: Sequence) {
        let start = self.0.wrapping_add(run as usize);
        prefetch(start.wrapping_sub(distance as usize));
        self.0 = start.wrapping_add(length as usize);
    }
}

#[cold]
fn too_few() -> Damage {
    damage!("the literals end too early")
}
