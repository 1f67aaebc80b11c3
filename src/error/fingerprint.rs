//! How a frame, and an error about it, names a base.

use std::fmt;

/// What tells one base from another: the size and the BLAKE3 digest of its contents.
///
/// It is displayed as `1024 bytes, BLAKE3 0123…`, with the digest as `b3sum` prints it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Fingerprint {
    /// The size in bytes.
    pub size: u64,
    /// The digest.
    pub digest: [u8; 32],
}

impl fmt::Display for Fingerprint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} bytes, BLAKE3 {}", self.size, blake3::Hash::from(self.digest))
    }
}
