//! Searching a file and taking parts of it, without unpacking it first.
//!
//! A query reads an [`Input`]: a `.huf` file or archive, a `.zip`, gzip, zstd, xz, bzip2 or plain text. It
//! runs on several threads and gives its output in order.
//!
//! | For | Set up | Be handed the output | Pull it |
//! |---|---|---|---|
//! | The lines that match a [`Pattern`] | [`Search`] | [`Search::run`], [`Search::count`] | [`Search::lines`] |
//! | Columns, last lines, a range of bytes | [`Extract`] | [`Extract::write`] | [`Extract::reader`] |
//!
//! ```
//! use huff::query::{Extract, Input, Pattern, Search};
//!
//! let packed = huff::compress(b"city,people,area\nOslo,717710,454\nBergen,291940,465\n")?;
//!
//! let mut columns = Vec::new();
//! Extract::columns(["area", "city"]).write(Input::from_reader(&packed[..]), &mut columns)?;
//! assert_eq!(columns, b"area,city\n454,Oslo\n465,Bergen\n");
//!
//! let search = Search::new(Pattern::new(r"^B\w+")?);
//! for line in search.lines(Input::from_reader(std::io::Cursor::new(packed)))? {
//!     assert_eq!(line?.text, &b"Bergen,291940,465"[..]);
//! }
//! # Ok::<(), huff::query::Error>(())
//! ```
//!
//! Where a `.huf` block holds rows as columns, a query decodes only the columns that it needs, and a
//! search passes over a block that cannot match. Any other block is restored. The answer is the same
//! either way, and no byte of a block is handed out before a checksum has covered it. The other formats
//! have their checksums at the end, so there an error may follow wrong output.

mod columns;
mod extract;
mod search;

mod background;
mod last;
mod lines;

mod feed;
mod input;

mod error;

pub use columns::Column;
#[cfg(feature = "cli")]
pub(crate) use columns::Namer;
pub use error::{Error, Result};
pub use extract::{Extract, Extracted};
pub use feed::{Flow, Summary};
pub use input::Input;
#[cfg(feature = "cli")]
pub(crate) use search::Report;
pub use search::{Line, Lines, Pattern, Search, Syntax};

/// The longest line that a query holds in memory, and the longest row with quoted line breaks: 64 MiB.
pub const MAX_LINE: usize = 64 << 20;
