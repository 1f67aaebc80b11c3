//! A Huffman compressor with models in front of the coder, for tables, JSON, logs, prose and arrays of
//! numbers.
//!
//! The default is level 3, which picks a model for each block. Level 1 is plain Huffman coding, of bytes
//! or of an array's byte planes, and is the fastest. Level 9 is the smallest.
//!
//! ```
//! let packed = huff::compress(b"go go gophers")?;
//! assert_eq!(huff::decompress(&packed)?, b"go go gophers");
//! # Ok::<(), huff::Error>(())
//! ```
//!
//! | For | Compress | Decompress |
//! |---|---|---|
//! | Slices | [`compress`], [`compress_with`] | [`decompress`], [`decompress_with`], [`decompress_with_limit`] |
//! | Many slices, with one scratch space | [`Compressor`] | [`Decompressor`] |
//! | `Write` and `Read`, on one thread or several | [`Encoder`] | [`Decoder`] |
//! | `Read` and `Seek` | | [`Reader`] |
//! | Whole streams, on several threads | [`compress_stream`] | [`decompress_stream`], [`decompress_stream_with`] |
//! | Settings | [`Options`] | [`DecodeOptions`] |
//! | The difference from earlier data, a [`Base`] | [`Options::base`] | [`DecodeOptions::base`] |
//!
//! All of them write and read the `.huf` format of the `huff` command. To leave out the command and
//! its dependencies, turn off the default `cli` feature. The features `gzip`, `foreign`, `archive` and
//! `query` add the modules for other formats, for directories and for searching.

// Internals are not API; the default build checks that all of the API is documented.
#![cfg_attr(feature = "unstable-internals", allow(missing_docs))]

// A module imports only from the groups below its own.
#[cfg(feature = "cli")]
mod cli;

#[cfg(feature = "cli")]
mod report;

#[cfg(feature = "query")]
pub mod query;

#[cfg(feature = "archive")]
pub mod archive;
mod slice;

#[cfg(feature = "gzip")]
mod formats;
mod frame;

mod options;
mod pool;

mod model;
mod source;

mod section;

mod buffer;

#[allow(unsafe_code)]
mod kernel;

mod system;

mod code;

mod bits;

mod error;
#[cfg(test)]
mod samples;

pub use error::{Error, Fingerprint, Result};
#[cfg(feature = "gzip")]
pub use formats::exports::*;
pub use frame::{
    Decoder, Encoder, Memory, Reader, Totals, compress_stream, decompress_stream, decompress_stream_with,
};
pub use options::{DecodeOptions, Model, Options};
pub use slice::{
    Compressor, Decompressor, compress, compress_with, decompress, decompress_with, decompress_with_limit,
};
pub use source::Base;

/// Runs the README's Rust as a doctest.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

/// The same for the library's page.
#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct LibraryPage;

/// The `huff` command, for `main.rs` alone. It lives here so that the modules it uses can stay private.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::{ALLOCATOR as __ALLOCATOR, Allocator as __Allocator, main as __main};

#[cfg(feature = "unstable-internals")]
#[doc(hidden)]
pub mod internals;
