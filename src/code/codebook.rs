//! Encoding: the codeword of every node of a tree, however deep.

use super::{NodeId, Tree};
use crate::bits::{BitWriter, Bits};

/// How many bits of a codeword one [`Entry`] holds.
const PIECE: u32 = 32;

/// The path from the root to a node. A long one shares its start with an ancestor, so even a tree
/// as deep as it is large takes memory in proportion to its size.
#[derive(Debug, Clone, Copy, Default)]
struct Entry {
    len: u32,
    /// The last 1 to [`PIECE`] bits.
    tail: u32,
    /// The ancestor that the bits before `tail` lead to.
    stem: NodeId,
}

/// The codewords of a tree, by [`NodeId`]. That of a lone leaf is empty.
#[derive(Debug)]
pub struct Codebook {
    entries: Vec<Entry>,
}

impl Codebook {
    pub fn new<S>(tree: &Tree<S>) -> Self {
        let leaves = tree.symbols().len();
        let mut entries = vec![Entry::default(); leaves + tree.merges().len()];
        for (age, children) in tree.merges().iter().enumerate().rev() {
            let mut parent = entries[leaves + age];
            if parent.len.is_multiple_of(PIECE) {
                (parent.tail, parent.stem) = (0, (leaves + age) as NodeId);
            }
            for (bit, &child) in (0..).zip(children) {
                entries[child as usize] =
                    Entry { len: parent.len + 1, tail: parent.tail << 1 | bit, ..parent };
            }
        }
        Self { entries }
    }

    /// The length of a node's codeword, which is its depth.
    pub fn len(&self, node: NodeId) -> u32 {
        self.entries[node as usize].len
    }

    /// How many bits the codewords take when leaf k is written `weights[k]` times.
    #[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "only the command reports it"))]
    pub fn payload_bits(&self, weights: &[u64]) -> u128 {
        weights
            .iter()
            .zip(&self.entries)
            .map(|(&weight, leaf)| u128::from(weight) * u128::from(leaf.len))
            .sum()
    }

    #[inline]
    pub fn write(&self, out: &mut BitWriter, node: NodeId) {
        match self.entries[node as usize] {
            Entry { len: len @ ..=PIECE, tail, .. } => out.write(tail.into(), len),
            long => self.write_long(out, long),
        }
    }

    #[cold]
    fn write_long(&self, out: &mut BitWriter, last: Entry) {
        let before = |entry: &Entry| (entry.len > PIECE).then(|| self.entries[entry.stem as usize]);
        let pieces: Vec<Entry> = std::iter::successors(Some(last), before).collect();
        for piece in pieces.iter().rev() {
            out.write(piece.tail.into(), (piece.len - 1) % PIECE + 1);
        }
    }

    pub fn codeword(&self, node: NodeId) -> Bits {
        let mut out = BitWriter::new();
        self.write(&mut out, node);
        out.into_bits()
    }
}
