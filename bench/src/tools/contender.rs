//! Who takes part: a program with its options, and what stands in front of it.

use std::fmt;
use std::str::FromStr;

use clap::ValueEnum;

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Tool {
    Huff,
    Dd,
    Pigz,
    Gzip,
    Libdeflate,
    Lz4,
    Zstd,
    Xz,
    Bzip2,
    Zip,
}

impl Tool {
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

/// A process whose output is piped into the tool.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Front {
    /// Makes one stream of a directory.
    Tar,
    /// Gathers byte `k` of all elements of this many bytes.
    Shuffle(u8),
}

#[derive(Debug, Clone)]
pub struct Contender {
    pub front: Option<Front>,
    pub tool: Tool,
    /// For compressing.
    pub options: Vec<String>,
    /// As its `-T` asks, in place of what the others have.
    pub threads: Option<u32>,
}

impl Contender {
    pub fn takes(&self, directory: bool) -> bool {
        match (self.front, self.tool) {
            (None, Tool::Huff | Tool::Zip) => true,
            (front, _) => directory == (front == Some(Front::Tar)),
        }
    }

    /// The level, if that is all that sets it apart from the plain tool.
    pub fn level(&self) -> Option<u32> {
        let ([option], None, None) = (&self.options[..], self.front, self.threads) else { return None };
        option.strip_prefix('-')?.parse().ok()
    }

    /// The value of `--format`.
    pub fn format(&self) -> Option<&str> {
        let words = self.options.iter().flat_map(|option| option.split('='));
        words.skip_while(|&word| word != "--format").nth(1)
    }
}

impl FromStr for Contender {
    type Err = String;

    fn from_str(line: &str) -> Result<Self, String> {
        let mut words = line.split_whitespace().peekable();
        let front = match words.peek().copied() {
            Some("tar") => Some(Front::Tar),
            Some("shuffle2") => Some(Front::Shuffle(2)),
            Some("shuffle4") => Some(Front::Shuffle(4)),
            _ => None,
        };
        words.next_if(|_| front.is_some());
        let tool = Tool::from_str(words.next().unwrap_or_default(), false).map_err(|_| {
            let names: Vec<String> = Tool::value_variants().iter().map(|tool| tool.name()).collect();
            format!("it must name one of {}", names.join(", "))
        })?;
        if front.is_some() && matches!(tool, Tool::Dd | Tool::Zip) {
            return Err(format!("nothing can be piped into {}", tool.name()));
        }
        let mut contender = Self { front, tool, options: Vec::new(), threads: None };
        for word in words {
            match word.strip_prefix("-T").map(str::parse) {
                None => contender.options.push(word.into()),
                Some(Ok(threads @ 1..)) => contender.threads = Some(threads),
                Some(_) => return Err(format!("{word} is not -T and a number of threads, as in -T2")),
            }
        }
        Ok(contender)
    }
}

impl fmt::Display for Contender {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.front {
            Some(Front::Tar) => f.write_str("tar ")?,
            Some(Front::Shuffle(width)) => write!(f, "shuffle{width} ")?,
            None => {}
        }
        f.write_str(&self.tool.name())?;
        self.options.iter().try_for_each(|option| write!(f, " {option}"))?;
        self.threads.map_or(Ok(()), |threads| write!(f, " -T{threads}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_contender_is_shown_as_it_was_written() {
        for line in ["huff", "tar zstd -3 -T2", "shuffle4 xz -6"] {
            assert_eq!(line.parse::<Contender>().unwrap().to_string(), line);
        }
    }

    #[test]
    fn what_cannot_run_is_refused() {
        let refusal = |line: &str| line.parse::<Contender>().unwrap_err();
        assert!(refusal("brotli -9").ends_with("zstd, xz, bzip2, zip"));
        assert_eq!(refusal("tar zip"), "nothing can be piped into zip");
        assert!(refusal("zstd -T0").starts_with("-T0 is not"));
    }
}
