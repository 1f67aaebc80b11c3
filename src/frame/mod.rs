//! The `.huf` container, as `docs/format.md` specifies it: a header, checksummed blocks, an end mark.
//!
//! | Where | Job |
//! |---|---|
//! | `layout/` | The bytes of headers and end marks, with no I/O |
//! | `writer`, `reader` | The same on a sink and a source |
//! | `chunk`, `coder`, `restorer` | Input to blocks, and a block back to checked bytes |
//! | `encoder`, `decoder`, `stream` | The library's interfaces, on one thread and on many |
//! | `long/` | Copies from earlier blocks |
//! | `salvage/` | What is sound in a damaged file |

mod chunk;
mod coder;
mod decoder;
mod encoder;
mod layout;
mod long;
mod memory;
mod reader;
mod restorer;
mod salvage;
mod stream;
mod writer;

pub use decoder::Decoder;
pub use encoder::Encoder;
pub use layout::{Block, Event, HEADER_LEN, MAGIC, is_directory};
pub use memory::{Memory, restoring_memory};
pub use reader::FrameReader;
pub use restorer::Restorer;
pub use salvage::{Piece, Salvaged, Salvager};
pub use stream::{
    Totals, compress_expecting, compress_stream, decompress_part, decompress_stream, decompress_stream_with,
};
