//! File layouts other than `.huf`.

pub mod course;
pub mod gzip;
pub mod zip;
