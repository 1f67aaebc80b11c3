//! The access control lists of Linux. Where a file has one, its group's bits are only an upper limit.

use std::fs::File;
use std::path::Path;

/// A list as the kernel spells it: a version of 4 bytes, then entries of 8.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(not(target_os = "linux"), allow(dead_code))]
pub struct Acl(Vec<u8>);

// Whom an entry is for.
const OWNER: u8 = 0x01;
const NAMED_USER: u8 = 0x02;
const GROUP: u8 = 0x04;
const NAMED_GROUP: u8 = 0x08;
const MASK: u8 = 0x10;
const OTHERS: u8 = 0x20;

impl Acl {
    /// The tag of each entry and its rights, which are three bits as in a mode.
    fn entries(&self) -> impl Iterator<Item = (u8, u32)> {
        self.0.get(4..).unwrap_or_default().chunks_exact(8).map(|entry| (entry[0], u32::from(entry[2] & 7)))
    }

    /// The rights that all entries with one of `tags` have.
    fn common_rights(&self, tags: &[u8]) -> u32 {
        self.entries().filter(|(tag, _)| tags.contains(tag)).fold(7, |common, (_, rights)| common & rights)
    }

    fn has(&self, wanted: u8) -> bool {
        self.entries().any(|(tag, _)| tag == wanted)
    }

    /// Whether all its entries have all of `rights`.
    pub fn allows_all(&self, rights: u32) -> bool {
        self.entries().all(|(_, own)| own & rights == rights)
    }

    /// The nine permission bits that a file with this list shows. The group's are the mask, if there is one.
    pub fn shown_mode(&self) -> u32 {
        let group = if self.has(MASK) { MASK } else { GROUP };
        self.common_rights(&[OWNER]) << 6 | self.common_rights(&[group]) << 3 | self.common_rights(&[OTHERS])
    }

    /// The most permission bits that, without the list, give nobody more than it does.
    pub fn plain_mode(&self) -> u32 {
        // Without the list, somebody whom it names falls into the group or among the others.
        let group = self.common_rights(&[GROUP, MASK, NAMED_USER]);
        let others = match self.has(NAMED_USER) || self.has(NAMED_GROUP) {
            true => self.common_rights(&[OTHERS, MASK, NAMED_USER, NAMED_GROUP]),
            false => self.common_rights(&[OTHERS]),
        };
        self.common_rights(&[OWNER]) << 6 | group << 3 | others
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
        /// The most that Linux allows an extended attribute.
        const MAX_LEN: usize = 64 << 10;
        let with_room = |mut list: Vec<u8>| {
            let len = get(&mut list)?;
            list.truncate(len);
            Ok(Self(list))
        };
        match with_room(vec![0; 256]) {
            Err(rustix::io::Errno::RANGE) => with_room(vec![0; MAX_LEN]).ok(),
            list => list.ok(),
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
