//! The brief form of a body, for blocks with so few sequences that no tree would pay: fixed codes,
//! and one string of literals.

use super::symbols::{Form, MIN_MATCH};
use crate::bits::{BitReader, BitWriter, Cursor};
use crate::buffer::Buffer;
use crate::error::{Damage, damage};
use crate::kernel::Kernel;
use crate::kernel::matches::Sequence;
use crate::kernel::matches::copy::{Batch, Copier, SLACK};
use crate::model::strings::StringWriter;
use crate::section;

/// How many low bits of a run, and of a length, follow the gamma of the others.
const RUN_BITS: u32 = 1;
const LENGTH_BITS: u32 = 2;

/// How many bits a run takes.
pub fn run_bits(run: usize) -> u32 {
    2 * ((run >> RUN_BITS) + 1).ilog2() + 1 + RUN_BITS
}

pub fn length_bits(length: usize) -> u32 {
    2 * (((length - MIN_MATCH) >> LENGTH_BITS) + 1).ilog2() + 1 + LENGTH_BITS
}

/// A distance at place `at` takes this many bits if it is at most the other number, and else one more.
fn distance_code(at: u64) -> (u32, u64) {
    (at.ilog2(), (2 << at.ilog2()) - at)
}

pub fn encode(
    writer: &mut StringWriter,
    block: &[u8],
    sequences: &[Sequence],
    literals: &mut Buffer,
    body: &mut Buffer,
) {
    let (mut bits, mut at) = (BitWriter::with_capacity(3 * sequences.len()), 0);
    literals.clear();
    for &Sequence { run, length, distance } in sequences {
        literals.extend_from_slice(&block[at..at + run as usize]);
        at += run as usize;
        for (number, width) in [(run, RUN_BITS), (length - MIN_MATCH as u32, LENGTH_BITS)] {
            bits.write_gamma(u64::from(number >> width) + 1);
            bits.write((number % (1 << width)).into(), width);
        }
        match (distance_code(at as u64), u64::from(distance) - 1) {
            ((width, short), number) if number < short => bits.write(number, width),
            ((width, short), number) => bits.write(number + short, width + 1),
        }
        at += length as usize;
    }
    literals.extend_from_slice(&block[at..]);
    body.push_varint(Form::Brief(sequences.len()).number());
    body.extend_from_slice(&bits.finish());
    writer.bare(literals, body);
}

/// Fills `batch` for a block of `len` bytes, and returns how many literals that has.
pub fn read(body: &mut Cursor, len: usize, batch: &mut Batch) -> Result<usize, Damage> {
    let (mut bits, mut at, mut matched) = (BitReader::new(body.rest()), 0, 0);
    for k in 0..batch.len {
        let mut number = |width| {
            let high = (bits.read_gamma()? - 1).min(u32::MAX.into());
            Ok::<_, Damage>(high << width | bits.read(width)?)
        };
        let (run, length) = (number(RUN_BITS)?, number(LENGTH_BITS)? + MIN_MATCH as u64);
        if at + run + length > len as u64 {
            return Err(damage!("a sequence has {} bytes where {} are left", run + length, len as u64 - at));
        }
        if at + run == 0 {
            return Err(damage!("the block starts with a match"));
        }
        let (width, short) = distance_code(at + run);
        let number = match bits.read(width)? {
            number if number < short => number,
            high => 2 * high + bits.read(1)? - short,
        };
        (batch.runs[k], batch.lengths[k], batch.distances[k]) =
            (run as u32, length as u32, number as u32 + 1);
        (at, matched) = (at + run + length, matched + length as usize);
    }
    body.take(bits.align()?)?;
    Ok(len - matched)
}

/// Decodes the rest of a body of `count` sequences. `out` is the block and [`SLACK`] bytes more.
pub fn decode(
    kernel: Kernel,
    mut body: Cursor,
    count: usize,
    arena: &mut Buffer,
    out: &mut [u8],
) -> Result<(), Damage> {
    let mut batch = Batch::of(count);
    let literals = read(&mut body, out.len() - SLACK, &mut batch)?;
    section::decode_string(kernel, &mut body, &mut arena.reuse(literals + SLACK)[..literals])?;
    body.finish()?;
    let (mut copier, mut literals) = (Copier::new(out), &arena[..]);
    copier.append_plain(&batch, &mut literals)?;
    copier.rest().1.copy_from_slice(&literals[..literals.len() - SLACK]);
    Ok(())
}
