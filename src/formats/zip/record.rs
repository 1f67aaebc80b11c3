//! What is said about an entry: in the local header before its contents, in the descriptor after them,
//! and in the central directory.

use std::io::{self, Read};

use super::invalid;

pub const LOCAL: [u8; 4] = *b"PK\x03\x04";
pub const CENTRAL: [u8; 4] = *b"PK\x01\x02";
const DESCRIPTOR: [u8; 4] = *b"PK\x07\x08";
/// The sizes of the two headers without their names, extra fields and comments.
pub const LOCAL_LEN: usize = 30;
const CENTRAL_LEN: usize = 46;

// The flags.
pub const IS_ENCRYPTED: u16 = 1;
pub const LZMA_HAS_END_MARK: u16 = 1 << 1;
pub const HAS_DESCRIPTOR: u16 = 1 << 3;
pub const IS_UTF8: u16 = 1 << 11;
pub const DIRECTORY_IS_ENCRYPTED: u16 = 1 << 13;

// The methods that are written.
pub const STORED: u16 = 0;
pub const DEFLATED: u16 = 8;

// The systems that have modes.
pub const UNIX: u8 = 3;
pub const MACOS: u8 = 19;
// The attributes of MS-DOS.
pub const DOS_READ_ONLY: u32 = 0x01;
pub const DOS_DIRECTORY: u32 = 0x10;

// The versions of the format that a reader needs.
pub const PLAIN_VERSION: u16 = 20;
pub const ZIP64_VERSION: u16 = 45;
/// The extra field that holds numbers of 64 bits.
const ZIP64: u16 = 1;
/// In a field of 32 bits, this says that the number is elsewhere.
pub const ELSEWHERE: u64 = u32::MAX as u64;

/// A central header. A local one has all from `needed_version` to `extra`.
#[derive(Clone, Default)]
pub struct Record {
    pub needed_version: u16,
    pub flags: u16,
    pub method: u16,
    /// The date above the time, as MS-DOS packs them.
    pub dos_time: u32,
    pub crc: u32,
    pub packed_size: u64,
    pub size: u64,
    pub name: Vec<u8>,
    /// All extra fields but that of Zip64.
    pub extra: Vec<u8>,
    pub writer_version: u8,
    pub system: u8,
    pub internal_attributes: u16,
    pub attributes: u32,
    /// Of the local header.
    pub offset: u64,
    pub comment: Vec<u8>,
    /// Whether any number came from Zip64's field, so that its writer let none wrap.
    pub is_wide: bool,
}

impl Record {
    /// Reads a central header, or returns `None` if something else comes next.
    pub fn read_central(input: &mut impl Read) -> io::Result<Option<Self>> {
        let mut fixed = Vec::with_capacity(CENTRAL_LEN);
        input.take(CENTRAL_LEN as u64).read_to_end(&mut fixed)?;
        let Some(fields) = fixed.strip_prefix(&CENTRAL) else { return Ok(None) };
        let mut fields = Fields(fields);
        let [writer_version, system] = fields.take();
        let (mut record, name_len, extra_len) = Self::parse_shared(&mut fields);
        let (comment_len, _disk) = (fields.u16(), fields.u16());
        (record.writer_version, record.system) = (writer_version, system);
        (record.internal_attributes, record.attributes) = (fields.u16(), fields.u32());
        record.offset = fields.u32().into();

        let mut read = |len: u16| {
            let mut bytes = vec![0; len.into()];
            input.read_exact(&mut bytes).map(|()| bytes)
        };
        (record.name, record.extra, record.comment) = (read(name_len)?, read(extra_len)?, read(comment_len)?);
        record.widen();
        Ok(Some(record).filter(|_| fixed.len() == CENTRAL_LEN))
    }

    /// Parses the start of a local header. Returns also the lengths of its name and its extra fields.
    pub fn parse_local(bytes: &[u8]) -> Option<(Self, u16, u16)> {
        Some(Self::parse_shared(&mut Fields(bytes.get(..LOCAL_LEN)?.strip_prefix(&LOCAL)?)))
    }

    fn parse_shared(fields: &mut Fields) -> (Self, u16, u16) {
        let record = Self {
            needed_version: fields.u16(),
            flags: fields.u16(),
            method: fields.u16(),
            dos_time: fields.u32(),
            crc: fields.u32(),
            packed_size: fields.u32().into(),
            size: fields.u32().into(),
            ..Self::default()
        };
        (record, fields.u16(), fields.u16())
    }

    /// Takes the numbers out of Zip64's field, which has those that are [`ELSEWHERE`].
    fn widen(&mut self) {
        let Some(wide) = self.field(ZIP64) else { return };
        let mut wide = wide.as_chunks().0.iter().copied().map(u64::from_le_bytes);
        let mut numbers = [self.size, self.packed_size, self.offset];
        for number in numbers.iter_mut().filter(|number| **number == ELSEWHERE) {
            *number = wide.next().unwrap_or(ELSEWHERE);
        }
        [self.size, self.packed_size, self.offset] = numbers;
        self.is_wide = true;
        let mut others = Vec::new();
        self.fields().filter(|&(id, _)| id != ZIP64).for_each(|(id, data)| put_field(&mut others, id, data));
        self.extra = others;
    }

