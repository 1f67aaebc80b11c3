//! Signals, descriptors and `malloc` on Unix.

use std::ffi::c_int;
use std::fs::File;
use std::io;
use std::os::fd::FromRawFd;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// For standard input and standard output.
static WAS_CLOSED: [AtomicBool; 2] = [const { AtomicBool::new(false) }; 2];

/// Rust's runtime opens `/dev/null` on a standard stream that is closed, so by `main` it is too late to
/// ask. The loader calls this earlier.
// SAFETY: the section is a list of C functions, and this one needs nothing of the runtime.
#[cfg_attr(target_vendor = "apple", unsafe(link_section = "__DATA,__mod_init_func"))]
#[cfg_attr(not(target_vendor = "apple"), unsafe(link_section = ".init_array"))]
#[used]
static BEFORE_MAIN: extern "C" fn() = note_closed_streams;

extern "C" fn note_closed_streams() {
    for (descriptor, was_closed) in (0..).zip(&WAS_CLOSED) {
        // SAFETY: the call touches no memory, and fails for a number that is not open.
        let flags = unsafe { libc::fcntl(descriptor, libc::F_GETFD) };
        was_closed.store(flags < 0, Relaxed);
    }
}

/// Whether `descriptor` is standard input or output, and was closed when the process started.
pub fn was_closed(descriptor: c_int) -> bool {
    let flag = usize::try_from(descriptor).ok().and_then(|number| WAS_CLOSED.get(number));
    flag.is_some_and(|flag| flag.load(Relaxed))
}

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
