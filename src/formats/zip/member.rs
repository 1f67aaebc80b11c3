//! One entry: what the central directory says about it, and whether its local header agrees.

use std::io;
use std::ops::Range;

use super::names::{self, Name, Names};
use super::record::{
    DEFLATED, DOS_DIRECTORY, DOS_READ_ONLY, ELSEWHERE, LOCAL_LEN, MACOS, Record, STORED, UNIX,
};
use super::source::Source;
use super::{DIRECTORY, TYPE, WRAP, time};

/// A byte of DEFLATE stands for at most this many.
const MAX_RATIO: u64 = 1032;

pub struct Member {
    pub name: Name,
    pub is_directory: bool,
    /// With its type bits, if it comes from a system that has modes.
    pub mode: Option<u32>,
    pub is_read_only: bool,
    /// Seconds since 1970, and nanoseconds.
    pub modified: (i64, u32),
    /// If it [may have wrapped](Self::size_may_wrap), this is the least that it can be.
    pub size: u64,
    pub flaw: Option<Flaw>,
    pub(super) record: Record,
    /// Its coded contents.
    pub(super) data: Range<u64>,
    /// Where whatever comes next in the file starts.
    pub(super) end: u64,
}

/// What is wrong with where an entry lies, or with its local header.
pub enum Flaw {
    Overlaps,
    NoHeader,
    /// The contents may be sound, and either name may be the right one.
    OtherName(Name),
}

impl Member {
    pub(super) fn new(record: Record, names: &Names) -> Self {
        let (name, attributes, size) = (names.decode(&record), record.attributes, record.size);
        let mode = Some(attributes >> 16).filter(|&mode| [UNIX, MACOS].contains(&record.system) && mode != 0);
        let is_marked = mode.map_or(attributes & DOS_DIRECTORY != 0, |mode| mode & TYPE == DIRECTORY);
        let is_directory = name.had_last_slash || is_marked && size == 0;
        Self {
            name,
            is_directory,
            // Some libraries give a directory the mode of a file, which nobody could enter.
            mode: mode.filter(|mode| !is_directory || mode & 0o100 != 0 || mode & TYPE == DIRECTORY),
            is_read_only: attributes & DOS_READ_ONLY != 0,
            modified: time::read(&record),
            size,
            flaw: None,
            record,
            data: 0..0,
            end: 0,
        }
    }

    /// Reads the local header, which must lie `within` these bytes. Tells whether it is there.
    pub(super) fn read_header(
        &mut self,
        source: &Source,
        within: Range<u64>,
        names: &Names,
    ) -> io::Result<bool> {
        /// Enough for the extra fields of most headers, which spares a second read.
        const USUAL_EXTRA: usize = 64;
        let Record { offset, system, .. } = self.record;
        if !within.contains(&offset) {
            self.flaw = Some(Flaw::Overlaps);
            return Ok(false);
        }
        let mut bytes = source.get(offset, LOCAL_LEN + self.record.name.len() + USUAL_EXTRA)?;
        let Some((local, name_len, extra_len)) = Record::parse_local(&bytes) else {
            self.flaw = Some(Flaw::NoHeader);
            return Ok(false);
        };
        let len = LOCAL_LEN + usize::from(name_len) + usize::from(extra_len);
        if offset + len as u64 > within.end {
            self.flaw = Some(Flaw::Overlaps);
            return Ok(false);
        }
        if bytes.len() < len {
            bytes = source.get(offset, len)?;
        }
        let (name, extra) = bytes[LOCAL_LEN..len].split_at(name_len.into());
        let local = Record { name: name.into(), extra: extra.into(), system, ..local };
        if !names::agree(&self.record, &local) {
            self.flaw = Some(Flaw::OtherName(names.decode(&local)));
        }
        self.data.start = offset + len as u64;
        Ok(true)
    }

    /// Gives it the bytes from its header to `end`. In an archive that `may_wrap`, it takes all it can.
    pub(super) fn end_at(&mut self, end: u64, may_wrap: bool) {
        let Some(spare) = (end - self.data.start).checked_sub(self.record.packed_size) else {
            self.flaw = Some(Flaw::Overlaps);
            return;
        };
        if spare >= WRAP && may_wrap {
            self.restore_wrapped_sizes(spare / WRAP * WRAP);
        }
        self.data.end = self.data.start + self.record.packed_size;
        self.end = end;
    }

    /// For a packed size that has `lost` this much.
    fn restore_wrapped_sizes(&mut self, lost: u64) {
        self.record.packed_size += lost;
        if self.record.method == STORED {
            self.record.size += lost;
        }
        // No writer makes data larger by as much as this share.
        const MAX_GROWTH: u64 = 256;
        let least = self.record.packed_size - self.record.packed_size / MAX_GROWTH;
        self.size += least.saturating_sub(self.size).next_multiple_of(WRAP);
    }

    /// Whether the size has only 32 bits, though the contents could stand for 4 GiB more.
    pub(super) fn size_may_wrap(&self) -> bool {
        let Record { method, size, packed_size, .. } = self.record;
        method == DEFLATED && size < ELSEWHERE && packed_size.saturating_mul(MAX_RATIO) >= size + WRAP
    }
}

impl Flaw {
    /// In words that follow the entry's name.
    pub fn reason(&self) -> String {
        match self {
            Self::Overlaps => "overlaps another entry or the central directory".into(),
            Self::NoHeader => "is damaged: its header is missing".into(),
            Self::OtherName(name) => {
                format!("is damaged: its own header calls it {:?}", String::from_utf8_lossy(&name.bytes))
            }
        }
    }
}
