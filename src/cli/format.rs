//! The formats that `huff` writes and reads: how a file in each is recognised, and how it is named.

use std::fmt;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use clap::ValueEnum;

use super::files::input::Input;
use super::files::magic::Magic;
use super::message::{Name, SALVAGE};
use crate::error::Error;
use crate::formats::any::Codec;
use crate::formats::course::{self, Layout};
use crate::frame;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Huf,
    Gzip,
    Zip,
    /// zstd, xz or bzip2, which are recognised and read, but never named or written.
    Foreign(Codec),
    Course(Layout),
}

impl Format {
    /// Those that have a magic number.
    const RECOGNISED: [Self; 6] = [
        Self::Huf,
        Self::Gzip,
        Self::Zip,
        Self::Foreign(Codec::Zstd),
        Self::Foreign(Codec::Xz),
        Self::Foreign(Codec::Bzip2),
    ];

    /// The format that the suffix of `path` promises.
    pub fn of_suffix(path: &Path) -> Option<Self> {
        Self::RECOGNISED.into_iter().find(|format| has_suffix(path, format.extension()))
    }

    pub fn extension(self) -> &'static str {
        match self {
            Self::Huf => "huf",
            Self::Gzip => "gz",
            Self::Zip => "zip",
            Self::Foreign(codec) => codec.extension(),
            Self::Course(Layout::Postorder | Layout::PostorderText) => "postorder",
            Self::Course(Layout::Hbt) => "hbt",
        }
    }

    /// Whether `file` looks like this format.
    pub fn fits(self, file: &mut Input) -> Result<bool> {
        Ok(match self {
            Self::Huf => matches!(file.magic()?, Magic::Huf { .. }),
            Self::Gzip => file.magic()? == Magic::Gzip,
            Self::Foreign(codec) => file.magic()? == Magic::Foreign(codec),
            // Documents and programs are zips too, and `*.docx` must not cost the second of them.
            Self::Zip => {
                let has_other_suffix =
                    file.path.as_ref().is_some_and(|path| path.extension().is_some()) && !self.names(file);
                file.magic()? == Magic::Zip && !has_other_suffix
            }
            Self::Course(_) => guess(file)?.is_some_and(|guess| guess.extension() == self.extension()),
        })
    }

    /// Whether `file` has this format's suffix.
    fn names(self, file: &Input) -> bool {
        file.path.as_ref().is_some_and(|path| has_suffix(path, self.extension()))
    }

    /// Whether `input` is not compressed, as far as can be seen. A layout that was `stated` fits anything.
    pub fn is_other(input: &mut Input, stated: Option<Self>) -> Result<bool> {
        let is_known = !matches!(input.magic()?, Magic::Zip | Magic::Unknown) || Self::Zip.fits(input)?;
        Ok(!is_known && !matches!(stated, Some(Self::Course(_))))
    }

    /// Whether nothing says that `input` is in another format than `.huf`.
    pub fn may_be_huf(input: &mut Input) -> Result<bool> {
        Ok(match input.magic()? {
            Magic::Huf { .. } => true,
            Magic::Unknown => Self::Huf.names(input) || !input.ends_as_zip(),
            _ => false,
        })
    }

    /// The format to read `input` in: the one that was `stated`, or else the one that it shows.
    pub fn of(input: &mut Input, stated: Option<Self>) -> Result<Self> {
        if let Some(format) = stated {
            return Ok(format);
        }
        match input.magic()? {
            Magic::Huf { .. } => Ok(Self::Huf),
            Magic::Gzip => Ok(Self::Gzip),
            Magic::Zip => Ok(Self::Zip),
            Magic::Foreign(codec) => Ok(Self::Foreign(codec)),
            Magic::Unreadable { format, program } => {
                bail!("{}: not in .huf format, but {format}; try {program}", input.name)
            }
            Magic::Unknown => match guess(input)? {
                Some(format) => bail!("{}: not in .huf format; its sizes fit --format {format}", input.name),
                // The reader of frames says how few bytes there are.
                None if frame::MAGIC.starts_with(input.peek(frame::MAGIC.len())?) => Ok(Self::Huf),
                None if Self::Huf.names(input) => {
                    bail!("{}: {}; if its start is damaged, {SALVAGE}", input.name, Error::NotHuf)
                }
                None if input.ends_as_zip() => Ok(Self::Zip),
                None => Err(input.blame(Error::NotHuf)),
            },
        }
    }
}

