//! Weights as people and programs write them: `17`, `.25`, `25%`, `1.5e-3`.

use super::figure::Decimal;

/// Later decimals are dropped, so that probabilities printed in full still add up within 64 bits.
const MAX_DECIMALS: isize = 18;

pub fn parse(text: &str) -> Option<Decimal> {
    let percentage = text.strip_suffix('%').map(|number| (number, "-2"));
    let (number, exponent) = percentage.or(text.split_once(['e', 'E'])).unwrap_or((text, "0"));
    let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
    let mut digits = [whole, fraction].concat();
    if digits.is_empty() || !digits.bytes().all(|digit| digit.is_ascii_digit()) {
        return None;
    }
    let mut decimals = fraction.len() as isize - isize::from(exponent.parse::<i16>().ok()?);
    while decimals > MAX_DECIMALS || (decimals > 0 && digits.ends_with('0')) {
        digits.pop();
        decimals -= 1;
    }
    let units: u64 = format!("0{digits}").parse().ok()?;
    let units = units.checked_mul(10_u64.checked_pow(decimals.min(0).unsigned_abs() as u32)?)?;
    Some(Decimal { units: units.into(), decimals: decimals.max(0) as u32 })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_usual_spelling_is_read_exactly() {
        for (text, value) in [
            ("17", "17"),
            ("0", "0"),
            ("100.0", "100"),
            (".250", "0.25"),
            ("1.700E+03", "1700"),
            ("12.5%", "0.125"),
            ("15e-4", "0.0015"),
            ("1.2345678901234567e-05", "0.000012345678901234"),
            ("1e-300", "0"),
        ] {
            assert_eq!(parse(text).unwrap().to_string(), value);
        }
    }

    #[test]
    fn what_is_no_weight_or_too_large_is_refused() {
        for text in ["", ".", "e", "e5", "1e", "-1", "+1", "1.2.3", "NaN", "2e19", "1e99999"] {
            assert!(parse(text).is_none(), "{text}");
        }
    }
}
