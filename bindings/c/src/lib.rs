//! The functions of `include/huff.h`, which says what each does.
//!
//! # Safety
//! Each `unsafe` function has one contract, that of the header: a pointer is null or leads to what its type and its
//! size say, and nothing else uses that during the call. The `SAFETY` comments call this "the caller's promise".

#![allow(clippy::missing_safety_doc)]

mod callbacks;
mod options;
mod pointers;
mod ranges;
mod slices;
mod status;
mod streams;

use std::ffi::c_char;

#[unsafe(no_mangle)]
pub extern "C" fn huff_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
