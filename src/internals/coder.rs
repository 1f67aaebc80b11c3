//! The Huffman coder, from counts to sections.

pub use crate::bits::Cursor;
pub use crate::buffer::Buffer;
pub use crate::code::{Counts, NodeId, Tree};
pub use crate::kernel::Kernel;
pub use crate::section::{MAX_SECTION, SectionWriter, Splitting, decode as decode_section, decode_string};
