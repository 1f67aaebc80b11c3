//! The instructions that the search for matches needs and that safe Rust cannot ask for.

/// Bit `k` of the result says whether the low byte of `entries[k]` is `tag`.
#[inline(always)]
pub fn tagged(entries: &[u32; 16], tag: u8) -> u16 {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 CPU has SSE2, and the four loads cover exactly the array.
    unsafe {
        use std::arch::x86_64::*;
        let tags = |k: usize| {
            _mm_and_si128(_mm_loadu_si128(entries.as_ptr().add(4 * k).cast()), _mm_set1_epi32(0xFF))
        };
        let all = _mm_packus_epi16(_mm_packs_epi32(tags(0), tags(1)), _mm_packs_epi32(tags(2), tags(3)));
        _mm_movemask_epi8(_mm_cmpeq_epi8(all, _mm_set1_epi8(tag as i8))) as u16
    }
    #[cfg(not(target_arch = "x86_64"))]
    entries.iter().enumerate().fold(0, |mask, (k, &entry)| mask | u16::from(entry as u8 == tag) << k)
}

/// Like [`tagged`], for a row of half the size.
#[inline(always)]
pub fn tagged_eight(entries: &[u32; 8], tag: u8) -> u8 {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 CPU has SSE2, and the two loads cover exactly the array.
    unsafe {
        use std::arch::x86_64::*;
        let tags =
            |k: usize| _mm_and_si128(_mm_loadu_si128(entries.as_ptr().add(k).cast()), _mm_set1_epi32(0xFF));
        let equal = _mm_cmpeq_epi16(_mm_packs_epi32(tags(0), tags(4)), _mm_set1_epi16(tag.into()));
        _mm_movemask_epi8(_mm_packs_epi16(equal, equal)) as u8
    }
    #[cfg(not(target_arch = "x86_64"))]
    entries.iter().enumerate().fold(0, |mask, (k, &entry)| mask | u8::from(entry as u8 == tag) << k)
}

/// The place of the first of `entries` that is `value`, or 8.
#[inline(always)]
pub fn place_among(entries: &[u32; 8], value: u32) -> usize {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 CPU has SSE2, and the two loads cover exactly the array.
    unsafe {
        use std::arch::x86_64::*;
        let equal = |k: usize| {
            _mm_cmpeq_epi32(_mm_loadu_si128(entries.as_ptr().add(k).cast()), _mm_set1_epi32(value as i32))
        };
        (_mm_movemask_epi8(_mm_packs_epi32(equal(0), equal(4))) | 1 << 16).trailing_zeros() as usize / 2
    }
    #[cfg(not(target_arch = "x86_64"))]
    {
        (0..8).fold(1_u32 << 8, |mask, k| mask | u32::from(entries[k] == value) << k).trailing_zeros()
            as usize
    }
}

/// Bit `k` of the result says whether `bytes[k]`, with only the bits of `mask`, is `value`.
#[inline(always)]
pub fn equal_bytes(bytes: &[u8; 16], mask: u8, value: u8) -> u16 {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 CPU has SSE2, and the load covers exactly the array.
    unsafe {
        use std::arch::x86_64::*;
        let masked = _mm_and_si128(_mm_loadu_si128(bytes.as_ptr().cast()), _mm_set1_epi8(mask as i8));
        _mm_movemask_epi8(_mm_cmpeq_epi8(masked, _mm_set1_epi8(value as i8))) as u16
    }
    #[cfg(not(target_arch = "x86_64"))]
    bytes.iter().enumerate().fold(0, |found, (k, &byte)| found | u16::from(byte & mask == value) << k)
}

/// How many leading bytes of `a` and `b` are equal.
#[inline(always)]
pub fn common_prefix(a: &[u8; 32], b: &[u8; 32]) -> usize {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 CPU has SSE2, and the loads cover exactly the arrays.
    unsafe {
        use std::arch::x86_64::*;
        let load = |bytes: &[u8; 32], k: usize| _mm_loadu_si128(bytes.as_ptr().add(k).cast());
        let equal = |k| _mm_movemask_epi8(_mm_cmpeq_epi8(load(a, k), load(b, k))) as u32;
        (equal(0) | equal(16) << 16).trailing_ones() as usize
    }
    #[cfg(not(target_arch = "x86_64"))]
    {
        let half = |k: usize| {
            let load = |bytes: &[u8; 32]| u128::from_le_bytes(bytes.as_chunks().0[k]);
            (load(a) ^ load(b)).trailing_zeros() as usize / 8
        };
        if half(0) < 16 { half(0) } else { 16 + half(1) }
    }
}
