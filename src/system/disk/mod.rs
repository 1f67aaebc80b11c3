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
mod xattr;

use std::io;
use std::path::Path;

use filetime::FileTime;

pub use holes::Holes;
#[cfg(not(unix))]
pub use plain::*;
#[cfg(unix)]
pub use unix::*;
pub use xattr::Handle;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(not(unix), allow(dead_code))]
pub enum Type {
    File,
    Directory,
    Link,
    Fifo,
    BlockDevice,
    CharacterDevice,
    /// A socket, or what only some system knows.
    Other,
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
    /// How many names it has.
    pub links: u64,
    /// The major and the minor number of a device node.
    pub node: (u32, u32),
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
