//! The postorder tree header: children first, `1` and the symbol for a leaf, `0` for an interior node.
//!
//! A reader keeps a stack. A `1` pushes a leaf, and a `0` joins the top two subtrees. One more `0`,
//! which finds nothing to join, ends the header.

use super::Tree;
use super::assemble::{Assembly, Siblings};
use crate::bits::{BitReader, BitWriter};
use crate::error::{Damage, damage};

/// How the ones and zeros are written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Marks {
    Bits,
    /// As the characters `1` and `0`.
    #[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "only a course layout has them"))]
    Text,
}

impl Marks {
    fn write(self, out: &mut BitWriter, mark: bool) {
        match self {
            Self::Bits => out.write_bit(mark),
            Self::Text => out.write_bytes(if mark { b"1" } else { b"0" }),
        }
    }

    fn read(self, input: &mut BitReader) -> Result<bool, Damage> {
        match self {
            Self::Bits => input.read_bit(),
            Self::Text => match input.read_byte()? {
                mark @ (b'0' | b'1') => Ok(mark == b'1'),
                other => Err(damage!("the tree has byte {other:#04x} where `0` or `1` is due")),
            },
        }
    }
}

pub fn write<S>(
    out: &mut BitWriter,
    tree: &Tree<S>,
    marks: Marks,
    mut write_symbol: impl FnMut(&mut BitWriter, &S),
) {
    let mut siblings = Siblings::default();
    for leaf in tree.leaves() {
        marks.write(out, true);
        write_symbol(out, leaf.symbol);
        (0..siblings.completed_by(leaf.depth)).for_each(|_| marks.write(out, false));
    }
    marks.write(out, false);
}

/// Reads a tree. It is up to `read_symbol` to refuse one leaf too many.
pub fn read<S>(
    input: &mut BitReader,
    marks: Marks,
    mut read_symbol: impl FnMut(&mut BitReader) -> Result<S, Damage>,
) -> Result<Tree<S>, Damage> {
    let mut assembly = Assembly::new();
    loop {
        if marks.read(input)? {
            assembly.push_leaf(read_symbol(input)?);
        } else if !assembly.join() {
            return Ok(assembly.finish());
        }
    }
}
