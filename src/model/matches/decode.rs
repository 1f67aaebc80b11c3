//! From a body to its block: all strings are decoded in bulk, and then the sequences a batch at a time.

use std::ops::Range;

use super::brief;
use super::symbols::{Form, RECENT};
use super::unpack::{self, Distances};
use crate::bits::{BitReader, Cursor};
use crate::buffer::Buffer;
use crate::error::{Damage, damage};
use crate::kernel::Kernel;
use crate::kernel::matches::BATCH;
use crate::kernel::matches::copy::{Batch, Copier, SLACK};
use crate::model::parts::{Place, Whole};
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
            arena.clear_for(len.min(4 * body.rest().len()) + BATCH);
            let strings = Strings::read(kernel, &mut body, len, low_bits, arena)?;
            arena.extend_from_slice(&[0; BATCH]);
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
        let mut extras = self.extras.clone().map(|place| Whole(arena, place.start));
        let with_slack = |place: &Range<usize>| &arena[place.start..place.end + SLACK];
        let mut differences = with_slack(&self.differences);
        let mut plain = with_slack(if let Place::Whole(place) = &self.literals { place } else { &(0..0) });
        let (mut batch, mut last) = (Batch::of(0), 0);
        let [token_room, class_room, low_room] = &mut [[0; BATCH]; 3];
        for first in (0..count).step_by(BATCH) {
            batch.len = BATCH.min(count - first);
            let tokens = self.tokens.chain(arena, last, batch.len, token_room);
            last = tokens[BATCH - 1];
            unpack::lengths(tokens, &mut extras, &mut batch);
            let classes = self.classes.gather(arena, &tokens[..batch.len], class_room);
            match &mut self.lows {
                None => distances.unpack::<false>(classes, low_room, copier.ahead(), &mut batch),
                Some(lows) => {
                    let lows = lows.gather_from(arena, &classes[..batch.len], RECENT, low_room);
                    distances.unpack::<true>(classes, lows, copier.ahead(), &mut batch);
                }
            }
            match &mut self.literals {
                _ if modes.get(first / BATCH) == Some(&1) => {
                    copier.append_differences(&batch, &mut differences)
                }
                Place::Whole(_) => copier.append_plain(&batch, &mut plain),
                Place::Split(parts) => copier.append_by_context(
                    &batch,
                    #[inline(always)]
                    |before, taken| parts.next(arena, before, taken),
                ),
            }?;
        }
        let (mut before, rest) = copier.rest();
        let literals_used_up = match &mut self.literals {
            Place::Whole(_) => {
                let len = rest.len().min(plain.len());
                rest[..len].copy_from_slice(&plain[..len]);
                plain.len() == rest.len() + SLACK
            }
            Place::Split(parts) => {
                for slot in rest {
                    before = parts.next(arena, before, true);
                    *slot = before;
                }
                self.literals.used_up()
            }
        };

        let checks = [
            ("tokens", self.tokens.used_up()),
            ("classes", self.classes.used_up()),
            ("lows", self.lows.is_none_or(|lows| lows.used_up())),
            ("extras", extras.map(|string| string.1) == self.extras.map(|place| place.end)),
            ("literals", literals_used_up),
            ("differences", differences.len() == SLACK),
        ];
        match checks.into_iter().find(|(_, used_up)| !used_up) {
            Some((name, _)) => Err(damage!("the {name} are not used up exactly")),
            None => Ok(distances.bits_read),
        }
    }
}
