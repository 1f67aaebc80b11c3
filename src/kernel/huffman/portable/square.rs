//! Transposing 16 by 16 bytes.

pub(super) const SIDE: usize = 16;

type Line = [u8; SIDE];

/// A perfect shuffle rotates the bits of each byte's index by one, so four of them swap row and column.
#[inline(always)]
pub(super) fn transpose(square: [Line; SIDE]) -> [Line; SIDE] {
    riffle(riffle(riffle(riffle(square))))
}

#[inline(always)]
fn riffle(square: [Line; SIDE]) -> [Line; SIDE] {
    let mut shuffled = square;
    for k in 0..SIDE / 2 {
        [shuffled[2 * k], shuffled[2 * k + 1]] = interleave(square[k], square[k + SIDE / 2]);
    }
    shuffled
}

#[cfg(not(target_arch = "x86_64"))]
#[inline(always)]
fn interleave(a: Line, b: Line) -> [Line; 2] {
    [0, SIDE / 2].map(|start| std::array::from_fn(|k| [a, b][k % 2][start + k / 2]))
}

#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn interleave(a: Line, b: Line) -> [Line; 2] {
    use std::arch::x86_64::{__m128i, _mm_unpackhi_epi8, _mm_unpacklo_epi8};
    use std::mem::transmute;
    // SAFETY: every x86-64 CPU has SSE2, and a vector is 16 bytes of any value.
    unsafe {
        let [a, b] = transmute::<[Line; 2], [__m128i; 2]>([a, b]);
        transmute::<[__m128i; 2], [Line; 2]>([_mm_unpacklo_epi8(a, b), _mm_unpackhi_epi8(a, b)])
    }
}
