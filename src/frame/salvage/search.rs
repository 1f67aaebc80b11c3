//! From the place where restoring has failed to the next that can be trusted, and what lies between.
//!
//! Cheap guesses come first: that only a few bytes of framing are wrong, or only a body. Then every
//! offset is tried, and [`Scene`] decides whose each find is.

use std::io::Read;

use super::probe::{Probe, REACH};
use super::scene::{Relation, Scene};
use crate::error::Result;
use crate::frame::layout::{Event, FrameKind, HEADER_LEN, Header, Mark, Tally, UNFINISHED, Walk};
use crate::model::MAX_BLOCK;

/// The longest end mark of version 1.
const END_MARK: u64 = 15;
/// How much is scanned between two releases of the tape.
const STRIDE: u64 = 64 << 10;

/// The outcome of a search. The output lacks `lost` bytes, then the gap, then `lost_head` bytes.
#[derive(Debug, Default)]
pub struct Found {
    /// `None` at the end of the input.
    pub next: Option<Walk>,
    pub lost: u64,
    /// Whether an unknown number of bytes may be missing too.
    pub gap: bool,
    /// How much of its start is lost, if `next` is in another frame.
    pub lost_head: Option<u64>,
    /// Set if nothing was wrong: the input has ended as it should.
    pub is_clean: bool,
}

/// Searches from `stop`, where the next header, mark or block has failed.
pub fn search(probe: &mut Probe<impl Read>, stop: &Walk) -> Result<Found> {
    if stop.is_at_unfinished(probe.tape.at(stop.offset, UNFINISHED.len())?) {
        return Ok(Found { is_clean: true, ..Found::default() });
    }
    let mut found = search_damage(probe, stop)?;
    // What an index has lost is no content.
    let is_index =
        |walk: &Walk| walk.frame.as_ref().is_some_and(|frame| frame.header.kind() == FrameKind::Index);
    let enters_index = found.next.as_ref().is_some_and(is_index);
    if is_index(stop) || enters_index && found.lost_head.is_none() {
        found.lost = 0;
    }
    if enters_index {
        found.lost_head = found.lost_head.map(|_| 0);
    }
    Ok(found)
}

fn search_damage(probe: &mut Probe<impl Read>, stop: &Walk) -> Result<Found> {
    if let Some(next) = mend_end(probe, stop)? {
        return Ok(Found { next: Some(next), ..Found::default() });
    }
    if let Some(next) = mend_short(probe, stop)? {
        return Ok(Found { next: Some(next), ..Found::default() });
    }
    let head = probe.tape.at(stop.offset, END_MARK as usize)?.to_vec();
    let mut scene =
        Scene { stop: stop.clone(), head, first: None, ends_after_first: false, hops: Vec::new() };
    match hop(probe, &mut scene)? {
        Some(found) => Ok(found),
        None => scan(probe, &scene),
    }
}

/// The place after the end mark, if that is due at `stop` and only one of its bytes is wrong.
fn mend_end(probe: &mut Probe<impl Read>, stop: &Walk) -> Result<Option<Walk>> {
    let Some(frame) = stop.frame.as_ref().filter(|frame| frame.checksum.is_some()) else { return Ok(None) };
    let mut due = Vec::new();
    frame.end(stop.offset).write(frame.header.version, &mut due);
    let same = probe.tape.at(stop.offset, due.len())?.iter().zip(&due).filter(|(a, b)| a == b).count();
    let offset = stop.offset + due.len() as u64;
    let next = Walk { offset, ended: Some(frame.header.kind()), ..Walk::default() };
    Ok((same + 1 >= due.len() && probe.tape.is_boundary(offset)?).then_some(next))
}

/// The place after the header of a short frame, if its block is sound under some header.
fn mend_short(probe: &mut Probe<impl Read>, stop: &Walk) -> Result<Option<Walk>> {
    let start = stop.frame.as_ref().map_or(stop.offset, |frame| frame.start);
    let offset = start.wrapping_add(HEADER_LEN as u64);
    if stop.frame.is_some() && offset != stop.offset {
        return Ok(None);
    }
    let headers =
        [3, 2].into_iter().flat_map(|version| (0..=u8::MAX).map(move |flags| Header { version, flags }));
    for header in headers.filter(|header| header.is_known() && header.short_model().is_some()) {
        let next = Walk { offset, frame: Some(Tally::new(header, start)), ..Walk::default() };
        let mut after = next.clone();
        match probe.step(&mut after)? {
            Some(Event::Block(block)) if !probe.is_sound(&block, &after)? => {}
            Some(_) => return Ok(Some(next)),
            None => {}
        }
    }
    Ok(None)
}

