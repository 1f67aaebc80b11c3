//! The headers of Purdue's ECE 264: a postorder tree, with marks that are bits or text.
//!
//! Three 32-bit sizes come first: of the whole file, of the tree and of the original. The course's
//! 2014 layout has instead the original's size after the tree, in decimal, and a newline.

use super::{Header, Layout, check_size, count_leaf};
use crate::bits::{BitReader, BitWriter};
use crate::code::Tree;
use crate::code::postorder::{self, Marks};
use crate::error::{Damage, damage};

const SIZES_LEN: usize = 12;
/// 256 leaves in text: a mark and a symbol each, 255 interior nodes, and the end.
const MAX_TREE_LEN: u32 = 768;

type ByteOrder = (&'static str, fn([u8; 4]) -> u32);
const BYTE_ORDERS: [ByteOrder; 2] =
    [("32-bit little-endian", u32::from_le_bytes), ("32-bit big-endian", u32::from_be_bytes)];

/// `size` as the header holds it.
pub fn field(size: u64) -> Result<u32, Damage> {
    u32::try_from(size).map_err(|_| damage!("{size} bytes are too many for the 32-bit sizes of postorder"))
}

pub fn write_header(
    tree: &Tree<u8>,
    marks: Marks,
    original_len: u64,
    payload_len: u64,
) -> Result<Vec<u8>, Damage> {
    let mut bits = BitWriter::new();
    if tree.root().is_some() {
        postorder::write(&mut bits, tree, marks, |out, &byte| out.write_bytes(&[byte]));
    }
    let tree = bits.finish();
    let file_len = (SIZES_LEN + tree.len()) as u64 + payload_len;
    let sizes = [field(file_len)?, tree.len() as u32, field(original_len)?].map(u32::to_le_bytes);
    Ok([sizes.as_flattened(), &tree].concat())
}

/// Reads any of the variants from the `start` of a file.
pub fn read_header(start: &[u8], file_len: u64) -> Result<Header, Damage> {
    // The tree is small, which tells the byte order even when the file has been cut short.
    let mut readings: Vec<_> = BYTE_ORDERS
        .into_iter()
        .filter_map(|(name, read)| Some((name, start.as_chunks().0.first_chunk::<3>()?.map(read))))
        .filter(|&(_, [_, tree_len, _])| tree_len <= MAX_TREE_LEN)
        .collect();
    readings.sort_by_key(|&(_, [stated, ..])| u64::from(stated).abs_diff(file_len));
    let Some(&(sizes, fields)) = readings.first() else {
        return read_2014(start, file_len).map_err(|why| damage!("not in the postorder layout: {why}"));
    };
    let [stated_len, tree_len, original_len] = fields.map(u64::from);
    let sized = || {
        check_size("file", stated_len, file_len)?;
        let stored = if tree_len == 0 { &[] } else { &start[SIZES_LEN..] };
        let header = read_tree(&mut BitReader::new(stored), file_len)?;
        check_size("tree", tree_len, header.tree_len)?;
        Ok(Header { sizes, header_len: SIZES_LEN as u64 + tree_len, original_len, ..header })
    };
    sized().or_else(|damage| read_2014(start, file_len).map_err(|_| damage))
}

fn read_2014(start: &[u8], file_len: u64) -> Result<Header, Damage> {
    let mut input = BitReader::new(start);
    // An empty original has no tree, only its size.
    let mut no_tree = BitReader::new(&[]);
    let header = read_tree(if start == b"0\n" { &mut no_tree } else { &mut input }, file_len)?;
    let original_len = input.read_decimal()?;
    if !input.accept(b"\n") {
        return Err(damage!("no newline follows the size"));
    }
    Ok(Header { sizes: "decimal, as in 2014", header_len: input.align()? as u64, original_len, ..header })
}

/// Reads the tree and its padding, and fills in what they tell.
fn read_tree(input: &mut BitReader, file_len: u64) -> Result<Header, Damage> {
    // A tree starts with a leaf: the character `1`, or a byte whose top bit is set.
    let (layout, marks) = match (input.peek() >> 56) as u8 {
        b'0' | b'1' => (Layout::PostorderText, Marks::Text),
        _ => (Layout::Postorder, Marks::Bits),
    };
    let mut leaves = 0;
    let tree = match input.remaining() {
        0 => Tree::build([]),
        _ => postorder::read(input, marks, |input| count_leaf(&mut leaves).and_then(|()| input.read_byte()))?,
    };
    let tree_len = input.align()? as u64;
    Ok(Header { layout, sizes: "", tree, file_len, header_len: tree_len, tree_len, original_len: 0 })
}
