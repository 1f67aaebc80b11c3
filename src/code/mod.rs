//! Huffman coding as it is taught: counts, the tree, its header and its codewords.
//!
//! [`Tree`] works for any symbol and any depth. [`preorder`] and [`postorder`] store it, [`Trie`] grows
//! it from codewords, [`Codebook`] encodes with it and [`Lookup`] decodes. [`ByteCode`] is what
//! sections use: a tree over bytes, at most [`MAX_LEN`] deep, in canonical shape.

mod assemble;
mod byte_code;
mod codebook;
mod counts;
pub mod limit;
mod lookup;
pub mod postorder;
pub mod preorder;
mod tree;
mod trie;

pub use byte_code::{ByteCode, MAX_LEN};
pub use codebook::Codebook;
pub use counts::{Counts, log2};
pub use lookup::Lookup;
pub use tree::{Leaf, Node, NodeId, Tree};
pub use trie::{Clash, Trie};
