//! File layouts other than `.huf`.

#[cfg(feature = "foreign")]
pub mod any;
#[cfg(feature = "cli")]
pub mod course;
mod engine;
pub mod exports;
pub mod gzip;
mod joined;
#[cfg(feature = "foreign")]
pub mod magic;
#[cfg(all(test, feature = "foreign"))]
pub mod tests;
#[cfg(feature = "archive")]
pub mod zip;
