//! Reading codewords from lanes: what all kernels share.
//!
//! The code is complete, so any bits decode to something. Damaged lanes may run into their
//! neighbours, though never out of the data, and are found out when they do not end where they should.

use super::{Kernel, LANES, Limits, MAX_SYMBOLS, few_lanes, prefetch};
use crate::code::ByteCode;
use crate::error::{Damage, damage};

/// Fills `out` from 1, 4, 8 or [`LANES`] lanes, which lie back to back at the start of `data` and end at `ends`.
pub fn decode_lanes(
    kernel: Kernel,
    code: &ByteCode,
    data: &[u8],
    ends: &[u32],
    out: &mut [u8],
) -> Result<(), Damage> {
    // These limits keep every position below 2³¹.
    assert!(out.len() <= MAX_SYMBOLS && ends.iter().all(|&end| end < 1 << 27));
    // The lanes' first bytes arrive while the tables are built.
    for &end in ends {
        prefetch(data, end as usize);
        prefetch(data, end as usize + 64);
    }
    let mut positions = [0; LANES];
    positions[1..].iter_mut().zip(ends).for_each(|(start, end_before)| *start = end_before * 8);
    if ends.len() == LANES {
        let limits = Limits::new(code);
        // SAFETY: holding `kernel` proves that the CPU has its instructions.
        let rows =
            unsafe { (kernel.routines().decode)(&limits, data, &mut positions, out.as_chunks_mut().0) };
        for row in out[rows * LANES..].chunks_mut(LANES) {
            for (symbol, position) in row.iter_mut().zip(&mut positions) {
                limits.decode_run(data, position, std::slice::from_mut(symbol));
            }
        }
    } else {
        few_lanes::decode(kernel, code, data, &mut positions[..ends.len()], out);
    }
    for (lane, (&position, &end)) in positions.iter().zip(ends).enumerate() {
        if position.div_ceil(8) != end {
            return Err(damage!("lane {lane} ends at byte {}, not {end}", position.div_ceil(8)));
        }
        check_padding(data, position, lane)?;
    }
    Ok(())
}

/// Fills `out` from a lane of unknown size that starts at bit `start` of `data`, and returns the
/// byte at which it ends.
pub fn decode_open_lane(
    kernel: Kernel,
    code: &ByteCode,
    data: &[u8],
    start: u32,
    out: &mut [u8],
) -> Result<usize, Damage> {
    assert!(out.len() <= MAX_SYMBOLS && start < 1 << 27);
    let mut position = [start];
    few_lanes::decode(kernel, code, data, &mut position, out);
    let end = position[0].div_ceil(8) as usize;
    if end > data.len() {
        return Err(damage!("a lane needs {end} bytes where {} are left", data.len()));
    }
    check_padding(data, position[0], 0).map(|()| end)
}

/// Checks the bits from `position` up to the next byte.
fn check_padding(data: &[u8], position: u32, lane: usize) -> Result<(), Damage> {
    let padding = !(0xFF << (position.wrapping_neg() % 8));
    match data[position.div_ceil(8) as usize - 1] & padding {
        0 => Ok(()),
        _ => Err(damage!("lane {lane} is not padded with zeros")),
    }
}
