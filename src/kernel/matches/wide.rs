//! Copies that move more than they are asked to, since pieces of a fixed size are quickest.

use crate::error::{Damage, damage};

/// How far a copy may write past the end of the block, or read past the end of a string.
pub const SLACK: usize = 64;

/// # Safety
/// `distance` is not 0, and from `to - distance` to `SLACK` past `to + length` is one buffer.
#[inline(always)]
pub(super) unsafe fn copy_match(to: *mut u8, distance: usize, length: usize) {
    // SAFETY: every branch reads from `to - distance` on, and writes less than 32 bytes past the match.
    unsafe {
        let from = to.sub(distance).cast_const();
        if distance >= 16 || distance >= length {
            copy::<16>(from, to);
            // A short match is spared the next cache line.
            copy::<16>(from.add(16 * usize::from(length > 16)), to.add(16));
            if length > 32 {
                copy_long::<16>(from.add(32), to.add(32), length - 32);
            }
        } else {
            repeat(from, to, distance, length);
        }
    }
}

/// Writes a match that overlaps its source, whose `period` is below 16.
///
/// # Safety
/// As for [`copy_match`].
#[inline(never)]
unsafe fn repeat(from: *const u8, to: *mut u8, period: usize, length: usize) {
    // SAFETY: 16 bytes from the source end less than `SLACK` past the match's start.
    let seed = u128::from_le_bytes(unsafe { from.cast::<[u8; 16]>().read() });
    let (mut pattern, mut filled) = (seed & !(u128::MAX << (8 * period)), period);
    while filled < 16 {
        pattern |= pattern << (8 * filled);
        filled *= 2;
    }
    let (mut done, stride) = (0, usize::from(16 - 16 % period as u8));
    while done < length {
        // SAFETY: the store starts inside the match.
        unsafe { to.add(done).cast::<[u8; 16]>().write(pattern.to_le_bytes()) };
        done += stride;
    }
}

/// Copies `length` bytes, and up to 31 more, front to back in pieces of `N`.
///
/// # Safety
/// All that must be readable at `from` and writable at `to`.
#[inline(always)]
pub(super) unsafe fn copy_long<const N: usize>(from: *const u8, to: *mut u8, length: usize) {
    let mut done = 0;
    while done < length {
        for piece in (0..32).step_by(N) {
            // SAFETY: passed on to the caller.
            unsafe { copy::<N>(from.add(done + piece), to.add(done + piece)) };
        }
        done += 32;
    }
}

/// # Safety
/// `N` bytes must be readable at `from` and writable at `to`. They may overlap.
#[inline(always)]
pub(super) unsafe fn copy<const N: usize>(from: *const u8, to: *mut u8) {
    // SAFETY: passed on to the caller.
    unsafe { std::ptr::copy(from, to, N) }
}

#[cold]
pub(super) fn overflow(len: usize, room: usize) -> Damage {
    damage!("a sequence has {len} bytes where {room} are left")
}

#[cold]
pub(super) fn too_far(distance: usize, at: usize) -> Damage {
    damage!("a match at byte {at} reaches {distance} bytes back")
}
