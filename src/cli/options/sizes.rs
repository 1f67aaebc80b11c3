//! Numbers of bytes, and the value of `--long`.

use crate::options::{DecodeOptions, Options};

// `--long` for the commands that read.
#[derive(clap::Args, Clone, Copy, Default)]
pub struct Allowance {
    /// Allow a file that was written with --long=SIZE, where that is above 128M
    #[arg(long, value_name = "SIZE", value_parser = window)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = DEFAULT_WINDOW)]
    pub long: Option<u64>,
}

impl Allowance {
    pub fn options(self) -> DecodeOptions {
        DecodeOptions::new().window_limit(self.long.unwrap_or(0).max(Options::DEFAULT_WINDOW))
    }
}

/// What `--long` alone stands for.
pub const DEFAULT_WINDOW: &str = "128M";

/// Reads a size, or as zstd does, the power of two that gives it.
pub fn window(text: &str) -> Result<u64, String> {
    let allowed = Options::MIN_WINDOW..=Options::MAX_WINDOW;
    match size(text)? {
        power @ ..64 if allowed.contains(&(1 << power)) => Ok(1 << power),
        size if allowed.contains(&size) => Ok(size),
        _ => Err("a window is from 1K to 2G, or a power of two from 10 to 31".into()),
    }
}

/// A number of bytes, where `K`, `M`, `G` and `T` multiply by powers of 1,024.
pub fn size(text: &str) -> Result<u64, String> {
    let (digits, unit) = text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    let prefix = unit.trim_end_matches(['B', 'b']);
    let unit = prefix.strip_suffix('i').filter(|letter| !letter.is_empty()).unwrap_or(prefix);
    let power = ["", "K", "M", "G", "T"].iter().position(|known| unit.eq_ignore_ascii_case(known));
    let size =
        digits.parse::<u64>().ok().zip(power).and_then(|(count, power)| count.checked_mul(1 << (10 * power)));
    size.ok_or_else(|| format!("'{text}' is not a number of bytes, such as 4096, 64K, 1M or 2G"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_window_is_a_size_or_a_power_of_two() {
        for text in [DEFAULT_WINDOW, "27", "128MiB", "128mb", "134217728"] {
            assert_eq!(window(text), Ok(Options::DEFAULT_WINDOW));
        }
        assert!(["", "0", "9", "32", "64", "1000", "3G"].iter().all(|wrong| window(wrong).is_err()));
    }
}
