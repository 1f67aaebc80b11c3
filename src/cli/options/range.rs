//! The value of `--range`.

use std::ops::Range;
use std::str::FromStr;

use super::sizes::size;

/// `START:LENGTH`, where a START with a minus counts from the end and no LENGTH means to the end.
#[derive(Debug, Clone, Copy)]
pub struct ByteRange {
    start: Start,
    len: u64,
}

#[derive(Debug, Clone, Copy)]
enum Start {
    At(u64),
    BeforeEnd(u64),
}

impl ByteRange {
    /// The offsets that this stands for. The size of the original is asked for only if it is needed.
    pub fn resolve<E>(self, original_size: impl FnOnce() -> Result<u64, E>) -> Result<Range<u64>, E> {
        let start = match self.start {
            Start::At(start) => start,
            Start::BeforeEnd(distance) => original_size()?.saturating_sub(distance),
        };
        Ok(start..start.saturating_add(self.len))
    }
}

impl FromStr for ByteRange {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (start, len) =
            text.split_once(':').ok_or("write it as START:LENGTH, such as 1M:4096, or -64K: for the end")?;
        let start = match start.strip_prefix('-') {
            Some(distance) => Start::BeforeEnd(size(distance)?),
            None => Start::At(size(start)?),
        };
        Ok(Self { start, len: if len.is_empty() { u64::MAX } else { size(len)? } })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn of_5000_bytes(text: &str) -> Result<Range<u64>, String> {
        text.parse::<ByteRange>()?.resolve(|| Ok(5000))
    }

    #[test]
    fn ranges_take_units_and_an_open_end() {
        assert_eq!(of_5000_bytes("5:10"), Ok(5..15));
        assert_eq!(of_5000_bytes("1k:2M"), Ok(1024..1024 + (2 << 20)));
        assert_eq!(of_5000_bytes("3G:"), Ok(3 << 30..u64::MAX));
        assert_eq!(of_5000_bytes("7:18446744073709551615"), Ok(7..u64::MAX));
        for wrong in
            ["", "5", ":5", "-:5", "--1:", "1:-5", "1:2:3", "1X:1", "K:1", "1.5M:1", "99999999999T:1"]
        {
            assert!(of_5000_bytes(wrong).is_err(), "{wrong}");
        }
    }

    #[test]
    fn a_minus_counts_from_the_end() {
        assert_eq!(of_5000_bytes("-1K:"), Ok(3976..u64::MAX));
        assert_eq!(of_5000_bytes("-10:4"), Ok(4990..4994));
        assert_eq!(of_5000_bytes("-1M:7"), Ok(0..7));
    }
}
