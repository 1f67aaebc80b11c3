//! The sizes of a section's lanes: the smallest, then how much larger each is, in as few bits as will do.

use super::MAX_SECTION;
use crate::bits::{BitReader, BitWriter};
use crate::code::MAX_LEN;
use crate::error::{Damage, damage};

/// The size of the field that says how many bits each lane's excess takes.
const WIDTH_BITS: u32 = 4;

/// About how many bytes the sizes and the padding of this many lanes take.
pub fn cost(lanes: usize) -> u64 {
    3 + lanes as u64 * 5 / 4
}

pub fn write(out: &mut BitWriter, sizes: impl ExactSizeIterator<Item = usize> + Clone) {
    let smallest = sizes.clone().min().unwrap_or(1);
    out.write_gamma(smallest as u64);
    if sizes.len() > 1 {
        let width = usize::BITS - sizes.clone().fold(0, |any, size| any | (size - smallest)).leading_zeros();
        out.write(width.into(), WIDTH_BITS);
        sizes.for_each(|size| out.write((size - smallest) as u64, width));
    }
}

/// Returns where each of `lanes` lanes ends, in bytes from the start of the first.
pub fn read(input: &mut BitReader, lanes: usize) -> Result<Vec<u32>, Damage> {
    let smallest = input.read_gamma()?;
    let limit = (MAX_SECTION / lanes * MAX_LEN as usize / 8) as u64;
    if smallest > limit {
        return Err(damage!("a lane has {smallest} bytes, over the limit of {limit}"));
    }
    let width = if lanes > 1 { input.read(WIDTH_BITS)? as u32 } else { 0 };
    let mut ends = vec![0; lanes];
    let mut total = 0;
    // Three fields fit in one look at the input.
    for ends in ends.chunks_mut(3) {
        let mut fields = input.peek();
        input.skip(width * ends.len() as u32)?;
        for end in ends {
            fields = fields.rotate_left(width);
            total += (smallest + (fields & !(u64::MAX << width))) as u32;
            *end = total;
        }
    }
    Ok(ends)
}
