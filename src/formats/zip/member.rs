//! What the central directory says about one entry.

use std::ops::Range;

use chrono::{Local, NaiveDate, TimeZone};
use rawzip::time::ZipDateTimeKind;
use rawzip::{CompressionMethod, CreatorSystem, ZipArchiveEntryWayfinder, ZipFileHeaderRecord};

use super::{DIRECTORY, TYPE, names};

const DOS_READ_ONLY: u32 = 0x01;
const DOS_DIRECTORY: u32 = 0x10;

pub struct Member {
    /// Without a slash at its end. It may be anything at all.
    pub name: Vec<u8>,
    pub is_directory: bool,
    /// With its type bits, if it comes from a system that has modes.
    pub mode: Option<u32>,
    pub is_read_only: bool,
    /// Seconds since 1970, and nanoseconds.
    pub modified: (i64, u32),
    pub size: u64,
    pub(super) crc: u32,
    pub(super) method: CompressionMethod,
    is_encrypted: bool,
    pub(super) wayfinder: ZipArchiveEntryWayfinder,
    /// From its local header to whatever comes next in the file.
    pub(super) room: Range<u64>,
}

impl Member {
    pub(super) fn new(record: &ZipFileHeaderRecord) -> Self {
        let (mut name, attributes, size) =
            (names::decode(record), record.external_attributes(), record.uncompressed_size_hint());
        let has_modes =
            [CreatorSystem::UNIX, CreatorSystem::MACOS].contains(&record.version_made_by().creator_system());
        let mode = Some(attributes >> 16).filter(|&mode| has_modes && mode != 0);
        let is_marked = mode.map_or(attributes & DOS_DIRECTORY != 0, |mode| mode & TYPE == DIRECTORY);
        let is_directory = name.pop_if(|last| *last == b'/').is_some() || is_marked && size == 0;
        Self {
            name,
            is_directory,
            // Some libraries give a directory the mode of a file, which nobody could enter.
            mode: mode.filter(|mode| !is_directory || mode & 0o100 != 0 || mode & TYPE == DIRECTORY),
            is_read_only: attributes & DOS_READ_ONLY != 0,
            modified: instant(record.last_modified()),
            size,
            crc: record.crc32(),
            method: record.compression_method(),
            is_encrypted: record.flags().is_encrypted(),
            wayfinder: record.wayfinder(),
            room: record.local_header_offset()..0,
        }
    }

    /// Why its contents cannot be read, in words that follow its name.
    pub fn obstacle(&self) -> Option<String> {
        if self.is_encrypted {
            return Some("is encrypted, and huff does not decrypt; try unzip or 7z".into());
        }
        if [CompressionMethod::STORE, CompressionMethod::DEFLATE].contains(&self.method) {
            return None;
        }
        let name = self.method.name().map(|name| format!(" ({})", name.to_lowercase())).unwrap_or_default();
        Some(format!(
            "uses method {}{name}, and huff reads only stored and deflated ones; try 7z",
            self.method.as_u16()
        ))
    }
}

/// A time without a zone is taken to be local, as it was for its writer.
fn instant(time: ZipDateTimeKind) -> (i64, u32) {
    if let ZipDateTimeKind::Utc(time) = time {
        return (time.to_unix(), time.nanosecond());
    }
    let on_the_clock = NaiveDate::from_ymd_opt(time.year().into(), time.month().into(), time.day().into())
        .and_then(|day| day.and_hms_opt(time.hour().into(), time.minute().into(), time.second().into()))
        .unwrap_or_default();
    // An hour that the clocks skipped has no offset of its own.
    let offset = Local.offset_from_local_datetime(&on_the_clock).earliest();
    let offset = offset.unwrap_or_else(|| Local.offset_from_utc_datetime(&on_the_clock));
    (on_the_clock.and_utc().timestamp() - i64::from(offset.local_minus_utc()), 0)
}
