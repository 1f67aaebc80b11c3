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
#[cfg(any(feature = "cli", feature = "unstable-internals"))]
mod salvage;
#[cfg(feature = "query")]
mod scan;
mod stream;
#[cfg(all(test, feature = "cli"))]
mod tests;

pub use decoder::Decoder;
pub use encoder::Encoder;
pub use encoding::Encoding;
pub use frame_reader::FrameReader;
pub use layout::{Block, MAGIC};
pub use memory::Memory;
pub use reader::Reader;
pub use restorer::Restorer;
pub use stream::{Totals, compress_stream, decompress_stream, decompress_stream_with};

#[cfg(feature = "foreign")]
pub use layout::is_directory;
#[cfg(any(feature = "cli", feature = "unstable-internals"))]
pub use salvage::{Piece, Salvager};
#[cfg(feature = "archive")]
pub use {
    appender::Appender,
    layout::FrameKind,
    map::FrameSpan,
    ranges::{Restored, restore_ranges},
    stream::compress_index,
};
#[cfg(feature = "cli")]
pub use {
    layout::{Event, HEADER_LEN},
    memory::restoring_memory,
    salvage::Salvaged,
    stream::{compress_expecting, decompress_part},
};
#[cfg(feature = "query")]
pub use {
    ranges::parts,
    scan::{BlockView, SavedBlock, scan_ranges},
};