    /// The data of the extra field `id`.
    pub fn field(&self, id: u16) -> Option<&[u8]> {
        self.fields().find(|&(found, _)| found == id).map(|(_, data)| data)
    }

    fn fields(&self) -> impl Iterator<Item = (u16, &[u8])> {
        let mut rest = &self.extra[..];
        std::iter::from_fn(move || {
            let (header, after) = rest.split_at_checked(4)?;
            let mut header = Fields(header);
            let id = header.u16();
            let (data, after) = after.split_at_checked(header.u16().into())?;
            rest = after;
            Some((id, data))
        })
    }

    /// Appends the local header. If the record `is_wide`, so are its sizes, here and in its descriptor.
    pub fn put_local(&self, out: &mut Vec<u8>) -> io::Result<()> {
        let sizes = [self.size, self.packed_size];
        let extra = self.extra_with(if self.is_wide { &sizes } else { &[] });
        out.extend(LOCAL);
        self.put_shared(out, if self.is_wide { [ELSEWHERE; 2] } else { sizes }, &extra)?;
        out.extend([&self.name[..], &extra].concat());
        Ok(())
    }

    pub fn put_descriptor(&self, out: &mut Vec<u8>) {
        out.extend(DESCRIPTOR);
        out.extend(self.crc.to_le_bytes());
        for size in [self.packed_size, self.size] {
            out.extend(&size.to_le_bytes()[..if self.is_wide { 8 } else { 4 }]);
        }
    }

    /// Appends the central header, with Zip64's field for the numbers that need it.
    pub fn put_central(&self, out: &mut Vec<u8>) -> io::Result<()> {
        let numbers = [self.size, self.packed_size, self.offset];
        let extra =
            self.extra_with(&Vec::from_iter(numbers.into_iter().filter(|&number| number >= ELSEWHERE)));
        let [size, packed_size, offset] = numbers.map(|number| number.min(ELSEWHERE));
        out.extend(CENTRAL);
        out.extend([self.writer_version, self.system]);
        self.put_shared(out, [size, packed_size], &extra)?;
        let disk = 0;
        out.extend(
            [length(&self.comment)?, disk, self.internal_attributes].map(u16::to_le_bytes).as_flattened(),
        );
        out.extend([self.attributes, offset as u32].map(u32::to_le_bytes).as_flattened());
        out.extend([&self.name[..], &extra, &self.comment].concat());
        Ok(())
    }

    fn put_shared(&self, out: &mut Vec<u8>, [size, packed_size]: [u64; 2], extra: &[u8]) -> io::Result<()> {
        let has_zip64 = self.is_wide || extra.len() > self.extra.len();
        let version = self.needed_version.max(if has_zip64 { ZIP64_VERSION } else { 0 });
        out.extend([version, self.flags, self.method].map(u16::to_le_bytes).as_flattened());
        out.extend(
            [self.dos_time, self.crc, packed_size as u32, size as u32].map(u32::to_le_bytes).as_flattened(),
        );
        out.extend([length(&self.name)?, length(extra)?].map(u16::to_le_bytes).as_flattened());
        Ok(())
    }

    /// The extra fields, after one of Zip64 if there are any `wide` numbers.
    fn extra_with(&self, wide: &[u64]) -> Vec<u8> {
        let mut extra = Vec::new();
        if !wide.is_empty() {
            put_field(
                &mut extra,
                ZIP64,
                &Vec::from_iter(wide.iter().flat_map(|number| number.to_le_bytes())),
            );
        }
        extra.extend(&self.extra);
        extra
    }
}

pub fn put_field(extra: &mut Vec<u8>, id: u16, data: &[u8]) {
    extra.extend([id, data.len() as u16].map(u16::to_le_bytes).as_flattened());
    extra.extend(data);
}

pub fn length(bytes: &[u8]) -> io::Result<u16> {
    bytes.len().try_into().map_err(|_| invalid("a .zip holds no name or field of over 65535 bytes"))
}

/// Little-endian numbers in turn. Past the end they are 0, so check the length first.
pub struct Fields<'a>(pub &'a [u8]);

impl Fields<'_> {
    pub fn take<const N: usize>(&mut self) -> [u8; N] {
        let (&bytes, rest) = self.0.split_first_chunk().unwrap_or((&[0; N], &[]));
        self.0 = rest;
        bytes
    }

    pub fn u16(&mut self) -> u16 {
        u16::from_le_bytes(self.take())
    }

    pub fn u32(&mut self) -> u32 {
        u32::from_le_bytes(self.take())
    }

    pub fn u64(&mut self) -> u64 {
        u64::from_le_bytes(self.take())
    }
}
