//! The `.huf` container, as `docs/format.md` specifies it: a header, checksummed blocks, an end mark.
//!
//! | Where | Job |
//! |---|---|
//! | `layout/` | The bytes of headers and end marks, with no I/O |
//! | `frame_writer`, `frame_reader`, `map` | The same on a sink, on a source, and in a seekable file |
//! | `intake`, `chunk`, `coder` | Input to chunks in order, and a chunk to blocks on any thread |
//! | `restorer` | A block back to checked bytes |
//! | `stream`, `ranges`, `scan` | Whole streams, parts of them, and searches, through the pool |
//! | `encoder`, `encoding`, `decoder`, `reader` | The same behind `Write`, `Read` and `Seek` |
//! | `long/`, `base` | Copies from earlier blocks and from a base, and opening one |
//! | `appender` | Adding to an archive in place |
//! | `salvage/` | What is sound in a damaged file |

#[cfg(feature = "archive")]
mod appender;
mod base;
mod chunk;
mod coder;
mod decoder;
mod encoder;
mod encoding;
mod frame_reader;
mod frame_writer;
mod intake;
mod layout;
mod long;
mod map;
mod memory;
mod ranges;
mod reader;
mod restorer;
mod salvage;
#[cfg(feature = "query")]
mod scan;
mod stream;
#[cfg(all(test, feature = "query"))]
mod tests;

#[cfg(feature = "archive")]
pub use appender::Appender;
pub use decoder::Decoder;
pub use encoder::Encoder;
pub use encoding::Encoding;
pub use frame_reader::FrameReader;
pub use layout::{Block, Event, FrameKind, HEADER_LEN, MAGIC, is_directory};
pub use map::FrameSpan;
pub use memory::{Memory, restoring_memory};
#[cfg(feature = "query")]
pub use ranges::parts;
pub use ranges::{Restored, restore_ranges};
pub use reader::Reader;
pub use restorer::Restorer;
pub use salvage::{Piece, Salvaged, Salvager};
#[cfg(feature = "query")]
pub use scan::{BlockView, SavedBlock, scan, scan_ranges};
#[cfg(feature = "archive")]
pub use stream::compress_index;
pub use stream::{
    Totals, compress_expecting, compress_stream, decompress_part, decompress_stream, decompress_stream_with,
};
