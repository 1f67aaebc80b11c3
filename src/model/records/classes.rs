//! An integer as a *class*, which is a byte for the Huffman coder, and *extra bits*, which are stored as they are.
//!
//! A class holds the integer's length and its first `precision` bits after the leading one, as a
//! floating-point number does. Integers that short are their own class.

pub const MAX_PRECISION: u32 = 7;

/// The class of `value`, and how many of its low bits that leaves out.
#[inline(always)]
pub fn class(value: u64, precision: u32) -> (usize, u32) {
    let extra = (value | 1 << precision).ilog2() - precision;
    (((extra as usize) << precision) + (value >> extra) as usize, extra)
}

/// How many low bits `class` leaves out.
#[inline(always)]
pub fn extra_bits(class: usize, precision: u32) -> u32 {
    ((class >> precision) as u32).saturating_sub(1)
}

/// The lowest integer of `class`, if that is below 2⁶³.
#[inline(always)]
pub fn lowest(class: usize, precision: u32) -> Option<u64> {
    let extra = extra_bits(class, precision);
    (extra + precision < 63).then(|| ((class - ((extra as usize) << precision)) as u64) << extra)
}

/// The highest precision at which integers up to `max` have classes below 256.
pub fn finest(max: u64) -> u32 {
    (3..=MAX_PRECISION).rev().find(|&precision| class(max, precision).0 < 256).unwrap_or(2)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_class_and_its_extra_bits_give_the_integer_back() {
        for value in (0..63).flat_map(|shift| [0, 1, 77].map(|less| (1_u64 << shift).saturating_sub(less))) {
            for precision in 0..=finest(value) {
                let (class, extra) = class(value, precision);
                assert!(class < 256 && extra == extra_bits(class, precision));
                assert_eq!(lowest(class, precision), Some(value >> extra << extra));
            }
        }
        assert_eq!(lowest(255, 2), None);
    }
}
