//! Where sections end.

use crate::code::Counts;
use crate::kernel::Kernel;

pub fn sections(kernel: Kernel, bytes: &[u8], mut emit: impl FnMut(&[u8], &Counts)) {
    bytes.chunks(128 << 10).for_each(|section| emit(section, &kernel.count(section)));
}
