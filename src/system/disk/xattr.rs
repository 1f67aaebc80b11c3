//! Extended attributes, which Linux and macOS have. Elsewhere a file has none, and takes none.

use std::fs::File;
use std::io;
use std::path::Path;

/// A file that is open, or the name of one that cannot be opened: a link, a FIFO or a device.
#[derive(Clone, Copy)]
#[cfg_attr(not(any(target_os = "linux", target_vendor = "apple")), allow(dead_code))]
pub enum Handle<'a> {
    Open(&'a File),
    Named(&'a Path),
}

#[cfg(any(target_os = "linux", target_vendor = "apple"))]
impl Handle<'_> {
    /// The names of its attributes, in order.
    pub fn attribute_names(self) -> Vec<Vec<u8>> {
        let names = fetch(|room| match self {
            Self::Open(file) => rustix::fs::flistxattr(file, room),
            Self::Named(path) => rustix::fs::llistxattr(path, room),
        });
        let names = names.unwrap_or_default();
        let mut names: Vec<_> =
            names.split(|&byte| byte == 0).filter(|name| !name.is_empty()).map(Vec::from).collect();
        names.sort();
        names
    }

    pub fn attribute(self, name: &[u8]) -> io::Result<Vec<u8>> {
        fetch(|room| match self {
            Self::Open(file) => rustix::fs::fgetxattr(file, name, room),
            Self::Named(path) => rustix::fs::lgetxattr(path, name, room),
        })
    }

    pub fn set_attribute(self, name: &[u8], value: &[u8]) -> io::Result<()> {
        let flags = rustix::fs::XattrFlags::empty();
        Ok(match self {
            Self::Open(file) => rustix::fs::fsetxattr(file, name, value, flags),
            Self::Named(path) => rustix::fs::lsetxattr(path, name, value, flags),
        }?)
    }

    pub fn remove_attribute(self, name: &[u8]) -> io::Result<()> {
        Ok(match self {
            Self::Open(file) => rustix::fs::fremovexattr(file, name),
            Self::Named(path) => rustix::fs::lremovexattr(path, name),
        }?)
    }
}

/// Calls `get` with more and more room, until some is left over.
#[cfg(any(target_os = "linux", target_vendor = "apple"))]
fn fetch(get: impl Fn(&mut [u8]) -> rustix::io::Result<usize>) -> io::Result<Vec<u8>> {
    let mut bytes = vec![0; 256];
    loop {
        match get(&mut bytes) {
            Ok(len) if len < bytes.len() => {
                bytes.truncate(len);
                return Ok(bytes);
            }
            // macOS cuts a resource fork to the room that there is.
            Ok(_) | Err(rustix::io::Errno::RANGE) => bytes.resize(4 * bytes.len(), 0),
            Err(error) => return Err(error.into()),
        }
    }
}

#[cfg(not(any(target_os = "linux", target_vendor = "apple")))]
impl Handle<'_> {
    pub fn attribute_names(self) -> Vec<Vec<u8>> {
        Vec::new()
    }

    pub fn attribute(self, _: &[u8]) -> io::Result<Vec<u8>> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub fn set_attribute(self, _: &[u8], _: &[u8]) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub fn remove_attribute(self, _: &[u8]) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
