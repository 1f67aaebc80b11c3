//! A program with its options, and the commands that make it compress and restore.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use clap::ValueEnum;

/// The names, in the scratch directory, of the input and of its copy.
pub const ORIGINAL: &str = "original";
pub const RESTORED: &str = "restored";

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Tool {
    Huff,
    Dd,
    Pigz,
    Gzip,
    Lz4,
    Zstd,
    Zip,
}

impl Tool {
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

#[derive(Debug, Clone)]
pub struct Contender {
    pub tool: Tool,
    /// For compressing.
    pub options: Vec<String>,
}

/// One process, to be run in the scratch directory.
pub struct Invocation {
    pub words: Vec<String>,
    /// The file that it makes.
    pub output: String,
    /// Whether it can write that file only as its standard output.
    pub redirected: bool,
}

impl Contender {
    pub fn takes(&self, input: &Path) -> bool {
        self.tool == Tool::Huff || input.is_dir() == (self.tool == Tool::Zip)
    }

    /// The commands that compress into `packed` and restore from it. Without `threads`, each tool
    /// has its default.
    pub fn invocations(&self, huff: &str, threads: Option<u32>, packed: &str) -> [Invocation; 2] {
        let (name, options) = (self.tool.name(), self.options.join(" "));
        let threads = match (self.tool, threads) {
            // With -T1, zstd would still compress beside the thread that reads.
            (Tool::Zstd, Some(1)) => "--single-thread".into(),
            (Tool::Huff | Tool::Zstd, Some(threads)) => format!("-T{threads}"),
            (Tool::Pigz, Some(threads)) => format!("-p{threads}"),
            _ => String::new(),
        };
        let [compress, restore] = match self.tool {
            Tool::Huff => [
                format!("huff compress {threads} {options} {ORIGINAL} {packed}"),
                format!("huff decompress {threads} {} {packed} {RESTORED}", self.layout()),
            ],
            Tool::Dd => [(ORIGINAL, packed), (packed, RESTORED)]
                .map(|(from, to)| format!("dd {options} if={from} of={to}")),
            Tool::Pigz | Tool::Gzip => [
                format!("{name} -cn {threads} {options} {ORIGINAL}"),
                format!("{name} -cd {threads} {packed}"),
            ],
            Tool::Lz4 => {
                [format!("lz4 -qz {options} {ORIGINAL} {packed}"), format!("lz4 -qd {packed} {RESTORED}")]
            }
            Tool::Zstd => [
                format!("zstd -q {threads} {options} {ORIGINAL} -o {packed}"),
                format!("zstd -qd {packed} -o {RESTORED}"),
            ],
            Tool::Zip => [
                format!("zip -qry {options} {packed} {ORIGINAL}"),
                format!("unzip -q {packed} -d {RESTORED}"),
            ],
        };
        [(compress, packed), (restore, RESTORED)].map(|(line, output)| {
            let mut words: Vec<String> = line.split_whitespace().map(Into::into).collect();
            if self.tool == Tool::Huff {
                words[0] = huff.into();
            }
            Invocation {
                words,
                output: output.into(),
                redirected: matches!(self.tool, Tool::Pigz | Tool::Gzip),
            }
        })
    }

    /// Where the copy of the original ends up. zip keeps the directory's own name.
    pub fn copy(&self) -> String {
        if self.tool == Tool::Zip { format!("{RESTORED}/{ORIGINAL}") } else { RESTORED.into() }
    }

    /// The option that names a layout which has no magic number to be recognised by.
    fn layout(&self) -> String {
        let words = self.options.iter().flat_map(|option| option.split('='));
        match words.skip_while(|&word| word != "--format").nth(1) {
            None | Some("huf" | "gzip") => String::new(),
            Some(layout) => format!("--format {layout}"),
        }
    }

    /// The level, if that is the only option.
    pub fn level(&self) -> Option<u32> {
        let [option] = &self.options[..] else { return None };
        option.strip_prefix('-')?.parse().ok()
    }
}

impl FromStr for Contender {
    type Err = String;

    fn from_str(line: &str) -> Result<Self, String> {
        let mut words = line.split_whitespace();
        let tool = Tool::from_str(words.next().unwrap_or_default(), false).map_err(|_| {
            let names: Vec<String> = Tool::value_variants().iter().map(|tool| tool.name()).collect();
            format!("it must start with one of {}", names.join(", "))
        })?;
        Ok(Self { tool, options: words.map(Into::into).collect() })
    }
}

impl fmt::Display for Contender {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.tool.name())?;
        self.options.iter().try_for_each(|option| write!(f, " {option}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lines(contender: &str) -> [String; 2] {
        contender
            .parse::<Contender>()
            .unwrap()
            .invocations("bin/huff", Some(2), "packed")
            .map(|call| call.words.join(" "))
    }

    #[test]
    fn only_a_layout_without_a_magic_number_is_named_when_restoring() {
        assert_eq!(lines("huff -9")[0], "bin/huff compress -T2 -9 original packed");
        assert_eq!(lines("huff --format gzip")[1], "bin/huff decompress -T2 packed restored");
        assert_eq!(lines("huff --format=hbt")[1], "bin/huff decompress -T2 --format hbt packed restored");
    }

    #[test]
    fn an_unknown_tool_is_refused() {
        assert!("xz -9".parse::<Contender>().unwrap_err().ends_with("huff, dd, pigz, gzip, lz4, zstd, zip"));
    }
}
