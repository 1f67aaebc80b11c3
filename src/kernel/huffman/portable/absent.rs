//! Looking for absent bytes, two a look-up.

use crate::kernel::huffman::Absent;

pub(super) fn find(absent: &mut Absent, bytes: &[u8]) {
    // The table is not kept up to date: bytes that a sample missed raise few false alarms.
    let mut pairs = [[1; 256]; 256];
    for (row, &flag) in pairs.iter_mut().zip(&absent.flags) {
        if flag == 0 {
            *row = absent.flags;
        }
    }
    let (pairs, (groups, rest)) = (pairs.as_flattened(), bytes.as_chunks::<32>());
    for group in groups {
        let flag = |pair: &[u8; 2]| pairs[usize::from(u16::from_le_bytes(*pair))];
        if group.as_chunks().0.iter().fold(0, |any, pair| any | flag(pair)) != 0 && absent.see(group) {
            return;
        }
    }
    absent.see(rest);
}
