//! The last records of a `.zip`, which say where its central directory is.

use std::io;
use std::ops::Range;

use super::record::{ELSEWHERE, Fields, ZIP64_VERSION, length};
use super::source::Source;

const END: [u8; 4] = *b"PK\x05\x06";
const END_64: [u8; 4] = *b"PK\x06\x06";
const POINTER: [u8; 4] = *b"PK\x06\x07";
/// The sizes of the end without its comment, of Zip64's end, and of the pointer to that.
const END_LEN: usize = 22;
const END_64_LEN: usize = 56;
const POINTER_LEN: usize = 20;
/// What the size in Zip64's end does not count: the signature and itself.
const UNCOUNTED: usize = 12;
/// Zip64's end asks for this version when it describes an encrypted directory.
const ENCRYPTION_VERSION: u16 = 62;
/// A comment may hold what looks like an end. So many of those are passed over.
const FALSE_ENDS: usize = 8;

/// What may be the end.
pub struct End {
    /// Where the first of the last records starts.
    pub start: u64,
    pub comment: Range<u64>,
    pub is_split: bool,
    pub may_be_encrypted: bool,
    /// What it says of the central directory.
    pub count: u64,
    pub size: u64,
    pub offset: u64,
}

impl End {
    /// The last first, but before all others those that end where the file does.
    pub fn candidates(source: &Source) -> io::Result<Vec<Self>> {
        // Behind the longest comment there may be a signature, or padding from a tape or from `bsdtar`.
        let reach = 2 * (END_LEN + usize::from(u16::MAX));
        let from = source.len.saturating_sub(reach as u64);
        let tail = source.get(from, reach)?;
        let parse = |at: usize| Some(Self::parse(tail.get(at..at + END_LEN)?, from + at as u64));
        let mut ends: Vec<_> = memchr::memmem::rfind_iter(&tail, &END).filter_map(parse).collect();
        ends.retain(|end| end.comment.end <= source.len);
        ends.sort_by_key(|end| end.comment.end != source.len);
        ends.into_iter().take(FALSE_ENDS).map(|end| end.widen(source)).collect()
    }

    fn parse(bytes: &[u8], start: u64) -> Self {
        let mut fields = Fields(&bytes[END.len()..]);
        let [disk, _first_disk, _count_on_disk, count] = [(); 4].map(|()| fields.u16());
        let (size, offset, after) = (fields.u32().into(), fields.u32().into(), start + END_LEN as u64);
        let comment = after..after + u64::from(fields.u16());
        let is_split = ![0, u16::MAX].contains(&disk);
        Self { start, comment, is_split, may_be_encrypted: false, count: count.into(), size, offset }
    }

    /// Takes the numbers from Zip64's end, if there is one.
    fn widen(self, source: &Source) -> io::Result<Self> {
        let Some(usual) = self.start.checked_sub((END_64_LEN + POINTER_LEN) as u64) else { return Ok(self) };
        let pointer = source.get(usual + END_64_LEN as u64, POINTER_LEN)?;
        let Some(mut pointer) = pointer.strip_prefix(&POINTER).map(Fields) else { return Ok(self) };
        let (_disk, stated) = (pointer.u32(), pointer.u64());
        // A stub in front makes the pointer wrong, and a longer record lies before its usual place.
        for start in [usual, stated.min(usual)] {
            let bytes = source.get(start, END_64_LEN)?;
            let Some(mut fields) = bytes.strip_prefix(&END_64).map(Fields) else { continue };
            let (_len, _writer_version, needed_version) = (fields.u64(), fields.u16(), fields.u16());
            let (disk, _first_disk) = (fields.u32(), fields.u32());
            let [_count_on_disk, count, size, offset] = [(); 4].map(|()| fields.u64());
            let (is_split, may_be_encrypted) = (disk != 0, needed_version & 0xFF >= ENCRYPTION_VERSION);
            return Ok(Self { start, is_split, may_be_encrypted, count, size, offset, ..self });
        }
        Ok(self)
    }
}

/// Appends the last records for `count` central headers, which lie at `directory`.
pub fn put(out: &mut Vec<u8>, count: u64, directory: Range<u64>, comment: &[u8]) -> io::Result<()> {
    let size = directory.end - directory.start;
    if count >= u16::MAX.into() || size.max(directory.start) >= ELSEWHERE {
        out.extend(END_64);
        out.extend(((END_64_LEN - UNCOUNTED) as u64).to_le_bytes());
        out.extend([ZIP64_VERSION; 2].map(u16::to_le_bytes).as_flattened());
        let disks = 0;
        out.extend([disks, count, count, size, directory.start].map(u64::to_le_bytes).as_flattened());
        let (disk, disk_count) = (0_u32.to_le_bytes(), 1_u32.to_le_bytes());
        out.extend([&POINTER[..], &disk, &directory.end.to_le_bytes(), &disk_count].concat());
    }
    let count = u16::try_from(count).unwrap_or(u16::MAX);
    out.extend(END);
    out.extend([0, 0, count, count].map(u16::to_le_bytes).as_flattened());
    out.extend(
        [size, directory.start].map(|number| (number.min(ELSEWHERE) as u32).to_le_bytes()).as_flattened(),
    );
    out.extend(length(comment)?.to_le_bytes());
    out.extend(comment);
    Ok(())
}
