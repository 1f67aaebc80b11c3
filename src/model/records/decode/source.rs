//! Reading the parts of a block: the plan, the pools, the open bits and the long strings.

use super::super::classes::{lowest, open_bits};
use super::super::guess::{Guess, Key, Mode};
use super::super::layout::STRINGS_PER_BYTE;
use super::super::list::List;
use super::super::{Home, hot};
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
    pub plan: Cursor<'a>,
    pools: [Cursor<'a>; 2],
    bits: &'a [u8],
    bits_read: usize,
    strings: Strings<'a>,
    string: &'a mut Buffer,
    /// What a byte of the plan and of each pool takes in the body, on average.
    prices: [f32; 3],
}

/// The strings that have a place of their own.
struct Strings<'a> {
    kernel: Kernel,
    body: Cursor<'a>,
    /// How many more bytes they may stand for.
    allowance: usize,
    arena: &'a mut Buffer,
}

impl Strings<'_> {
    fn read(&mut self, home: u8, len: usize, out: &mut Buffer) -> Result<(), Damage> {
        let left = self.allowance.checked_sub(len).filter(|_| len <= 2 * MAX_BLOCK);
        self.allowance = left.ok_or_else(|| damage!("a string of {len} bytes is too long for its block"))?;
        if home == Home::Sections as u8 {
            section::decode_string(self.kernel, &mut self.body, out.reuse(len))
        } else if home == Home::Matches as u8 && len <= MAX_BLOCK {
            let size = self.body.size("a string's coded size", self.body.rest().len())?;
            matches::decode_current(self.kernel, Cursor::new(self.body.take(size)?), len, self.arena, out)
        } else {
            Err(damage!("a string of {len} bytes cannot have home {home}"))
        }
    }
}

impl<'a> Source<'a> {
    pub fn new(
        kernel: Kernel,
        body: Cursor<'a>,
        len: usize,
        buffers: &'a mut Buffers,
    ) -> Result<Self, Damage> {
        let Buffers { shared, arena, string } = buffers;
        let (mut strings, mut prices) =
            (Strings { kernel, body, allowance: STRINGS_PER_BYTE * len, arena }, [0.0; 3]);
        for (out, price) in shared.iter_mut().zip(&mut prices) {
            let before = strings.body.rest().len();
            out.clear();
            if let len @ 1.. = strings.body.size("a string's length", strings.allowance)? {
                let home = strings.body.byte()?;
                strings.read(home, len, out)?;
                *price = (before - strings.body.rest().len()) as f32 / len as f32;
            }
        }
        let size = strings.body.size("the size of the open bits", len)?;
        let bits = strings.body.take(size)?;
        let [plan, classes, text] = shared.each_ref().map(|string| Cursor::new(string));
        Ok(Self { plan, pools: [classes, text], bits, bits_read: 0, strings, string, prices })
    }

    /// About how many bytes of the body are still unread.
    pub fn unread(&self) -> f32 {
        let shared = [&self.plan, &self.pools[0], &self.pools[1]].into_iter().zip(self.prices);
        let own = self.strings.body.rest().len() + self.bits.len();
        shared.map(|(string, price)| string.rest().len() as f32 * price).sum::<f32>() + own as f32
            - self.bits_read as f32 / 8.0
    }

    pub fn string(&mut self, len: usize) -> Result<&[u8], Damage> {
        if len == 0 {
            return Ok(&[]);
        }
        let home = self.plan.byte()?;
        match self.pools.get_mut(usize::from(home)) {
            Some(pool) => pool.take(len),
            None => self.strings.read(home, len, self.string).map(|()| &self.string[..]),
        }
    }

    pub fn sized_string(&mut self) -> Result<&[u8], Damage> {
        let len = self.plan.size("a string's length", 2 * MAX_BLOCK)?;
        self.string(len)
    }

    /// Makes `out` `count` residues, and returns the guess that they are left from.
    pub fn residues(&mut self, count: usize, out: &mut List<u64>) -> Result<Guess, Damage> {
        let first = self.plan.byte()?;
        let mode =
            *Mode::ALL.get(usize::from(first & 7)).ok_or_else(|| damage!("mode {} is unknown", first & 7))?;
        let (mut guess, precision) = (Guess::keyless(mode), u32::from(first >> 3 & 7));
        for _ in 0..first >> 6 {
            guess.keys.push(match self.plan.size("a key", u32::MAX as usize)? {
                0 => Key::Own,
                1 => Key::Template,
                column => Key::Column(column as u32 - 2),
            });
        }
        if !guess.keys.is_empty() {
            guess.table_log = self.plan.size("a table's size", Guess::max_table_log(count) as usize)? as u32;
            if guess.table_log == 0 {
                return Err(damage!("a table has only one place"));
            }
        }
        let (bits, mut read) = (self.bits, self.bits_read);
        let classes = self.string(count)?;
        let highest = usize::from(classes.iter().copied().max().unwrap_or(0));
        lowest(highest, precision).ok_or_else(|| damage!("class {highest} is out of range"))?;
        let out = out.reuse(count);
        if open_bits(highest, precision) == 0 {
            hot(
                #[inline(always)]
                || out.iter_mut().zip(classes).for_each(|(residue, &class)| *residue = class.into()),
            );
            return Ok(guess);
        }
        let (mut lowests, mut opens) = ([0; 256], [0; 256]);
        for class in 0..=highest {
            (lowests[class], opens[class]) =
                (lowest(class, precision).unwrap_or(0), open_bits(class, precision) as u8);
        }
        read = hot(
            #[inline(always)]
            move || {
                let mut take = |count: u8| {
                    let word = u64::from_be_bytes(padded(bits, read / 8)) << (read % 8);
                    read += usize::from(count);
                    word >> 1 >> (63 - count)
                };
                for (residue, &class) in out.iter_mut().zip(classes) {
                    *residue = lowests[usize::from(class)]
                        | match opens[usize::from(class)] {
                            open @ ..=56 => take(open),
                            open => take(open - 32) << 32 | take(32),
                        };
                }
                read
            },
        );
        self.bits_read = read;
        if read > 8 * bits.len() { Err(damage!("the open bits run out")) } else { Ok(guess) }
    }

    /// Checks that everything has been read.
    pub fn finish(self) -> Result<(), Damage> {
        let [byte] = padded(self.bits, self.bits_read / 8);
        if self.bits_read.div_ceil(8) != self.bits.len() || byte << (self.bits_read % 8) != 0 {
            return Err(damage!("open bits are left over"));
        }
        let [classes, text] = self.pools;
        [self.plan, classes, text, self.strings.body].into_iter().try_for_each(Cursor::finish)
    }
}
