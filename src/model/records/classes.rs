//! An integer as a *class*, which is a byte for the Huffman coder, and the low bits that the class leaves open.
//!
//! A class holds the integer's length and its first `precision` bits after the leading one, as a
//! floating-point number does. Integers that short are their own class.

pub const MAX_PRECISION: u32 = 7;

/// The class of `value`, and how many of its low bits that leaves out.
#[inline(always)]
pub fn class(value: u64, precision: u32) -> (usize, u32) {
    let open = (value | 1 << precision).ilog2() - precision;
    (((open as usize) << precision) + (value >> open) as usize, open)
}

/// How many low bits `class` leaves out.
#[inline(always)]
pub fn open_bits(class: usize, precision: u32) -> u32 {
    ((class >> precision) as u32).saturating_sub(1)
}

/// The lowest integer of `class`, if that is below 2⁶³.
#[inline(always)]
pub fn lowest(class: usize, precision: u32) -> Option<u64> {
    let open = open_bits(class, precision);
    (open + precision < 63).then(|| ((class - ((open as usize) << precision)) as u64) << open)
}

/// The highest precision at which integers up to `max` have classes below 256.
pub fn finest(max: u64) -> u32 {
    (3..=MAX_PRECISION).rev().find(|&precision| class(max, precision).0 < 256).unwrap_or(2)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_class_and_its_open_bits_give_the_integer_back() {
        for value in (0..63).flat_map(|shift| [0, 1, 77].map(|less| (1_u64 << shift).saturating_sub(less))) {
            for precision in 0..=finest(value) {
                let (class, open) = class(value, precision);
                assert!(class < 256 && open == open_bits(class, precision));
                assert_eq!(lowest(class, precision), Some(value >> open << open));
            }
        }
        assert_eq!(lowest(255, 2), None);
    }
}
