//! What a caller can choose about a gzip file.

use super::{DEFAULT_LEVEL, Header};

/// The settings of a gzip file. The output depends on these and on the input, and on nothing else.
#[derive(Debug, Clone, PartialEq, Eq)]
#[must_use]
pub struct Options {
    pub(super) level: u32,
    pub(super) verify: bool,
    pub(super) header: Header,
}

impl Options {
    /// Level 6, with no name and no time.
    pub fn new() -> Self {
        Self { level: DEFAULT_LEVEL, verify: false, header: Header::new() }
    }

    /// Sets the effort, from 1 (Huffman coding alone) to 9 (smallest). Compressing at any other level
    /// fails with [`Error::InvalidOption`](crate::Error::InvalidOption).
    pub fn level(self, level: u32) -> Self {
        Self { level, ..self }
    }

    /// Inflates each piece before it is written. One that differs from its input fails with
    /// [`Error::Unverified`](crate::Error::Unverified).
    pub fn verify(self, verify: bool) -> Self {
        Self { verify, ..self }
    }

    /// Records the name and the time of the original.
    pub fn header(self, header: Header) -> Self {
        Self { header, ..self }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}
