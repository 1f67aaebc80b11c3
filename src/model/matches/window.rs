//! Reading, hashing and comparing the bytes of a block.

/// The parsers leave this many bytes at the end of a block unsearched, so that they can read ahead.
pub const MARGIN: usize = 32;

/// A match that a parser is weighing.
#[derive(Debug, Clone, Copy, Default)]
pub struct Match {
    pub length: usize,
    pub distance: usize,
}

/// The eight bytes at `at`, the first one lowest.
#[inline(always)]
pub fn word(block: &[u8], at: usize) -> u64 {
    u64::from_le_bytes(block[at..at + 8].try_into().expect("eight bytes"))
}

/// Mixes the first `BYTES` bytes of `word` into the top bits of the result.
#[inline(always)]
pub fn hash<const BYTES: u32>(word: u64) -> u64 {
    (word << (64 - 8 * BYTES)).wrapping_mul(0x9E37_79B1_85EB_CA87)
}

/// How many bytes from `at` on equal those `distance` before them.
#[inline(always)]
pub fn common_length(block: &[u8], at: usize, distance: usize) -> usize {
    let mut end = at;
    while end + 8 <= block.len() {
        let difference = word(block, end) ^ word(block, end - distance);
        if difference != 0 {
            return end - at + difference.trailing_zeros() as usize / 8;
        }
        end += 8;
    }
    end - at + block[end..].iter().zip(&block[end - distance..]).take_while(|(a, b)| a == b).count()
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
    match run >> patience {
        haste @ ..12 => at + 1 + haste,
        _ => at + 1 + block[at + 1..].iter().take(255).take_while(|&&byte| byte % 32 != 5).count(),
    }
}
