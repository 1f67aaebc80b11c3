//! The Huffman loops: count, encode, decode. There is one folder for each instruction set, and all
//! write the same bytes.
//!
//! Such a folder does only the bulk of a section, in *rounds* of [`ROWS`] rows of [`LANES`] symbols.
//! The tables, the odd symbols at the end and all checks are shared, in `lane_writer` and `lane_reader`.
//! `sample` counts without looking at every byte. Short sections have too few lanes for vectors, and `few_lanes` codes them on every CPU.

mod absent;
#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod few_lanes;
mod lane_reader;
mod lane_writer;
mod limits;
mod margins;
#[cfg(all(target_arch = "aarch64", target_endian = "little"))]
mod neon;
mod pen;
mod portable;
mod sample;
#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")))]
mod slices;
#[cfg(test)]
mod tests;
mod windows;
mod word;

pub use lane_reader::{decode_lanes, decode_open_lane};
pub use lane_writer::LaneWriter;
pub use sample::SHARES;

use super::cpu::{Kernel, Set};
// No CPU follows 64 streams by itself.
use super::prefetch_item as prefetch;
use crate::code::Counts;
use absent::Absent;
use lane_writer::{Codewords, Lanes};
use limits::Limits;

/// Symbol `i` of a long section goes to lane `i % LANES`.
pub const LANES: usize = 64;
/// The most symbols that the lanes can take. A lane then has fewer than 2¹⁶ bits.
pub const MAX_SYMBOLS: usize = 256 << 10;
/// This many codewords fit in an 8-byte load or store at any bit position.
const ROWS: usize = 5;

/// One symbol for each lane.
type Row = [u8; LANES];
type Round = [Row; ROWS];

/// Where each lane's next codeword is, in bits from the start of the data.
type Positions = [u32; LANES];

/// What an instruction set provides. Its routines may be called only on a CPU that has it.
struct Routines {
    count: unsafe fn(&[u8]) -> Counts,
    /// Takes the bytes that occur out of the set.
    find_absent: unsafe fn(&mut Absent, &[u8]),
    /// Writes the rounds to the start of the lanes. The bits behind a lane's last may be anything.
    encode: unsafe fn(&Codewords, &[Round], &mut Lanes),
    /// Decodes some leading rows from the lanes at the given positions in the data, moves the
    /// positions on, and returns how many rows that was.
    decode: unsafe fn(&Limits, &[u8], &mut Positions, &mut [Row]) -> usize,
}

impl Kernel {
    fn routines(self) -> &'static Routines {
        match self.set() {
            #[cfg(target_arch = "x86_64")]
            Set::Avx512 => &avx512::ROUTINES,
            #[cfg(target_arch = "x86_64")]
            Set::Avx2 => &avx2::ROUTINES,
            #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
            Set::Neon => &neon::ROUTINES,
            Set::Portable => &portable::ROUTINES,
        }
    }

    /// Counts fewer than 2³² bytes.
    pub fn count(self, bytes: &[u8]) -> Counts {
        // SAFETY: holding a kernel proves that the CPU has its instructions.
        unsafe { (self.routines().count)(bytes) }
    }
}

/// Eight bytes of `data` from the one that has the bit `position`, big-endian, without a bounds check.
///
/// # Safety
/// Those bytes must lie in `data`.
#[inline(always)]
unsafe fn load_word(data: &[u8], position: u32) -> u64 {
    let at = position as usize / 8;
    debug_assert!(at + 8 <= data.len());
    // SAFETY: passed on to the caller.
    u64::from_be_bytes(unsafe { data.as_ptr().add(at).cast::<[u8; 8]>().read() })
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
