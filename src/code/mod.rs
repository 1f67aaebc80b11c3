//! Huffman coding as it is taught: counts, the tree, its header and its codewords.
//!
//! [`Tree`] works for any symbol and any depth. [`preorder`] and [`postorder`] store it, [`Trie`] grows
//! it from codewords, [`Codebook`] encodes with it and [`Lookup`] decodes. [`ByteCode`] is what
//! sections use: a tree over bytes, at most [`MAX_LEN`] deep, in canonical shape. For short sections,
//! `sorted` finds the same lengths sooner, [`lengths`] stores them in fewer bits, and [`Text`] needs none.

mod assemble;
mod byte_code;
mod codebook;
mod counts;
pub mod lengths;
pub mod limit;
mod lookup;
pub mod postorder;
pub mod preorder;
mod sorted;
mod text;
mod tree;
mod trie;

pub use byte_code::{ByteCode, MAX_LEN};
pub use codebook::Codebook;
pub use counts::{Counts, log2};
pub use lookup::Lookup;
pub use text::Text;
pub use tree::{Leaf, Node, NodeId, Tree};
pub use trie::{Clash, Trie};
