//! From a body to its block: all strings are decoded in bulk, and then the sequences a batch at a time.

use std::ops::Range;

use super::brief;
use super::symbols::Form;
use super::unpack::{Distances, Lengths};
use crate::bits::{BitReader, Cursor};
use crate::buffer::Buffer;
use crate::error::{Damage, damage};
use crate::kernel::Kernel;
use crate::kernel::matches::copy::{Copier, Differences, Plain, SLACK};
use crate::kernel::matches::{BATCH, Sequence};
use crate::model::parts::{Place, Split, Whole, with_source};
use crate::model::strings;

/// Makes `out` the `len` bytes that all of `body` stands for. `arena` is scratch space.
pub fn decode_current(
    kernel: Kernel,
    mut body: Cursor,
    len: usize,
    arena: &mut Buffer,
    out: &mut Buffer,
) -> Result<(), Damage> {
    let block = out.reuse(len + SLACK);
    match Form::from_number(body.varint()?)? {
        Form::Brief(count) => brief::decode(kernel, body, count, arena, block)?,
        Form::Full { filter, low_bits } => {
            // Growing once, ahead of time, spares copying the strings. Untouched room costs nothing.
            arena.clear_for(len.min(4 * body.rest().len()) + SLACK);
            let strings = Strings::read(kernel, &mut body, len, low_bits, arena)?;
            arena.spare(SLACK);
            arena.advance(SLACK);
            let distances = Distances::new(body.rest(), low_bits);
            let bits_read = kernel.run(
                #[inline(always)]
                || {
                    let bits_read = strings.rebuild(arena, distances, Copier::new(block));
                    filter.apply::<false>(&mut block[..len]);
                    bits_read
                },
            )?;
            check_end(body.rest(), bits_read)?;
        }
    }
    out.truncate(len);
    Ok(())
}

/// Checks that nothing but padding follows the first `bits_read` of `bits`.
fn check_end(bits: &[u8], bits_read: u64) -> Result<(), Damage> {
    if bits_read.div_ceil(8) == bits.len() as u64 && BitReader::window(bits, bits_read) == 0 {
        return Ok(());
    }
    Err(damage!("the bits of the distances are not used up exactly"))
}

/// What is left of each string, in the arena.
struct Strings {
    tokens: Place,
    classes: Place,
    lows: Option<Place>,
    /// `runs`, `lengths` and `rests`.
    extras: [Range<usize>; 3],
    literals: Place,
    modes: Range<usize>,
    differences: Range<usize>,
}

impl Strings {
    fn read(
        kernel: Kernel,
        body: &mut Cursor,
        len: usize,
        low_bits: u32,
        arena: &mut Buffer,
    ) -> Result<Self, Damage> {
        let tokens = Place::read(kernel, body, len, arena)?;
        let classes = Place::read(kernel, body, len, arena)?;
        let lows = (low_bits > 0).then(|| Place::read(kernel, body, len, arena)).transpose()?;
        let literals = Place::read(kernel, body, len, arena)?;
        let mut sized = || strings::decode_sized(kernel, body, len, arena);
        let (extras, modes) = ([sized()?, sized()?, sized()?], sized()?);
        let differences = if modes.is_empty() { 0..0 } else { sized()? };
        Ok(Self { tokens, classes, lows, extras, literals, modes, differences })
    }

    /// Fills the block, and returns how many bits the distances took.
    #[inline(always)]
    fn rebuild(mut self, arena: &[u8], mut distances: Distances, mut copier: Copier) -> Result<u64, Damage> {
        let (count, modes) = (self.tokens.len(), &arena[self.modes]);
        if !modes.is_empty() && (modes.len() != count.div_ceil(BATCH) || modes.iter().any(|&mode| mode > 1)) {
            return Err(damage!("the modes are not a 0 or 1 for each batch"));
        }
        let mut lengths =
            Lengths { arena, next: self.extras.clone().map(|place| place.start), tokens: [0; _] };
        let mut differences = Differences(&arena[self.differences.start..self.differences.end + SLACK]);
        let mut sequences = [Sequence::default(); BATCH];
        for first in (0..count).step_by(BATCH) {
            let batch = &mut sequences[..BATCH.min(count - first)];
            with_source!(arena, &mut self.tokens, |tokens| lengths.unpack(tokens, batch));
            let (tokens, ahead) = (&lengths.tokens, copier.ahead());
            with_source!(arena, &mut self.classes, |classes| match &mut self.lows {
                None => distances.unpack::<false>(tokens, classes, &mut Whole(arena, 0), ahead, batch),
                Some(lows) => {
                    with_source!(arena, lows, |lows| distances
                        .unpack::<true>(tokens, classes, lows, ahead, batch))
                }
            });
            match &mut self.literals {
                _ if modes.get(first / BATCH) == Some(&1) => copier.append(batch, &mut differences)?,
                Place::Split(parts) => copier.append(batch, &mut Split(arena, parts))?,
                Place::Whole(place) => {
                    let mut plain = Plain(&arena[place.start..place.end + SLACK]);
                    copier.append(batch, &mut plain)?;
                    place.start = place.end + SLACK - plain.0.len();
                }
            }
        }
        match &mut self.literals {
            Place::Split(parts) => copier.finish(&mut Split(arena, parts))?,
            Place::Whole(place) => {
                let mut plain = Plain(&arena[place.start..place.end + SLACK]);
                copier.finish(&mut plain)?;
                place.start = place.end + SLACK - plain.0.len();
            }
        }

        let checks = [
            ("tokens", self.tokens.used_up()),
            ("classes", self.classes.used_up()),
            ("lows", self.lows.is_none_or(|lows| lows.used_up())),
            ("extras", lengths.next == self.extras.map(|place| place.end)),
            ("literals", self.literals.used_up()),
            ("differences", differences.0.len() == SLACK),
        ];
        match checks.into_iter().find(|(_, used_up)| !used_up) {
            Some((name, _)) => Err(damage!("the {name} are not used up exactly")),
            None => Ok(distances.bits_read),
        }
    }
}
