//! Reading integers: classes and extra bits make residuals, and a predictor makes those integers.

use super::super::classes::{extra_bits, lowest};
use super::super::list::List;
use super::super::predict::{Context, History, Mode, Predictor, Surroundings};
use super::source::Source;
use crate::error::{Damage, damage};
use crate::kernel::records::scan::padded;

/// What the plan says of some integers.
pub struct Header {
    pub predictor: Predictor,
    precision: u32,
    count: usize,
}

impl Header {
    /// Reads the header of `count` integers. If they are a `column`'s own, they may depend on what is around it.
    pub fn read(source: &mut Source, count: usize, column: Option<usize>) -> Result<Self, Damage> {
        let plan = &mut source.plan;
        let first = plan.byte()?;
        let (mode, precision, contexts) = (first & 7, first >> 3 & 7, first >> 6);
        let mode = Mode::ALL.get(usize::from(mode)).ok_or_else(|| damage!("mode {mode} is unknown"))?;
        let mut predictor = Predictor::simple(*mode);
        for _ in 0..contexts {
            predictor.contexts.push(match (plan.varint()?, column) {
                (0, _) => Context::Previous,
                (1, Some(_)) => Context::Template,
                (other, Some(column)) if other - 2 < column as u64 => Context::Column(other as u32 - 2),
                _ => return Err(damage!("a context is out of range")),
            });
        }
        if contexts > 0 {
            predictor.table_log =
                plan.size("a table's size", Predictor::max_table_log(count) as usize)? as u32;
            if predictor.table_log == 0 {
                return Err(damage!("a table has only one place"));
            }
        }
        Ok(Self { predictor, precision: precision.into(), count })
    }
}

/// Scratch space, reused from block to block.
#[derive(Default)]
pub struct Integers {
    /// Those that were read last.
    pub items: List<u64>,
    history: History,
}

impl Integers {
    /// Reads the integers that follow `header`.
    pub fn read(
        &mut self,
        source: &mut Source,
        header: &Header,
        around: Option<Surroundings>,
    ) -> Result<&mut [u64], Damage> {
        self.residuals(source, header)?;
        self.history.prepare(source.kernel, &header.predictor.contexts, header.count, around);
        self.history.undo(source.kernel, &header.predictor, &mut self.items);
        Ok(&mut self.items)
    }

    /// Reads `count` integers that depend on no column, with their header.
    pub fn read_alone(&mut self, source: &mut Source, count: usize) -> Result<&mut [u64], Damage> {
        let header = Header::read(source, count, None)?;
        self.read(source, &header, None)
    }

    /// Fills `out` with choices among `count` things. Nothing is written where there is no choice.
    pub fn choices(
        &mut self,
        source: &mut Source,
        what: &str,
        count: usize,
        out: &mut [u32],
    ) -> Result<(), Damage> {
        if count == 1 {
            out.fill(0);
            return Ok(());
        }
        self.read_alone(source, out.len())?;
        self.narrow(source, what, count, out)
    }

    /// Copies the items to `out`, and checks that they are below `count`.
    pub fn narrow(&self, source: &Source, what: &str, count: usize, out: &mut [u32]) -> Result<(), Damage> {
        // The top bit of either term says that an item is too high, without a branch.
        let excess = source.kernel.run(
            #[inline(always)]
            || {
                let mut excess = 0;
                for (choice, &item) in out.iter_mut().zip(&*self.items) {
                    *choice = item as u32;
                    excess |= item | (count as u64 - 1).wrapping_sub(item);
                }
                excess
            },
        );
        if excess >> 63 == 0 { Ok(()) } else { Err(damage!("a {what} is not below {count}")) }
    }

    /// Makes the items the residuals that follow `header`.
    pub fn residuals(&mut self, source: &mut Source, header: &Header) -> Result<(), Damage> {
        let (kernel, bits, start) = (source.kernel, source.extra_bits, source.bits_read);
        let classes = source.string(header.count)?;
        let out = self.items.reuse(header.count);
        let end = kernel.run(
            #[inline(always)]
            || expand(classes, header.precision, bits, start, out),
        )?;
        if end > 8 * bits.len() {
            return Err(damage!("the extra bits run out"));
        }
        source.bits_read = end;
        Ok(())
    }
}

/// Fills `out` from `classes` and from `bits`, of which `read` are used up. Returns how many are afterwards.
#[inline(always)]
fn expand(
    classes: &[u8],
    precision: u32,
    bits: &[u8],
    mut read: usize,
    out: &mut [u64],
) -> Result<usize, Damage> {
    /// A load that starts inside a byte has at least this many bits.
    const ONE_LOAD: u8 = 56;
    let highest = usize::from(classes.iter().fold(0, |highest, &class| class.max(highest)));
    lowest(highest, precision).ok_or_else(|| damage!("class {highest} is out of range"))?;
    if extra_bits(highest, precision) == 0 {
        for (residual, &class) in out.iter_mut().zip(classes) {
            *residual = class.into();
        }
        return Ok(read);
    }
    let (mut lowests, mut widths) = ([0; 256], [0; 256]);
    for class in 0..=highest {
        lowests[class] = lowest(class, precision).unwrap_or(0);
        widths[class] = extra_bits(class, precision) as u8;
    }
    let mut take = |count: u8| {
        let word = u64::from_be_bytes(padded(bits, read / 8)) << (read % 8);
        read += usize::from(count);
        word >> 1 >> (63 - count)
    };
    for (residual, &class) in out.iter_mut().zip(classes) {
        let extra = match widths[usize::from(class)] {
            width @ ..=ONE_LOAD => take(width),
            width => take(width - 32) << 32 | take(32),
        };
        *residual = lowests[usize::from(class)] | extra;
    }
    Ok(read)
}
