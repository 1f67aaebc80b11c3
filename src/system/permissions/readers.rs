//! Who can read all of some files, as far as one file's permissions can say it.

use std::fs::File;

use super::acl::Acl;
use crate::system::disk::{Handle, Status, Type};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Readers {
    Everyone,
    Group(u32),
    /// Only the user who runs `huff`.
    Owner,
}

impl Readers {
    pub fn of(file: &File, status: &Status) -> Self {
        Self::given(status, || Acl::of(Handle::Open(file), Acl::ACCESS))
    }

    /// The file's `list` is asked for only if it matters.
    pub fn given(status: &Status, list: impl FnOnce() -> Option<Acl>) -> Self {
        // What is in a directory can be read only by those who may also enter it.
        let needed = if status.kind == Type::Directory { 0o5 } else { 0o4 };
        let may = |class: u32| status.mode >> class & needed == needed;
        // The group's bits hold for its members even where everybody else has more.
        match (may(3), may(0)) {
            (false, _) => Self::Owner,
            _ if list().is_some_and(|list| !list.allows_all(needed)) => Self::Owner,
            (true, true) => Self::Everyone,
            (true, false) => Self::Group(status.group),
        }
    }

    /// Those who are among both.
    pub fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::Everyone, only) | (only, Self::Everyone) => only,
            _ if self == other => self,
            _ => Self::Owner,
        }
    }
}
