//! What follows the last member: padding, bytes that mean nothing, or a member whose start is damaged.

use std::io::{BufRead, Read};

use super::header::{FIXED, NAME, RESERVED};
use super::read::Member;
use super::{DEFLATE, MAGIC};
use crate::formats::engine::Flaw;
use crate::formats::joined::{Member as _, Next, pass_zeros};
use crate::source::LookAhead;

const START: [u8; 3] = [MAGIC[0], MAGIC[1], DEFLATE];
/// So many bytes of what may be a member are tried. Its extra field alone can have half of them.
const TRIAL: usize = 128 << 10;
/// What inflates to this many bytes without a fault is DEFLATE. Noise fails within a few hundred.
const CONVINCING: usize = 4 << 10;
/// Noise has [`START`] once in 16 MiB. So many are no chance, and each costs a trial.
const MAX_TRIALS: usize = 1000;

/// Reads the rest of `input`, which does not start as a member does. Fails if it holds one.
pub fn judge(input: &mut LookAhead<impl Read>) -> Result<Next, Flaw> {
    if has_lost_its_start(window(input)?) {
        return Err(Flaw::damaged("no magic number"));
    }
    if pass_zeros(input)? {
        return Ok(Next::End);
    }
    let (offset, mut trials) = (input.offset(), 0);
    while find_start(input)? {
        trials += 1;
        if trials > MAX_TRIALS || is_member(window(input)?) {
            let next = input.offset();
            return Err(Flaw::Damaged(format!("no magic number, though a member follows at offset {next}")));
        }
        input.consume(1);
    }
    Ok(Next::Stray { offset })
}

fn window(input: &mut LookAhead<impl Read>) -> Result<&[u8], Flaw> {
    let bytes = input.peek(TRIAL)?;
    Ok(&bytes[..bytes.len().min(TRIAL)])
}

/// Whether `bytes` would be a member but for their header.
fn has_lost_its_start(bytes: &[u8]) -> bool {
    let (Some(header), Some(rest)) = (bytes.get(..FIXED), bytes.get(FIXED..)) else { return false };
    let right = header.iter().zip(START).filter(|&(&found, due)| found == due).count();
    if right == START.len() - 1 && header[3] & RESERVED == 0 {
        return true;
    }
    // Its own flags may be lost too. Nearly all members have none, or a name.
    [header[3], 0, NAME].iter().any(|&flags| is_member(&[&START[..], &[flags], &header[4..], rest].concat()))
}

/// Whether `bytes` start with a sound member, or with enough of one.
fn is_member(bytes: &[u8]) -> bool {
    let (mut input, mut member) = (LookAhead::new(bytes, CONVINCING), Member::default());
    let (mut output, mut made) = ([0; CONVINCING], 0);
    while made < CONVINCING {
        match member.read(&mut input, &mut output) {
            // Eight zeros are the trailer of an empty member, and an empty member loses nothing.
            Ok(0) => return made > 0,
            Ok(len) => made += len,
            Err(_) => return false,
        }
    }
    true
}

/// Moves on to the next [`START`], or else to the end.
fn find_start(input: &mut LookAhead<impl Read>) -> Result<bool, Flaw> {
    loop {
        let waiting = input.peek(START.len())?;
        let (len, found) = (waiting.len(), memchr::memmem::find(waiting, &START));
        if found.is_some() || len < START.len() {
            input.consume(found.unwrap_or(len));
            return Ok(found.is_some());
        }
        input.consume(len + 1 - START.len());
    }
}
