//! Making the targets of calls in machine code absolute, so that calls of one function look alike.

use crate::kernel::matches::search::equal_bytes;
use crate::kernel::matches::window::word;

/// What was done to a block before it was searched, by its number in the format.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Filter {
    None,
    X86,
    Arm64,
}

impl Filter {
    pub const ALL: [Self; 3] = [Self::None, Self::X86, Self::Arm64];

    /// The filter that samples from all over `block` call for.
    pub fn detect(block: &[u8]) -> Self {
        const PIECE: usize = 256;
        let (mut sampled, mut x86, mut arm64) = (0, 0, 0);
        if block.len() < 16 * PIECE {
            return Self::None;
        }
        for part in block.chunks((block.len() / 128).max(8 * PIECE).next_multiple_of(4)) {
            let piece = &part[..part.len().min(PIECE)];
            sampled += piece.len();
            // A call goes somewhere near, but not as near as the small numbers in a table would.
            let is_near = |step: i32, limit: u32| (256..limit).contains(&step.unsigned_abs());
            x86 += memchr::memchr_iter(0xE8, piece)
                .filter(|at| is_near(word(part, at + 1) as i32, 1 << 24))
                .count();
            arm64 += (piece.as_chunks().0.iter().map(|bytes| u32::from_le_bytes(*bytes)))
                .filter(|&word| word >> 26 == 0x25 && is_near((word << 6) as i32 >> 6, 1 << 20))
                .count();
        }
        match x86.max(arm64) {
            calls if calls < 4 + sampled / 1024 => Self::None,
            calls if calls == x86 => Self::X86,
            _ => Self::Arm64,
        }
    }

    /// Filters `block`, or undoes that.
    #[inline(always)]
    pub fn apply<const FORWARD: bool>(self, block: &mut [u8]) {
        match self {
            Self::None => {}
            Self::X86 => x86::<FORWARD>(block),
            Self::Arm64 => arm64::<FORWARD>(block),
        }
    }
}

/// Rewrites the operands of x86 calls and of x86-64 loads that are relative to the instruction, or undoes that.
///
/// An operand is passed over whether it is rewritten or not, so both directions see the same opcodes.
#[inline(always)]
fn x86<const FORWARD: bool>(block: &mut [u8]) {
    let mut next = 0;
    for start in (0..block.len()).step_by(64) {
        let mut found = operands(block, start);
        while found != 0 {
            let at = start + found.trailing_zeros() as usize + 3;
            found &= found - 1;
            // The opcode's three bytes must lie behind the operand before, but a call has only one.
            let opcode = if block.get(at - 1) == Some(&0xE8) { at - 1 } else { at - 3 };
            let Some(operand) = block.get_mut(at..).and_then(<[u8]>::first_chunk_mut::<4>) else { return };
            if opcode < next {
                continue;
            }
            next = at + 4;
            if matches!(operand[3], 0x00 | 0xFF) {
                let value = u32::from_le_bytes(*operand);
                let moved =
                    if FORWARD { value.wrapping_add(next as u32) } else { value.wrapping_sub(next as u32) };
                *operand = ((moved << 7) as i32 >> 7).to_le_bytes();
            }
        }
    }
}

/// Bit k says whether an operand follows the three bytes at `start + k`.
#[inline(always)]
fn operands(block: &[u8], start: usize) -> u64 {
    let mut padded;
    let bytes = match block[start..].first_chunk::<66>() {
        Some(bytes) => bytes,
        None => {
            padded = [0; 66];
            padded[..block.len() - start].copy_from_slice(&block[start..]);
            &padded
        }
    };
    let mut found = 0;
    for k in [0, 16, 32, 48] {
        let equal = |place: usize, mask, value| {
            equal_bytes(bytes[k + place..].first_chunk().expect("66 bytes"), mask, value)
        };
        let loads = equal(0, 0xFB, 0x48) & equal(1, 0xF9, 0x89) & equal(2, 0xC7, 0x05);
        found |= u64::from(equal(2, 0xFF, 0xE8) | loads) << k;
    }
    found
}

/// Rewrites the operands of ARM64's `BL`, or undoes that.
#[inline(always)]
fn arm64<const FORWARD: bool>(block: &mut [u8]) {
    for (place, bytes) in (0..).zip(block.as_chunks_mut().0) {
        let instruction = u32::from_le_bytes(*bytes);
        let moved = if FORWARD { instruction.wrapping_add(place) } else { instruction.wrapping_sub(place) };
        let call = 0x9400_0000 | moved & 0x03FF_FFFF;
        *bytes = if instruction >> 26 == 0x25 { call } else { instruction }.to_le_bytes();
    }
}
