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

use std::fs::File;
use std::io::{self, Write};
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

/// Writes `bytes` where `file` is, and waits until they are on the disk. Linux does not make them wait for
/// all that was written to it before.
pub fn write_through(mut file: &File, bytes: &[u8]) -> io::Result<()> {
    #[cfg(target_os = "linux")]
    let bytes = {
        use rustix::io::{Errno, ReadWriteFlags, pwritev2};
        const AT_ITS_POSITION: u64 = u64::MAX;
        match pwritev2(file, &[io::IoSlice::new(bytes)], AT_ITS_POSITION, ReadWriteFlags::DSYNC) {
            Ok(len) if len == bytes.len() => return Ok(()),
            Ok(len) => &bytes[len..],
            Err(Errno::NOSYS | Errno::OPNOTSUPP | Errno::INTR) => bytes,
            Err(error) => return Err(error.into()),
        }
    };
    file.write_all(bytes).and_then(|()| super::durable::sync_file(file))
}

/// The status of `path`, or `None` if nothing has that name.
pub fn find(path: &Path) -> io::Result<Option<Status>> {
    match status(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        status => status.map(Some),
    }
}
