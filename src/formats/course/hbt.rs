//! The header of Purdue's ECE 368: three little-endian 64-bit sizes, then a preorder tree.
//!
//! The sizes are those of the whole file, the tree and the original. Bits fill each byte from its
//! least significant end, which is our bit order with every byte mirrored. A symbol's own bits go
//! lowest first, so it is mirrored too.

use super::payload::BitOrder;
use super::{Header, Layout, check_size, count_leaf};
use crate::bits::{BitReader, BitWriter};
use crate::code::{Leaf, Tree, preorder};
use crate::error::{Damage, damage};

const SIZES_LEN: usize = 24;
/// 10n - 1 bits for 256 leaves.
const MAX_TREE_LEN: u64 = 320;

pub fn write_header(tree: &Tree<u8>, original_len: u64, payload_len: u64) -> Vec<u8> {
    let mut bits = BitWriter::new();
    preorder::write(&mut bits, tree.leaves(), |out, byte| out.write_bytes(&[byte.reverse_bits()]));
    let mut tree = bits.finish();
    BitOrder::LowestFirst.convert(&mut tree);
    let file_len = (SIZES_LEN + tree.len()) as u64 + payload_len;
    let sizes = [file_len, tree.len() as u64, original_len].map(u64::to_le_bytes);
    [sizes.as_flattened(), &tree].concat()
}

/// Reads the header from the `start` of a file.
pub fn read_header(start: &[u8], file_len: u64) -> Result<Header, Damage> {
    let Some(sizes) = start.as_chunks().0.first_chunk::<3>() else {
        return Err(damage!(
            "truncated: the sizes of hbt take {SIZES_LEN} bytes, but the file has {file_len}"
        ));
    };
    let [stated_len, tree_len, original_len] = sizes.map(u64::from_le_bytes);
    if tree_len > MAX_TREE_LEN {
        return Err(damage!("not in the hbt layout: its tree would take {tree_len} bytes"));
    }
    check_size("file", stated_len, file_len)?;

    let mut stored = start[SIZES_LEN..].to_vec();
    BitOrder::LowestFirst.convert(&mut stored);
    let (mut input, mut leaves, mut count) = (BitReader::new(&stored), Vec::new(), 0);
    if tree_len > 0 {
        preorder::read(&mut input, 255, |input, depth| {
            count_leaf(&mut count)?;
            leaves.push(Leaf { symbol: input.read_byte()?.reverse_bits(), depth });
            Ok(())
        })?;
    }
    check_size("tree", tree_len, input.align()? as u64)?;
    Ok(Header {
        layout: Layout::Hbt,
        sizes: "64-bit little-endian",
        tree: Tree::from_leaves(leaves),
        file_len,
        header_len: SIZES_LEN as u64 + tree_len,
        tree_len,
        original_len,
    })
}
