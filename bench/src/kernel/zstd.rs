//! All of zstd at level 3, with a context that is used again, as the `zstd` crate's `bulk::Compressor` has.

use std::ptr::NonNull;

use anyhow::{Context, Result, ensure};
use zstd_sys::{ZSTD_CCtx, ZSTD_compressCCtx, ZSTD_createCCtx, ZSTD_freeCCtx, ZSTD_isError};

const LEVEL: i32 = 3;

pub struct Zstd(NonNull<ZSTD_CCtx>);

impl Zstd {
    pub fn new() -> Result<Self> {
        // SAFETY: the call takes nothing, and returns a context or null.
        NonNull::new(unsafe { ZSTD_createCCtx() }).map(Self).context("zstd has no memory")
    }

    /// Returns how much of `out` the frame takes.
    pub fn compress(&mut self, bytes: &[u8], out: &mut [u8]) -> Result<usize> {
        let (room, input) = (out.as_mut_ptr().cast(), bytes.as_ptr().cast());
        // SAFETY: the context is ours alone, and each pointer comes with the length of its slice.
        let size = unsafe { ZSTD_compressCCtx(self.0.as_ptr(), room, out.len(), input, bytes.len(), LEVEL) };
        // SAFETY: the call only compares a number.
        ensure!(unsafe { ZSTD_isError(size) } == 0, "zstd failed");
        Ok(size)
    }
}

impl Drop for Zstd {
    fn drop(&mut self) {
        // SAFETY: the context came from `ZSTD_createCCtx`, and is not used again.
        unsafe { ZSTD_freeCCtx(self.0.as_ptr()) };
    }
}
