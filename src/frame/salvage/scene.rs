//! Whose a sound header or block is.
//!
//! It may belong to the frame that was being restored, to a later frame of a joined file, or to a `.huf`
//! file that this one merely holds, in a stored body. The last passes every checksum and is still wrong.

use std::io::Read;

use super::probe::{Chain, GRID, Probe, REACH};
use crate::error::Result;
use crate::frame::layout::{Block, HEADER_LEN, Walk};

/// How a find is related to the frame at the stop.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Relation {
    /// It says that its frame starts where that one does.
    Aligned,
    /// It fits that frame, but cannot prove it: bytes were lost or added, or it is version 1.
    Shifted,
    Other,
}

/// What is known about the place where restoring has failed.
pub struct Scene {
    pub stop: Walk,
    /// The first bytes there.
    pub head: Vec<u8>,
    /// The block that has failed, if its header is valid, and the place after it.
    pub first: Option<(Block, Walk)>,
    /// Whether the byte after that block could start an end mark.
    pub ends_after_first: bool,
    /// Where the headers from the stop on say that the next ones are.
    pub hops: Vec<u64>,
}

impl Scene {
    /// How far the frame has come. Between frames, one is taken to start at the stop.
    pub fn place(&self) -> u64 {
        self.stop.frame.as_ref().map_or(0, |frame| frame.place)
    }

    /// The walk that starts at `offset`, unless it is the one that has failed.
    pub fn start_at(&self, probe: &mut Probe<impl Read>, offset: u64) -> Result<Option<Walk>> {
        // A block that has failed where it was due may owe another place to a flipped bit in its checksum.
        let start = probe.start_at(offset, self.place(), !self.hops.contains(&offset))?;
        let has_failed = |start: &Walk| {
            let is_first = offset == self.stop.offset && self.first.is_some();
            is_first && start.frame.as_ref().is_some_and(|frame| frame.place == self.place())
        };
        Ok(start.filter(|start| !has_failed(start)))
    }

    pub fn relation(&self, find: &Walk) -> Relation {
        let Some(frame) = find.frame.as_ref().filter(|frame| frame.place >= self.place()) else {
            return Relation::Other;
        };
        let current = self.stop.frame.as_ref();
        let start = current.map_or(self.stop.offset, |current| current.start);
        let (is_aligned, fits) = if frame.header.version == 1 {
            let is_old = current.is_none_or(|current| current.header.version == 1);
            // Whatever the header says, since version 1 is one bit from version 3.
            let is_first = frame.place == 0 && find.offset == start.wrapping_add(HEADER_LEN as u64);
            (is_first, is_old && !(frame.place.is_multiple_of(GRID) && self.has_left_grid(find.offset)))
        } else {
            let starts_later = (self.stop.offset..find.offset).contains(&frame.start);
            (
                frame.start == start,
                !starts_later && current.is_none_or(|current| current.header == frame.header),
            )
        };
        if is_aligned {
            Relation::Aligned
        } else if fits {
            Relation::Shifted
        } else {
            Relation::Other
        }
    }

    /// Whether the frame has had an odd block before `offset`, which in version 1 is mostly its last.
    fn has_left_grid(&self, offset: u64) -> bool {
        let is_last = |(block, after): &(Block, Walk)| {
            !(block.len as u64).is_multiple_of(GRID) && after.offset < offset
        };
        !self.place().is_multiple_of(GRID)
            || self.ends_after_first && self.first.as_ref().is_some_and(is_last)
    }

    /// The place to go on from, `find` or a later one. Or else the offset up to which nothing is to be had.
    pub fn vet(&self, probe: &mut Probe<impl Read>, find: Walk) -> Result<Result<Walk, u64>> {
        if self.relation(&find) == Relation::Aligned || find.offset == self.stop.offset {
            return Ok(Ok(find));
        }
        let chain = probe.chain(&find)?;
        if chain.is_sure {
            return Ok(Ok(find));
        }
        let in_body = self.first.as_ref().is_some_and(|(_, after)| chain.last < after.offset);
        if in_body || is_wrapped(probe, &chain)? {
            return Ok(Err(chain.last));
        }
        // If the find lies in a body, the frame around it goes on within reach.
        let (mut offset, limit) = (chain.last + 1, find.offset + REACH);
        while offset < limit {
            let (next, may_start) = probe.skim(offset, limit.min(offset + (64 << 10)))?;
            if !probe.afford(next + 1 - offset) {
                return Ok(Err(chain.last));
            } else if !may_start && next == offset {
                break;
            }
            offset = next + u64::from(may_start);
            let Some(later) = (if may_start { self.start_at(probe, next)? } else { None }) else { continue };
            match (self.relation(&later), &later.frame) {
                (Relation::Aligned, _) => return Ok(Ok(later)),
                (Relation::Shifted, Some(frame))
                    if frame.header.version == 1 && !leads_to(&chain, next, frame.place) =>
                {
                    return Ok(Err(chain.last));
                }
                _ => offset = probe.chain(&later)?.last + 1,
            }
        }
        Ok(Ok(find))
    }
}

/// Whether `chain` ends with a whole frame that something other than padding follows.
fn is_wrapped(probe: &mut Probe<impl Read>, chain: &Chain) -> Result<bool> {
    if chain.end.frame.is_some() {
        return Ok(false);
    }
    let rest = probe.tape.at(chain.end.offset, REACH as usize)?;
    let zeros = rest.iter().take_while(|&&byte| byte == 0).count();
    Ok(zeros < rest.len() || !probe.afford(zeros as u64))
}

/// Whether the frame of `chain` can go on with a block of version 1 at this offset and place.
fn leads_to(chain: &Chain, offset: u64, place: u64) -> bool {
    let fits =
        chain.end.frame.as_ref().is_some_and(|frame| frame.header.version == 1 && frame.place <= place);
    fits && chain.end.offset <= offset
}
