//! Reading, hashing and comparing the bytes of a block.

use super::search::common_prefix;

/// A match that a parser is weighing.
#[derive(Debug, Clone, Copy, Default)]
pub struct Match {
    pub length: usize,
    pub distance: usize,
}

/// The eight bytes at `at`, the first one lowest. Those past the end are zeros.
#[inline(always)]
pub fn word(block: &[u8], at: usize) -> u64 {
    #[cold]
    fn last(block: &[u8], at: usize) -> u64 {
        block.iter().skip(at).rev().fold(0, |word, &byte| word << 8 | u64::from(byte))
    }
    // The cast shows the compiler that the sum cannot wrap, which spares a second check.
    let at = at as u32 as usize;
    match block.get(at..at.wrapping_add(8)).and_then(<[u8]>::first_chunk) {
        Some(bytes) => u64::from_le_bytes(*bytes),
        None => last(block, at),
    }
}

/// Mixes the first `bytes` bytes of `word` into the top bits of the result.
#[inline(always)]
pub fn hash(word: u64, bytes: usize) -> u64 {
    word.wrapping_mul(0x9E37_79B1_85EB_CA87 << (64 - 8 * bytes))
}

/// How many bytes from `at` on equal those `distance` before them.
#[inline(always)]
pub fn common_length(block: &[u8], at: usize, distance: usize) -> usize {
    let (mut here, mut there) = (&block[at..], &block[at - distance..]);
    let mut length = 0;
    while let (Some(a), Some(b)) = (here.split_first_chunk(), there.split_first_chunk()) {
        let common = common_prefix(a.0, b.0);
        length += common;
        if common < 32 {
            return length;
        }
        (here, there) = (a.1, b.1);
    }
    length + here.iter().zip(there).take_while(|(a, b)| a == b).count()
}

/// How many bytes before `at`, back to `limit`, equal those `distance` before them.
#[inline(always)]
pub fn common_before(block: &[u8], at: usize, distance: usize, limit: usize) -> usize {
    let (mut start, limit) = (at, limit.max(distance));
    while start > limit && block[start - 1] == block[start - 1 - distance] {
        start -= 1;
    }
    at - start
}

/// Where to search next, after finding nothing at `at` nor in the `run` bytes before it.
///
/// The stride grows by a byte for every 2^`patience` of the run. Long strides end on a landmark in
/// the data, so that the search stops at the same places in each copy of a repeated file.
#[inline(always)]
pub fn stride(block: &[u8], at: usize, run: usize, patience: u32) -> usize {
    #[inline(never)]
    fn landmark(block: &[u8], at: usize) -> usize {
        let ahead = block.get(at + 1..).unwrap_or_default();
        let ahead = &ahead[..ahead.len().min(255)];
        at + 1 + memchr::memchr3(0x25, 0x65, 0xA5, ahead).unwrap_or(ahead.len())
    }
    match run >> patience {
        skipped @ ..12 => at + 1 + skipped,
        _ => landmark(block, at),
    }
}
