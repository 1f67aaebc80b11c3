//! The access control lists of Linux. Where a file has one, its group's bits are only an upper limit.

use std::fs::File;
use std::path::Path;

/// A list as the kernel spells it: a version of 4 bytes, then entries of 8 with their rights at offset 2.
#[derive(Clone, PartialEq, Eq)]
#[cfg_attr(not(target_os = "linux"), allow(dead_code))]
pub struct Acl(Vec<u8>);

impl Acl {
    /// Whether all its entries have all of `rights`, which are three bits as in a mode.
    pub fn allows_all(&self, rights: u32) -> bool {
        self.0.iter().skip(4 + 2).step_by(8).all(|&entry| u32::from(entry) & rights == rights)
    }
}

#[cfg(target_os = "linux")]
impl Acl {
    const NAME: &std::ffi::CStr = c"system.posix_acl_access";

    pub fn of(file: &File) -> Option<Self> {
        Self::fetch(|list| rustix::fs::fgetxattr(file, Self::NAME, list))
    }

    /// The list that `directory` gives to what is made in it.
    pub fn handed_down_by(directory: &Path) -> Option<Self> {
        Self::fetch(|list| rustix::fs::getxattr(directory, c"system.posix_acl_default", list))
    }

    fn fetch(get: impl Fn(&mut [u8]) -> rustix::io::Result<usize>) -> Option<Self> {
        let mut list = [0; 1024];
        match get(&mut list) {
            Ok(len) => Some(Self(list[..len].into())),
            // One with more than 127 entries counts as one that allows nothing, and cannot be given.
            Err(rustix::io::Errno::RANGE) => Some(Self(list.into())),
            Err(_) => None,
        }
    }

    /// Tells whether `file` now has this list.
    pub fn give(&self, file: &File) -> bool {
        rustix::fs::fsetxattr(file, Self::NAME, &self.0, rustix::fs::XattrFlags::empty()).is_ok()
    }

    /// Takes away the list that a new file gets from its directory, and tells whether it now has none.
    pub fn clear(file: &File) -> bool {
        Self::of(file).is_none() || rustix::fs::fremovexattr(file, Self::NAME).is_ok()
    }
}

#[cfg(not(target_os = "linux"))]
impl Acl {
    pub fn of(_: &File) -> Option<Self> {
        None
    }

    pub fn handed_down_by(_: &Path) -> Option<Self> {
        None
    }

    pub fn give(&self, _: &File) -> bool {
        false
    }

    pub fn clear(_: &File) -> bool {
        true
    }
}
