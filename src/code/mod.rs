//! Huffman coding as it is taught: counts, the tree, its header and its codewords.
//!
//! [`Tree`] and [`preorder`] work for any symbol. [`ByteCode`] is what sections use: a tree over
//! bytes, at most [`MAX_LEN`] deep, in canonical shape.

mod byte_code;
mod counts;
pub mod limit;
pub mod preorder;
mod tree;

pub use byte_code::{ByteCode, MAX_LEN};
pub use counts::{Counts, log2};
pub use tree::{Leaf, Node, NodeId, Tree};
