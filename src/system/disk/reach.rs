//! Reaches paths that are longer than one system call takes.

use std::ffi::OsStr;
use std::io;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use rustix::fs::{CWD, Mode, OFlags, openat};

/// The longest path in one call.
const STRIDE: usize = libc::PATH_MAX as usize - 1;

/// Passing through a directory needs no right to read it, where the system can say so.
#[cfg(any(target_os = "linux", target_os = "android"))]
const PASSING: OFlags = OFlags::PATH;
#[cfg(not(any(target_os = "linux", target_os = "android")))]
const PASSING: OFlags = OFlags::RDONLY;

/// Runs `call` with a directory and a path from there that together stand for `path`.
pub fn reach<T, E: Into<io::Error>>(
    path: &Path,
    call: impl FnOnce(BorrowedFd, &OsStr) -> Result<T, E>,
) -> io::Result<T> {
    let (mut base, mut rest) = (None::<OwnedFd>, path.as_os_str().as_bytes());
    // The cut goes before a name, so that the rest is neither empty nor absolute.
    while rest.len() > STRIDE
        && let Some(slash) = rest[..=STRIDE].windows(2).rposition(|pair| pair[0] == b'/' && pair[1] != b'/')
    {
        let (from, flags) =
            (base.as_ref().map_or(CWD, AsFd::as_fd), PASSING | OFlags::DIRECTORY | OFlags::CLOEXEC);
        base = Some(openat(from, &rest[..=slash], flags, Mode::empty())?);
        rest = &rest[slash + 1..];
    }
    call(base.as_ref().map_or(CWD, AsFd::as_fd), OsStr::from_bytes(rest)).map_err(Into::into)
}
