//! Signals, descriptors and `malloc` on Unix.

use std::ffi::c_int;
use std::fs::File;
use std::io;
use std::os::fd::FromRawFd;

pub fn is_ignored(signal: c_int) -> bool {
    // SAFETY: the struct is integers and nullable pointers, of which zeros are values.
    let mut action: libc::sigaction = unsafe { std::mem::zeroed() };
    // SAFETY: without a new action the call changes nothing, and writes only to `action`.
    let status = unsafe { libc::sigaction(signal, std::ptr::null(), &mut action) };
    status == 0 && action.sa_sigaction == libc::SIG_IGN
}

/// A copy of a descriptor that the user has named. The original stays as it is.
pub fn duplicate(descriptor: c_int) -> io::Result<File> {
    // SAFETY: the call touches no memory, and fails for a number that is not open.
    match unsafe { libc::fcntl(descriptor, libc::F_DUPFD_CLOEXEC, 0) } {
        ..0 => Err(io::Error::last_os_error()),
        // SAFETY: the descriptor is new, so nothing else owns it.
        copy => Ok(unsafe { File::from_raw_fd(copy) }),
    }
}

/// Keeps glibc from reserving 64 MiB of addresses for each thread. Call it before any thread starts.
pub fn use_one_arena() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: the call takes `malloc`'s own lock, and the setting affects only later arenas.
    unsafe {
        libc::mallopt(libc::M_ARENA_MAX, 1)
    };
}
