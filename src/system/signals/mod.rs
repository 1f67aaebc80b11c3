//! Dying of a signal without leaving temporary files behind, and without a thread to watch for it.
//!
//! While no temporary file exists, a signal kills at once. While one does, the signal is only
//! noted. The next read or write then fails, the error unwinds through the `Drop` that removes the
//! file, and at the top the process dies of the signal after all.

#[cfg(not(any(unix, windows)))]
mod plain;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
#[allow(unsafe_code)]
mod windows;

#[cfg(not(any(unix, windows)))]
pub use plain::*;
#[cfg(unix)]
pub use unix::*;
#[cfg(windows)]
pub use windows::*;
