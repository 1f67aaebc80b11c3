//! The permissions of an archive's entries, on their way in and on their way out.

use std::io::{self, ErrorKind};
use std::path::Path;

use super::acl::Acl;
use crate::system::disk::{self, Handle, Status};

pub const SET_USER_ID: u32 = 0o4000;
pub const SET_GROUP_ID: u32 = 0o2000;
pub const SET_ID: u32 = SET_USER_ID | SET_GROUP_ID;
/// What it takes to fill a directory.
const OWNER: u32 = 0o700;

/// The bits of `mode` that are packed and restored without owners.
pub fn kept(mode: u32) -> u32 {
    mode & 0o7777 & !SET_ID
}

/// The mode to pack for a file whose access control `list` is left out. Nobody gains a right by that.
pub fn packed_mode(mode: u32, list: Option<&Acl>) -> u32 {
    kept(mode) & list.map_or(0o7777, |list| 0o7000 | list.plain_mode())
}

/// The mode of an entry whose archive records none.
pub fn usual(is_directory: bool, is_read_only: bool) -> u32 {
    let mode = match (is_directory, is_read_only) {
        (true, _) => 0o777,
        (false, false) => 0o666,
        (false, true) => 0o444,
    };
    mode & !disk::umask()
}

/// Whether setting a mode or a time failed because that cannot be done there, and not by accident.
pub fn is_refusal(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::PermissionDenied | ErrorKind::Unsupported | ErrorKind::InvalidInput)
}

/// Makes a directory that its owner can fill whatever the umask, and that is otherwise no more open
/// than `mode`.
pub fn make_directory(path: &Path, mode: u32) -> io::Result<()> {
    disk::create_directory(path, kept(mode) | OWNER)?;
    if disk::umask() & OWNER != 0 {
        open_up(path, &disk::status(path)?);
    }
    Ok(())
}

/// Lets the owner into a directory that is closed to them, and tells whether its mode was changed.
pub fn open_up(directory: &Path, status: &Status) -> bool {
    // Somebody else's directory cannot be changed, and may be open to us all the same.
    status.mode & OWNER != OWNER && disk::set_mode(directory, status.mode | OWNER).is_ok()
}

/// Gives a directory that has been filled its `mode`, and leaves it the set-id bits that it has.
pub fn settle_directory(path: &Path, mode: u32) -> io::Result<()> {
    let status = disk::status(path)?;
    // Even a change to the same mode clears the set-group-id bit, for a user outside the group.
    if status.kind != disk::Type::Directory || kept(status.mode) == kept(mode) {
        return Ok(());
    }
    disk::set_mode(path, kept(mode) | status.mode & SET_ID)
}

/// What a directory hands down to the files that are made in it, but not to those that are moved in.
#[derive(PartialEq, Eq)]
pub struct Inheritance {
    group: Option<u32>,
    list: Option<Acl>,
}

impl Inheritance {
    pub fn of(directory: &Path) -> io::Result<Self> {
        Ok(Self { group: Self::group(&disk::status(directory)?), list: Acl::handed_down_by(directory) })
    }

    fn group(directory: &Status) -> Option<u32> {
        // Under BSD and macOS every directory hands down its group.
        (directory.mode & SET_GROUP_ID != 0 || !cfg!(target_os = "linux")).then_some(directory.group)
    }

    /// Makes `stand_in` hand down the group that `directory` would, as far as that is allowed.
    pub fn lend(directory: &Status, stand_in: &Path) -> io::Result<()> {
        let (own, group) = (disk::status(stand_in)?, Self::group(directory));
        let joins = |group| disk::set_owner(Handle::Named(stand_in), None, Some(group)).is_ok();
        if Self::group(&own) != group && group.is_none_or(joins) {
            let _ = disk::set_mode(stand_in, kept(own.mode) | directory.mode & SET_GROUP_ID);
        }
        Ok(())
    }
}
