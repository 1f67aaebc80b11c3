//! Private parts that `bench/` and `fuzz/` need. Any release may change them.

pub use crate::bits::Cursor;
pub use crate::buffer::Buffer;
pub use crate::code::{Counts, NodeId, Tree};
pub use crate::kernel::Kernel;
pub use crate::section::{SectionWriter, decode as decode_section};
