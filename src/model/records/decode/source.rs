//! Reading the parts of a body: the plan, the pools, the extra bits and the long strings.

use super::super::directory::{self, Entry, Position};
use super::super::layout::STRINGS_PER_BYTE;
use super::super::{Storage, Version};
use crate::bits::Cursor;
use crate::buffer::Buffer;
use crate::error::{Damage, damage};
use crate::kernel::Kernel;
use crate::kernel::records::scan::padded;
use crate::model::{MAX_BLOCK, matches};
use crate::section;

/// Scratch space, reused from block to block.
#[derive(Default)]
pub struct Buffers {
    /// The plan and the two pools.
    shared: [Buffer; 3],
    arena: Buffer,
    string: Buffer,
}

pub struct Source<'a> {
    pub kernel: Kernel,
    pub version: Version,
    pub plan: Cursor<'a>,
    pools: [Cursor<'a>; 2],
    pub extra_bits: &'a [u8],
    pub bits_read: usize,
    strings: Strings<'a>,
    /// All of the plan, of each pool and of the long strings.
    whole: [&'a [u8]; 4],
    /// The long string that was read last.
    string: &'a mut Buffer,
    /// What the plan and each pool take in the body.
    #[cfg(feature = "cli")]
    pub shared_sizes: [usize; 3],
}

/// The strings that have a place of their own.
struct Strings<'a> {
    body: Cursor<'a>,
    /// How many more bytes they may stand for.
    allowance: usize,
    arena: &'a mut Buffer,
}

impl Strings<'_> {
    fn read(&mut self, kernel: Kernel, storage: u8, len: usize, out: &mut Buffer) -> Result<(), Damage> {
        let left = self.allowance.checked_sub(len).filter(|_| len <= 2 * MAX_BLOCK);
        self.allowance = left.ok_or_else(|| damage!("a string of {len} bytes is too long for its block"))?;
        if storage == Storage::Sections as u8 {
            section::decode_string(kernel, &mut self.body, out.reuse(len))
        } else if storage == Storage::Matches as u8 && len <= MAX_BLOCK {
            let size = self.body.size("a string's coded size", self.body.rest().len())?;
            matches::decode_current(kernel, Cursor::new(self.body.take(size)?), len, self.arena, out)
        } else {
            Err(damage!("a string of {len} bytes cannot have storage {storage}"))
        }
    }
}

impl<'a> Source<'a> {
    /// Checks the `body` of a block of `len` bytes as far as its version allows, and decodes what all columns share.
    pub fn new(
        kernel: Kernel,
        version: Version,
        body: &'a [u8],
        len: usize,
        buffers: &'a mut Buffers,
    ) -> Result<Self, Damage> {
        let Buffers { shared, arena, string } = buffers;
        let body = if version == Version::Current { checked(body)? } else { body };
        let mut strings = Strings { body: Cursor::new(body), allowance: STRINGS_PER_BYTE * len, arena };
        let mut shared_sizes = [0; 3];
        for (out, size) in shared.iter_mut().zip(&mut shared_sizes) {
            let unread = strings.body.rest().len();
            out.clear();
            if let len @ 1.. = strings.body.size("a string's length", strings.allowance)? {
                let storage = strings.body.byte()?;
                strings.read(kernel, storage, len, out)?;
            }
            *size = unread - strings.body.rest().len();
        }
        let size = strings.body.size("the size of the extra bits", len)?;
        let extra_bits = strings.body.take(size)?;
        let [plan, classes, text] = shared.each_ref().map(|string| &string[..]);
        Ok(Self {
            kernel,
            version,
            plan: Cursor::new(plan),
            pools: [Cursor::new(classes), Cursor::new(text)],
            extra_bits,
            bits_read: 0,
            whole: [plan, classes, text, strings.body.rest()],
            strings,
            string,
            #[cfg(feature = "cli")]
            shared_sizes,
        })
    }

    /// Reads the directory of a block with this many `columns`. It stands before the first long string.
    pub fn directory(&mut self, columns: usize) -> Result<Vec<Entry>, Damage> {
        if self.version == Version::Released {
            return Ok(Vec::new());
        }
        let end = Entry { column: columns.saturating_sub(1), start: self.end() };
        let entries = directory::read(&mut self.strings.body, end)?;
        self.whole[3] = self.strings.body.rest();
        if entries.last().is_some_and(|last| last.start.strings > self.end().strings) {
            return Err(damage!("the directory points past the end"));
        }
        Ok(entries)
    }

    pub fn end(&self) -> Position {
        let [plan, class_pool, text_pool, strings] = self.whole.map(<[u8]>::len);
        Position { plan, class_pool, text_pool, extra_bits: 8 * self.extra_bits.len(), strings }
    }

    pub fn position(&self) -> Position {
        let end = self.end();
        Position {
            plan: end.plan - self.plan.rest().len(),
            class_pool: end.class_pool - self.pools[0].rest().len(),
            text_pool: end.text_pool - self.pools[1].rest().len(),
            extra_bits: self.bits_read,
            strings: end.strings - self.strings.body.rest().len(),
        }
    }

    /// Goes to a `position` that this source or its directory gave.
    pub fn seek(&mut self, position: Position) {
        let [plan, classes, text, strings] = self.whole;
        self.plan = Cursor::new(&plan[position.plan..]);
        self.pools = [Cursor::new(&classes[position.class_pool..]), Cursor::new(&text[position.text_pool..])];
        self.bits_read = position.extra_bits;
        self.strings.body = Cursor::new(&strings[position.strings..]);
    }

    /// Runs `read` without counting its strings against the block's limit, since they may be read again.
    pub fn uncounted<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        let allowance = self.strings.allowance;
        let result = read(self);
        self.strings.allowance = allowance;
        result
    }

    pub fn string(&mut self, len: usize) -> Result<&[u8], Damage> {
        if len == 0 {
            return Ok(&[]);
        }
        let storage = self.plan.byte()?;
        match self.pools.get_mut(usize::from(storage)) {
            Some(pool) => pool.take(len),
            None => self.strings.read(self.kernel, storage, len, self.string).map(|()| &self.string[..]),
        }
    }

    pub fn sized_string(&mut self) -> Result<&[u8], Damage> {
        let len = self.plan.size("a string's length", 2 * MAX_BLOCK)?;
        self.string(len)
    }

    /// Checks that everything has been read.
    pub fn finish(&self) -> Result<(), Damage> {
        let [last_byte] = padded(self.extra_bits, self.bits_read / 8);
        let unread_bits = last_byte << (self.bits_read % 8);
        if self.bits_read.div_ceil(8) != self.extra_bits.len() || unread_bits != 0 {
            return Err(damage!("extra bits are left over"));
        }
        let [classes, text] = &self.pools;
        [&self.plan, classes, text, &self.strings.body].into_iter().try_for_each(|part| part.clone().finish())
    }
}

/// What follows the checksum at the start of `body`, if it matches.
fn checked(body: &[u8]) -> Result<&[u8], Damage> {
    let (&due, rest) = body.split_first_chunk().ok_or_else(|| damage!("the body has no checksum"))?;
    let (due, found) = (u32::from_le_bytes(due), crc32fast::hash(rest));
    if due == found { Ok(rest) } else { Err(damage!("the body's checksum is {found:08x}, not {due:08x}")) }
}