/// Keeps `huff decompress *.huf` on two files from destroying the second.
pub fn objection_to_restoring(file: &mut Input, format: Option<Format>) -> Result<Option<String>> {
    let streams = Format::RECOGNISED.into_iter().filter(|&format| format != Format::Zip);
    for format in streams.chain(format) {
        if format.fits(file)? {
            return Ok(Some("is a compressed file".into()));
        }
    }
    Ok(None)
}

/// The course layout whose sizes fit `file`. A pipe has no size for them to fit.
fn guess(file: &mut Input) -> Result<Option<Format>> {
    let Some(size) = file.size() else { return Ok(None) };
    Ok(course::guess(file.peek(1024)?, size).map(Format::Course))
}

/// `a.txt` becomes `a.txt.huf`, and `dir/` becomes `dir.huf`.
pub fn with_suffix(path: &Path, extension: &str) -> Result<PathBuf> {
    let Some(name) = path.file_name() else {
        bail!("{}: has no name to add .{extension} to; name the output", Name::of(path));
    };
    Ok(path.with_file_name([name, extension.as_ref()].join(".".as_ref())))
}

/// `a.txt.huf` becomes `a.txt`, and `a.tgz` becomes `a.tar`. The suffix may be in capitals.
pub fn without_suffix(path: &Path, extension: &str) -> Result<PathBuf> {
    match suffix_left(path, extension) {
        Some(left) => Ok(path.with_extension(left)),
        None => bail!("{}: does not end in .{extension}; name the output, or use -c", Name::of(path)),
    }
}

/// Whether [`without_suffix`] would work. Its error may take a backtrace, which is slower than a small file.
pub fn has_suffix(path: &Path, extension: &str) -> bool {
    suffix_left(path, extension).is_some()
}

fn suffix_left(path: &Path, extension: &str) -> Option<&'static str> {
    let short_for_tar: &[&str] = match extension {
        "gz" => &["tgz"],
        "zst" => &["tzst"],
        "xz" => &["txz"],
        "bz2" => &["tbz2", "tbz"],
        _ => &[],
    };
    match path.extension()? {
        found if found.eq_ignore_ascii_case(extension) => Some(""),
        found if short_for_tar.iter().any(|short| found.eq_ignore_ascii_case(short)) => Some("tar"),
        _ => None,
    }
}

impl ValueEnum for Format {
    fn value_variants<'a>() -> &'a [Self] {
        use Layout::{Hbt, Postorder, PostorderText};
        &[
            Self::Huf,
            Self::Gzip,
            Self::Zip,
            Self::Course(Postorder),
            Self::Course(PostorderText),
            Self::Course(Hbt),
        ]
    }

    fn to_possible_value(&self) -> Option<clap::builder::PossibleValue> {
        let (name, help) = match self {
            Self::Huf => ("huf", "Checksummed blocks, for files and directories"),
            Self::Gzip => {
                ("gzip", "For any gzip to open; the default level is 6, and -1 is Huffman coding only")
            }
            Self::Zip => ("zip", "For any unzip to open, with files and directories; the default level is 6"),
            Self::Foreign(_) => return None,
            Self::Course(Layout::Postorder) => ("postorder", "Purdue ECE 264; no magic number, no checksum"),
            Self::Course(Layout::PostorderText) => ("postorder-text", "The same, with the tree as text"),
            Self::Course(Layout::Hbt) => ("hbt", "Purdue ECE 368; no magic number, no checksum"),
        };
        Some(clap::builder::PossibleValue::new(name).help(help))
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Foreign(codec) => codec.fmt(f),
            _ => f.pad(self.to_possible_value().expect("all others can be named").get_name()),
        }
    }
}
