//! Printing numbers in decimal. Each function may write a few bytes more than the length that it returns.

/// The most digits of a number.
pub const MAX_DIGITS: usize = 18;
/// A real is a decimal if this many digits give it back. With more, noise would often pass.
const REAL_DIGITS: usize = 14;
const POWERS: [u64; MAX_DIGITS + 1] = {
    let mut powers = [1; MAX_DIGITS + 1];
    let mut k = 1;
    while k <= MAX_DIGITS {
        powers[k] = 10 * powers[k - 1];
        k += 1;
    }
    powers
};
const ZEROS: u64 = u64::from_le_bytes(*b"00000000");
/// The digits of the small numbers. The next value waits for this one's length, and a look-up is quickest.
static FOUR_DIGITS: [u32; 10_000] = {
    let mut table = [0; 10_000];
    let mut number = 0;
    while number < table.len() {
        table[number] = (eight_digits(number as u64) >> 32) as u32;
        number += 1;
    }
    table
};

/// Writes `integer`, unless it has too many digits.
#[inline(always)]
pub fn print_integer(integer: i64, out: &mut [u8]) -> Option<usize> {
    let (sign, magnitude) = (usize::from(integer < 0), integer.unsigned_abs());
    out[0] = b'-';
    if let Some(&digits) = FOUR_DIGITS.get(magnitude.min(POWERS[4]) as usize) {
        let zeros = (digits | 1 << 24).trailing_zeros() as usize / 8;
        out[sign..sign + 4].copy_from_slice(&((digits | ZEROS as u32) >> (8 * zeros)).to_le_bytes());
        Some(sign + 4 - zeros)
    } else if magnitude < POWERS[8] {
        let digits = eight_digits(magnitude);
        let zeros = (digits | 1 << 56).trailing_zeros() as usize / 8;
        out[sign..sign + 8].copy_from_slice(&((digits | ZEROS) >> (8 * zeros)).to_le_bytes());
        Some(sign + 8 - zeros)
    } else if magnitude < POWERS[MAX_DIGITS] {
        Some(sign + print_digits(magnitude, magnitude.ilog10() as usize + 1, &mut out[sign..]))
    } else {
        None
    }
}

/// The digits of a `number` below 10⁸, one in each byte, the highest in the lowest.
#[inline(always)]
const fn eight_digits(number: u64) -> u64 {
    // Each step halves every part at once, dividing by a multiplication and a shift.
    let fours = (number / 10_000) | (number % 10_000) << 32;
    let hundreds = ((fours * 10_486) >> 20) & 0x7F_0000_007F;
    let twos = hundreds | (fours - 100 * hundreds) << 16;
    let tens = ((twos * 103) >> 10) & 0x000F_000F_000F_000F;
    tens | (twos - 10 * tens) << 8
}

/// Writes the last `count` digits of `number`.
fn print_digits(number: u64, count: usize, out: &mut [u8]) -> usize {
    let parts = [number / POWERS[16], number / POWERS[8] % POWERS[8], number % POWERS[8]];
    let digits = parts.map(|part| (eight_digits(part) | ZEROS).to_le_bytes());
    out[..count].copy_from_slice(&digits.as_flattened()[24 - count..]);
    count
}

/// Writes `real` with a point, if few digits give it back.
pub fn print_real(real: f64, out: &mut [u8]) -> Option<usize> {
    let whole = real.abs() as u64;
    let whole_digits = whole.checked_ilog10().map_or(1, |log| log as usize + 1);
    let places = REAL_DIGITS.checked_sub(whole_digits).filter(|&places| places > 0)?;
    let digits = (real.abs() * POWERS[places] as f64 + 0.5) as u64;
    let is_negative = real.is_sign_negative();
    if real_of(is_negative, digits, places).to_bits() != real.to_bits() {
        return None;
    }
    let point = usize::from(is_negative) + whole_digits;
    out[0] = b'-';
    print_digits(digits, REAL_DIGITS, &mut out[usize::from(is_negative)..]);
    out.copy_within(point..point + REAL_DIGITS, point + 1);
    out[point] = b'.';
    let fraction = out[point + 1..][..places].iter().rposition(|&digit| digit != b'0');
    Some(point + 2 + fraction.unwrap_or(0))
}

/// The real that has these `digits`, this many `places` of them after the point.
pub fn real_of(is_negative: bool, digits: u64, places: usize) -> f64 {
    let magnitude = digits as f64 / POWERS[places] as f64;
    if is_negative { -magnitude } else { magnitude }
}