/// Takes the headers from the stop on at their word, up to a block or an end that bears them out.
fn hop(probe: &mut Probe<impl Read>, scene: &mut Scene) -> Result<Option<Found>> {
    let mut walk = scene.stop.clone();
    let Some(frame) = &mut walk.frame else { return Ok(None) };
    frame.checksum = None;
    let (header, mut lost) = (frame.header, 0);
    while scene.hops.len() < 64 && walk.offset - scene.stop.offset <= 2 * REACH {
        let before = walk.clone();
        scene.hops.push(walk.offset);
        match (probe.step(&mut walk)?, &scene.first) {
            (Some(Event::Block(block)), None) => {
                lost += block.len as u64;
                scene.ends_after_first =
                    probe.tape.at(walk.offset, 1)?.first().is_some_and(|&byte| Mark::is_end(byte));
                scene.first = Some((block, walk.clone()));
            }
            (Some(Event::Block(block)), Some(_))
                if header.version == 1 && !probe.is_sound(&block, &walk)? =>
            {
                lost += block.len as u64;
            }
            (Some(Event::Block(_)), _) => {
                return Ok(Some(Found { next: Some(before), lost, ..Found::default() }));
            }
            (Some(_), Some((block, after))) if header.short_model().is_some() => {
                // No check covers the size alone. It is believed if the body decodes to it.
                let gap = probe.decode(block, after)?.is_none() && !probe.tape.ends_at(walk.offset)?;
                let is_whole = probe.tape.is_boundary(walk.offset)?;
                return Ok(is_whole.then(|| Found { next: Some(walk), lost, gap, ..Found::default() }));
            }
            (Some(_), _) => return Ok(Some(Found { next: Some(walk), lost, ..Found::default() })),
            (None, _) => break,
        }
    }
    Ok(None)
}

/// Tries every offset from the stop on.
fn scan(probe: &mut Probe<impl Read>, scene: &Scene) -> Result<Found> {
    let (mut offset, mut only_zeros) = (scene.stop.offset, true);
    loop {
        probe.tape.release(offset.saturating_sub(END_MARK));
        let (next, may_start) = probe.skim(offset, offset + STRIDE)?;
        let passed = (next - offset) as usize + usize::from(may_start);
        only_zeros = only_zeros && probe.tape.at(offset, passed)?.iter().all(|&byte| byte == 0);
        if passed == 0 {
            let is_clean = scene.stop.frame.is_none() && offset > 0 && only_zeros;
            return if is_clean {
                Ok(Found { is_clean, ..Found::default() })
            } else {
                leave(probe, scene, offset)
            };
        }
        offset += passed as u64;
        if may_start && let Some(start) = scene.start_at(probe, next)? {
            match scene.vet(probe, start)? {
                Ok(start) => return arrive(probe, scene, start),
                Err(last) => offset = last + 1,
            }
        }
    }
}

/// What is missing between the stop and `next`.
fn arrive(probe: &mut Probe<impl Read>, scene: &Scene, next: Walk) -> Result<Found> {
    let place = next.frame.as_ref().map_or(0, |frame| frame.place);
    let mut found = match scene.relation(&next) {
        Relation::Aligned | Relation::Shifted => Found { lost: place - scene.place(), ..Found::default() },
        Relation::Other => Found { lost_head: Some(place), ..leave(probe, scene, next.offset)? },
    };
    // A few bytes must not call for endless zeros. A block takes 12 at least, and a file may lack its start.
    let most = ((next.offset - scene.stop.offset) / 12 + 1).saturating_mul(MAX_BLOCK as u64);
    let most = if scene.stop.offset == 0 { most.max(4 << 30) } else { most.max(256 << 20) };
    if found.lost + found.lost_head.unwrap_or(0) > most {
        found = Found { gap: true, ..Found::default() };
    }
    Ok(Found { next: Some(next), ..found })
}

/// What is missing of the frame at the stop, if no mark of it was found before `offset`.
fn leave(probe: &mut Probe<impl Read>, scene: &Scene, offset: u64) -> Result<Found> {
    let skipped = offset - scene.stop.offset;
    let first = scene.first.as_ref().map(|(block, after)| (block.len as u64, after.offset <= offset));
    // An end mark of version 1 cannot be recognised, but it would stand right before `offset`.
    if let Some(frame) = scene.stop.frame.as_ref().filter(|frame| frame.header.version == 1) {
        for size in 6..=END_MARK.min(skipped) {
            let bytes = probe.tape.at(offset - size, size as usize)?;
            let Ok((Mark { sizes: None, total, checksum, .. }, len)) = Mark::parse(bytes, 1) else {
                continue;
            };
            let lost = total.saturating_sub(frame.place);
            if len as u64 != size || !(1..=REACH + 64 * skipped).contains(&lost) {
                continue;
            }
            // If one block is lost and its checksum is still there, the end mark's own confirms it.
            let is_sure = scene.head.windows(4).any(|word| frame.sums_to(word, checksum));
            if is_sure || first.is_none_or(|(_, is_whole)| is_whole) {
                return Ok(Found { lost, gap: !is_sure && !probe.tape.ends_at(offset)?, ..Found::default() });
            }
        }
    }
    let lost = first.filter(|&(_, is_whole)| is_whole).map_or(0, |(len, _)| len);
    Ok(Found { lost, gap: true, ..Found::default() })
}
