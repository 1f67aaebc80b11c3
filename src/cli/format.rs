//! The formats that `huff` writes and reads, and how a file in each is recognised.

use std::fmt;

use anyhow::{Result, bail};
use clap::ValueEnum;

use super::input::Input;
use super::magic::Magic;

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// Checksummed blocks, for files and directories
    Huf,
    /// Huffman coding that any gzip can open
    Gzip,
}

impl Format {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Huf => "huf",
            Self::Gzip => "gz",
        }
    }

    /// Whether `file` looks like this format.
    pub fn fits(self, file: &mut Input) -> Result<bool> {
        Ok(match self {
            Self::Huf => matches!(file.magic()?, Magic::Huf { .. }),
            Self::Gzip => file.magic()? == Magic::Gzip,
        })
    }

    /// The format to read `input` in: the one that was `stated`, or else the one that it shows.
    pub fn of(input: &mut Input, stated: Option<Self>) -> Result<Self> {
        if let Some(format) = stated {
            return Ok(format);
        }
        match input.magic()? {
            Magic::Gzip => Ok(Self::Gzip),
            Magic::Foreign { format, program } => {
                bail!("{}: not in .huf format, but {format}; try {program}", input.name)
            }
            // The reader of frames knows best whether these bytes are foreign or too few.
            Magic::Huf { .. } | Magic::Unknown => Ok(Self::Huf),
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.to_possible_value().expect("no format is hidden").get_name())
    }
}
