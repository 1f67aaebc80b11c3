//! Model 4, the form that `matches` has in version 1 of the format. It is only read.

use crate::bits::Cursor;
use crate::buffer::Buffer;
use crate::error::Damage;
use crate::kernel::Kernel;
use crate::kernel::matches::sequences::{SLACK, Strings, rebuild};
use crate::model::{Outline, strings};

const NAMES: [&str; 7] = ["literals", "tokens", "runs", "lengths", "classes", "lows", "middles"];

pub fn decode(
    kernel: Kernel,
    body: Cursor,
    len: usize,
    arena: &mut Buffer,
    out: &mut Buffer,
) -> Result<(), Damage> {
    // Growing once, ahead of time, spares copying the strings.
    arena.reuse(2 * (len + SLACK));
    let [literals, tokens, runs, lengths, classes, lows, middles] =
        strings::decode(kernel, body, len, arena)?;
    arena.spare(len + SLACK);
    arena.advance(len + SLACK);
    rebuild(
        arena,
        &Strings { literals, tokens, runs, lengths, classes, lows, middles },
        out.reuse(len + SLACK),
    )?;
    out.truncate(len);
    Ok(())
}

pub fn outline(body: Cursor<'_>, len: usize) -> Result<Outline<'_>, Damage> {
    Ok(Outline { settings: String::new(), strings: strings::parse(body, len, &NAMES)? })
}
