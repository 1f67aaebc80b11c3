//! What both finders hash and compare bytes with.

/// What each byte adds to the rolling hash. SplitMix64 makes the numbers.
pub static GEAR: [u64; 256] = {
    let (mut gear, mut byte) = ([0; 256], 0);
    while byte < 256 {
        let seed = (byte as u64 + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let mixed = (seed ^ seed >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        gear[byte] = mixed ^ mixed >> 31;
        byte += 1;
    }
    gear
};

/// Spreads the bits of a rolling hash, whose highest are zeros at an anchor.
pub fn mix(hash: u64) -> u64 {
    hash.wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

/// Where `key` belongs in `table`.
pub fn slot(key: u32, table: &[u64]) -> usize {
    ((u64::from(key) * table.len() as u64) >> 32) as usize
}

/// How many bytes at the start of `a` and `b` are the same.
pub fn common_start(a: &[u8], b: &[u8]) -> usize {
    let whole =
        16 * a.as_chunks::<16>().0.iter().zip(b.as_chunks::<16>().0).take_while(|(a, b)| a == b).count();
    whole + a[whole..].iter().zip(&b[whole..]).take_while(|(a, b)| a == b).count()
}

/// How many bytes at the end of `a` and `b` are the same.
pub fn common_end(a: &[u8], b: &[u8]) -> usize {
    a.iter().rev().zip(b.iter().rev()).take_while(|(a, b)| a == b).count()
}
