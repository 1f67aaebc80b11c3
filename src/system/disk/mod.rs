//! The file system, behind one set of names for Unix and for other systems.
//!
//! These are mechanisms. Who gets which permissions is decided in [`permissions`](super::permissions).
//! A path may have any length, and its last name is not followed if it is a link.

mod holes;
#[cfg(not(unix))]
mod plain;
#[cfg(unix)]
mod reach;
#[cfg(unix)]
mod unix;

use std::io;
use std::path::Path;

use filetime::FileTime;

pub use holes::Holes;
#[cfg(not(unix))]
pub use plain::*;
#[cfg(unix)]
pub use unix::*;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Type {
    File,
    Directory,
    Link,
    /// A socket, a FIFO or a device.
    Special,
}

/// What the system says about a file.
#[derive(Debug, Clone, Copy)]
pub struct Status {
    pub kind: Type,
    /// The twelve permission bits of Unix.
    pub mode: u32,
    pub owner: u32,
    pub group: u32,
    pub size: u64,
    pub modified: FileTime,
    pub device: u64,
    #[cfg(unix)]
    inode: u64,
}

/// The status of `path`, or `None` if nothing has that name.
pub fn find(path: &Path) -> io::Result<Option<Status>> {
    match status(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        status => status.map(Some),
    }
}
