//! Two instructions that the search for matches needs and that safe Rust cannot ask for.

/// Starts to fetch `address` into the cache. Any address will do.
#[inline(always)]
pub fn prefetch<T>(address: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 CPU has SSE, and a prefetch changes nothing that a program can see.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
    #[cfg(target_arch = "aarch64")]
    // SAFETY: a prefetch changes nothing that a program can see.
    unsafe {
        std::arch::asm!("prfm pldl1keep, [{}]", in(reg) address, options(nostack, readonly, preserves_flags));
    }
    let _ = address;
}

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
