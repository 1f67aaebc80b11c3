//! Stamps, by which a header proves that it belongs to the stream, and not to a tar file inside it.
//!
//! A stamp is the header's own place in the stream, in bytes that tar leaves unused. In a file that
//! has been packed, every header lies further on than its stamp says.

use std::ops::Range;

use tar::Header;

use super::header::BLOCK;

/// The first entry that starts in each stretch of this length is stamped. Most losses end where a
/// stretch does, and stamping all entries would cost size.
pub const INTERVAL: u64 = 64 << 10;
const FIELD: Range<usize> = 500..508;

/// Stamps the header at the start of `entry` as lying at `offset`.
pub fn put(entry: &mut [u8], offset: u64) {
    entry[FIELD].copy_from_slice(&(offset / BLOCK as u64 + 1).to_le_bytes());
    let mut header = Header::from_byte_slice(&entry[..BLOCK]).clone();
    header.set_cksum();
    entry[..BLOCK].copy_from_slice(header.as_bytes());
}

/// Where `block` says that it lies, if it is a header with a stamp.
#[cfg(feature = "query")]
pub fn read(block: &[u8]) -> Option<u64> {
    let number = u64::from_le_bytes(block.get(FIELD)?.try_into().ok()?).checked_sub(1)?;
    super::header::checked(block.get(..BLOCK)?).ok()?;
    number.checked_mul(BLOCK as u64)
}
