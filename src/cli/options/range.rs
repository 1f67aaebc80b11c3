//! The value of `--range`.

use std::ops::Range;

/// Reads `START:LENGTH`. Without a length, the range goes to the end.
pub fn parse(text: &str) -> Result<Range<u64>, String> {
    let (start, len) = text.split_once(':').ok_or("write it as START:LENGTH, such as 1M:4096")?;
    let start = size(start)?;
    Ok(start..if len.is_empty() { u64::MAX } else { start.saturating_add(size(len)?) })
}

/// A number of bytes, where `K`, `M`, `G` and `T` multiply by powers of 1,024.
fn size(text: &str) -> Result<u64, String> {
    let (digits, unit) = text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    let power = ["", "K", "M", "G", "T"].iter().position(|known| unit.eq_ignore_ascii_case(known));
    let size =
        digits.parse::<u64>().ok().zip(power).and_then(|(count, power)| count.checked_mul(1 << (10 * power)));
    size.ok_or_else(|| format!("'{text}' is not a number of bytes, such as 4096, 64K, 1M or 2G"))
}

#[cfg(test)]
mod tests {
    use super::parse;

    #[test]
    fn ranges_take_units_and_an_open_end() {
        assert_eq!(parse("5:10"), Ok(5..15));
        assert_eq!(parse("1k:2M"), Ok(1024..1024 + (2 << 20)));
        assert_eq!(parse("3G:"), Ok(3 << 30..u64::MAX));
        assert_eq!(parse("7:18446744073709551615"), Ok(7..u64::MAX));
        for wrong in ["", "5", ":5", "-1:5", "1:-5", "1:2:3", "1X:1", "K:1", "1.5M:1", "99999999999T:1"] {
            assert!(parse(wrong).is_err(), "{wrong}");
        }
    }
}
