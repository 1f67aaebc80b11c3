//! File layouts other than `.huf`.

#[cfg(feature = "cli")]
pub mod course;
pub mod exports;
pub mod gzip;
#[cfg(feature = "archive")]
pub mod zip;
