//! The name of an entry, from whichever encoding and separator its writer used.

mod agree;
mod encoding;
mod guess;

pub use agree::agree;
pub use encoding::{NameEncoding, UnknownEncoding};

use super::record::{IS_UTF8, Record, UNIX};
use super::time::UNIX_TIME;

/// Info-ZIP's extra field, with the name in UTF-8.
const UNICODE_PATH: u16 = 0x7075;

#[derive(Default)]
pub struct Name {
    /// With slashes between its parts and none at either end. It is UTF-8, unless it comes from a Unix
    /// file system that had other bytes, and it may be anything at all.
    pub bytes: Vec<u8>,
    pub had_last_slash: bool,
    /// Whether a slash or a drive has been dropped from its start.
    pub was_absolute: bool,
    /// The encoding that was stated for it, if it is not valid in that.
    pub misfit: Option<NameEncoding>,
}

/// How the names of one archive are read.
pub struct Names {
    encoding: NameEncoding,
    is_stated: bool,
}

impl Names {
    pub fn of(records: &[Record], stated: Option<NameEncoding>) -> Self {
        let is_legacy = |record: &&Record| {
            in_unicode(record).is_none()
                && !is_from_unix_disk(record)
                && str::from_utf8(&record.name).is_err()
        };
        let guess =
            || guess::guess(&Vec::from_iter(records.iter().filter(is_legacy).map(|record| &record.name[..])));
        Self { encoding: stated.unwrap_or_else(guess), is_stated: stated.is_some() }
    }

    /// The encoding, if it is a guess, and is not the format's own.
    pub fn guess(&self) -> Option<NameEncoding> {
        Some(self.encoding).filter(|&encoding| !self.is_stated && encoding != NameEncoding::CP437)
    }

    pub fn decode(&self, record: &Record) -> Name {
        let (mut bytes, misfit) = match self.text(record) {
            Some(bytes) => (bytes, None),
            None => (record.name.clone(), Some(self.encoding)),
        };
        let mut start = 0;
        if !is_from_unix_disk(record) {
            bytes.iter_mut().filter(|byte| **byte == b'\\').for_each(|byte| *byte = b'/');
            if let [b'A'..=b'Z' | b'a'..=b'z', b':', b'/', ..] = bytes[..] {
                start = "C:".len();
            }
        }
        start += bytes[start..].iter().take_while(|&&byte| byte == b'/').count();
        let had_last_slash = bytes.ends_with(b"/");
        bytes.drain(..start);
        bytes.pop_if(|last| *last == b'/');
        Name { was_absolute: start > 0 && !bytes.is_empty(), bytes, had_last_slash, misfit }
    }

    fn text(&self, record: &Record) -> Option<Vec<u8>> {
        let raw = &record.name[..];
        if let Some(name) = in_unicode(record) {
            return Some(name.to_vec());
        }
        // macOS and others write UTF-8 without saying so. Little else is valid UTF-8 by chance, but
        // among many names in another encoding, some are.
        let is_utf8 = str::from_utf8(raw).is_ok();
        let is_like_the_others = self.guess().is_some() && record.system != UNIX;
        if !self.is_stated && (is_from_unix_disk(record) || is_utf8 && !is_like_the_others) {
            return Some(raw.to_vec());
        }
        self.encoding.decode(raw).map(String::into_bytes).or_else(|| is_utf8.then(|| raw.to_vec()))
    }
}

/// Libraries say "Unix" of any name that they are given. Tools that read a Unix disk add its time.
fn is_from_unix_disk(record: &Record) -> bool {
    record.system == UNIX && record.field(UNIX_TIME).is_some()
}

/// The name that `record` says is in UTF-8, if there is one.
fn in_unicode(record: &Record) -> Option<&[u8]> {
    unicode_path(record).or((record.flags & IS_UTF8 != 0).then_some(&record.name))
}

fn unicode_path(record: &Record) -> Option<&[u8]> {
    // Version 1, then the checksum of the name that it stands for, in case a tool has changed only that.
    let after_version = record.field(UNICODE_PATH)?.strip_prefix(&[1])?;
    after_version.strip_prefix(&crc32fast::hash(&record.name).to_le_bytes()).filter(|name| !name.is_empty())
}
