//! The hot loops: count, encode, decode. There is one folder for each instruction set, and one of
//! them is chosen at run time. All write the same bytes.
//!
//! A kernel does only the bulk of a section, in *rounds* of [`ROWS`] rows of [`LANES`] symbols. The
//! tables, the odd symbols at the end and all checks are shared, in `lane_writer` and `lane_reader`.
//!
//! This is the only module that may use `unsafe`, and nothing that it offers is unsafe to call.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
#[cfg(test)]
mod guard;
mod ladder;
mod lane_reader;
mod lane_writer;
pub mod matches;
#[cfg(all(target_arch = "aarch64", target_endian = "little"))]
mod neon;
pub mod pages;
pub mod planes;
mod portable;
#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")))]
mod slices;
#[cfg(target_arch = "x86_64")]
mod staged;
#[cfg(test)]
mod tests;

use std::fmt;
use std::sync::OnceLock;

pub use lane_reader::decode_lanes;
pub use lane_writer::LaneWriter;

use crate::code::Counts;
use crate::error::{Error, Result};
use ladder::Ladder;
use lane_reader::Positions;
use lane_writer::{Codewords, Lanes};
use planes::{Transform, Width};

/// Symbol `i` of a long section goes to lane `i % LANES`.
pub const LANES: usize = 64;
/// The most symbols that the lanes can take. A lane then has fewer than 2¹⁶ bits.
pub const MAX_SYMBOLS: usize = 256 << 10;
/// This many codewords fit in an 8-byte load or store at any bit position.
const ROWS: usize = 5;

/// One symbol for each lane.
type Row = [u8; LANES];
type Round = [Row; ROWS];

/// What an instruction set provides. Its routines may be called only where `runs_here` holds.
struct Routines {
    name: &'static str,
    runs_here: fn() -> bool,
    count: unsafe fn(&[u8]) -> Counts,
    /// Writes the rounds to the start of the lanes. The bits behind a lane's last may be anything.
    encode: unsafe fn(&Codewords, &[Round], &mut Lanes),
    /// Decodes some leading rows from the lanes at the given positions in the data, moves the
    /// positions on, and returns how many rows that was.
    decode: unsafe fn(&Ladder, &[u8], &mut Positions, &mut [Row]) -> usize,
    split: unsafe fn(Width, Transform, &[u8], &mut [u8]),
    join: unsafe fn(Width, Transform, &[u8], &mut [u8]),
}

/// Fastest first.
const ALL: &[&Routines] = &[
    #[cfg(target_arch = "x86_64")]
    &avx512::ROUTINES,
    #[cfg(target_arch = "x86_64")]
    &avx2::ROUTINES,
    #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
    &neon::ROUTINES,
    &portable::ROUTINES,
];

/// A kernel that this CPU can run. Holding one is the proof that its routines may be called.
#[derive(Clone, Copy)]
pub struct Kernel(&'static Routines);

impl Kernel {
    /// All that this CPU can run, fastest first. The last is the portable one.
    pub fn available() -> impl Iterator<Item = Self> {
        ALL.iter().filter(|routines| (routines.runs_here)()).map(|&routines| Self(routines))
    }

    /// The one that `HUFF_KERNEL` names, or else the fastest.
    pub fn selected() -> Result<Self> {
        static SELECTED: OnceLock<Result<Kernel, String>> = OnceLock::new();
        let select = || {
            let name = std::env::var_os("HUFF_KERNEL").unwrap_or_default();
            Self::available().find(|kernel| name.is_empty() || name == kernel.name()).ok_or_else(|| {
                let choices = Self::available().map(Self::name).collect::<Vec<_>>().join(", ");
                format!("HUFF_KERNEL is {name:?}, which this CPU cannot run; choose from {choices}")
            })
        };
        SELECTED.get_or_init(select).clone().map_err(Error::InvalidOption)
    }

    pub fn name(self) -> &'static str {
        self.0.name
    }

    /// Counts fewer than 2³² bytes.
    pub fn count(self, bytes: &[u8]) -> Counts {
        // SAFETY: `available` made this kernel, so the CPU has its instructions.
        unsafe { (self.0.count)(bytes) }
    }

    /// See [`planes::split`].
    pub fn split(self, width: Width, transform: Transform, elements: &[u8], planes: &mut [u8]) {
        // SAFETY: as in `count`.
        unsafe { (self.0.split)(width, transform, elements, planes) }
    }

    /// See [`planes::join`].
    pub fn join(self, width: Width, transform: Transform, planes: &[u8], elements: &mut [u8]) {
        // SAFETY: as in `count`.
        unsafe { (self.0.join)(width, transform, planes, elements) }
    }
}

impl fmt::Debug for Kernel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// Eight bytes of `data`, little-endian, without a bounds check.
///
/// # Safety
/// `at + 8` must not exceed the length of `data`.
#[inline(always)]
unsafe fn load_word(data: &[u8], at: usize) -> u64 {
    debug_assert!(at + 8 <= data.len());
    // SAFETY: passed on to the caller.
    u64::from_le_bytes(unsafe { data.as_ptr().add(at).cast::<[u8; 8]>().read() })
}

/// Asks for the cache line at `at`, which may lie past the end. No CPU follows 64 streams by itself.
#[inline(always)]
fn prefetch(data: &[u8], at: usize) {
    matches::search::prefetch(data.as_ptr().wrapping_add(at));
}

/// Makes the compiler keep `value` in memory. Loading its parts from there is much faster than
/// extracting them from a vector, which the compiler would prefer.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn spill<T>(value: &mut T) {
    // SAFETY: the assembly is empty.
    unsafe {
        std::arch::asm!("/* {} */", in(reg) std::ptr::from_mut(value), options(nostack, preserves_flags))
    };
}

/// Makes the compiler work out `pointer` here and now. In an unrolled loop it would rather put that
/// off, and x86 has too few registers for all the parts that then wait.
#[inline(always)]
#[allow(unused_mut, clippy::pointers_in_nomem_asm_block)]
fn settle(mut pointer: *mut u8) -> *mut u8 {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: the assembly is empty.
    unsafe {
        std::arch::asm!("/* {} */", inout(reg) pointer, options(nomem, nostack, preserves_flags))
    };
    pointer
}
