//! Files on Unix.

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use filetime::FileTime;
use rustix::fs::{self as sys, AtFlags, FileType, Gid, Mode, OFlags, Timespec, Timestamps, Uid};

use super::reach::reach;
use super::{Handle, Status, Type};
use crate::system::durable::sync_file;

pub fn path_to_bytes(path: &Path) -> Vec<u8> {
    path.as_os_str().as_bytes().to_vec()
}

pub fn path_from_bytes(bytes: &[u8]) -> PathBuf {
    OsStr::from_bytes(bytes).into()
}

/// Equal for all names of one file.
pub type Identity = (u64, u64);

pub fn identity(_: &Path, status: &Status) -> Option<Identity> {
    Some((status.device, status.inode))
}

fn type_of(kind: FileType) -> Type {
    match kind {
        FileType::RegularFile => Type::File,
        FileType::Directory => Type::Directory,
        FileType::Symlink => Type::Link,
        FileType::Fifo => Type::Fifo,
        FileType::BlockDevice => Type::BlockDevice,
        FileType::CharacterDevice => Type::CharacterDevice,
        _ => Type::Other,
    }
}

// The widths of these fields differ from system to system.
#[allow(clippy::unnecessary_cast)]
fn convert(stat: sys::Stat) -> Status {
    Status {
        kind: type_of(FileType::from_raw_mode(stat.st_mode as _)),
        mode: stat.st_mode as u32 & 0o7777,
        owner: stat.st_uid,
        group: stat.st_gid,
        size: stat.st_size as u64,
        modified: FileTime::from_unix_time(stat.st_mtime as i64, stat.st_mtime_nsec as u32),
        links: stat.st_nlink as u64,
        node: (sys::major(stat.st_rdev as _), sys::minor(stat.st_rdev as _)),
        device: stat.st_dev as u64,
        inode: stat.st_ino as u64,
    }
}

fn bits(mode: u32) -> Mode {
    Mode::from_bits_truncate(mode as _)
}

pub fn status(path: &Path) -> io::Result<Status> {
    reach(path, |base, rest| sys::statat(base, rest, AtFlags::SYMLINK_NOFOLLOW)).map(convert)
}

/// Like [`status`], but of what a link leads to.
pub fn status_behind(path: &Path) -> io::Result<Status> {
    reach(path, |base, rest| sys::statat(base, rest, AtFlags::empty())).map(convert)
}

pub fn status_of(file: &File) -> io::Result<Status> {
    Ok(convert(sys::fstat(file)?))
}

fn open(path: &Path, flags: OFlags, mode: u32) -> io::Result<File> {
    let flags = flags | OFlags::NOFOLLOW | OFlags::NOCTTY | OFlags::CLOEXEC;
    reach(path, |base, rest| rustix::io::retry_on_intr(|| sys::openat(base, rest, flags, bits(mode))))
        .map(File::from)
}

/// Should a link or a FIFO have taken the file's place, this neither follows nor waits.
pub fn open_file(path: &Path) -> io::Result<File> {
    open(path, OFlags::RDONLY | OFlags::NONBLOCK, 0)
}

/// With a slash at its end, `path` may be a link to a directory.
pub fn open_directory(path: &Path) -> io::Result<File> {
    open(path, OFlags::RDONLY | OFlags::DIRECTORY, 0)
}

/// The names in an open directory, each with its type if that is known without asking again.
pub fn list(_: &Path, directory: File) -> io::Result<Vec<(OsString, Option<Type>)>> {
    let mut names = Vec::new();
    for child in sys::Dir::new(directory)? {
        let child = child?;
        let (name, kind) = (child.file_name().to_bytes(), child.file_type());
        if name != b"." && name != b".." {
            names.push((OsStr::from_bytes(name).into(), (kind != FileType::Unknown).then(|| type_of(kind))));
        }
    }
    Ok(names)
}

pub fn read_link(path: &Path) -> io::Result<PathBuf> {
    reach(path, |base, rest| sys::readlinkat(base, rest, Vec::new())).map(|to| path_from_bytes(to.as_bytes()))
}

/// Fails if the name is taken, even by a link. The umask applies to `mode`.
pub fn create_file(path: &Path, mode: u32) -> io::Result<File> {
    open(path, OFlags::WRONLY | OFlags::CREATE | OFlags::EXCL, mode)
}

pub fn create_directory(path: &Path, mode: u32) -> io::Result<()> {
    reach(path, |base, rest| sys::mkdirat(base, rest, bits(mode)))
}

pub fn create_link(path: &Path, target: &Path) -> io::Result<()> {
    reach(path, |base, rest| sys::symlinkat(target, base, rest))
}

/// Gives `existing` the further name `path`, even if it is a symbolic link.
pub fn create_hard_link(path: &Path, existing: &Path) -> io::Result<()> {
    reach(existing, |old, existing| {
        reach(path, |new, path| sys::linkat(old, existing, new, path, AtFlags::empty()))
    })
}

/// Makes a FIFO, or a device with the numbers `node`, for its owner alone.
pub fn create_special(path: &Path, kind: Type, (major, minor): (u32, u32)) -> io::Result<()> {
    use nix::sys::stat::{Mode, SFlag};
    let kind = match kind {
        Type::BlockDevice => SFlag::S_IFBLK,
        Type::CharacterDevice => SFlag::S_IFCHR,
        _ => SFlag::S_IFIFO,
    };
    let (mode, node) = (Mode::S_IRUSR | Mode::S_IWUSR, sys::makedev(major, minor));
    #[cfg(target_os = "linux")]
    return reach(path, |base, rest| nix::sys::stat::mknodat(base, rest, kind, mode, node));
    #[cfg(not(target_os = "linux"))]
    Ok(nix::sys::stat::mknod(path, kind, mode, node)?)
}

pub fn remove_file(path: &Path) -> io::Result<()> {
    reach(path, |base, rest| sys::unlinkat(base, rest, AtFlags::empty()))
}

pub fn remove_directory(path: &Path) -> io::Result<()> {
    reach(path, |base, rest| sys::unlinkat(base, rest, AtFlags::REMOVEDIR))
}

pub fn rename(from: &Path, to: &Path) -> io::Result<()> {
    reach(from, |old, from| reach(to, |new, to| sys::renameat(old, from, new, to)))
}

/// Swaps two names in one step, which not every system and file system can do.
pub fn exchange(_a: &Path, _b: &Path) -> io::Result<()> {
    #[cfg(any(target_os = "linux", target_vendor = "apple"))]
    return reach(_a, |old, a| {
        reach(_b, |new, b| sys::renameat_with(old, a, new, b, sys::RenameFlags::EXCHANGE))
    });
    #[cfg(not(any(target_os = "linux", target_vendor = "apple")))]
    Err(io::ErrorKind::Unsupported.into())
}

/// Unlike the others, this follows a link.
pub fn set_mode(path: &Path, mode: u32) -> io::Result<()> {
    reach(path, |base, rest| sys::chmodat(base, rest, bits(mode), AtFlags::empty()))
}

pub fn set_file_mode(file: &File, mode: u32) -> io::Result<()> {
    Ok(sys::fchmod(file, bits(mode))?)
}

pub fn set_owner(file: Handle, user: Option<u32>, group: Option<u32>) -> io::Result<()> {
    // To the system this number means "no change".
    if [user, group].contains(&Some(u32::MAX)) {
        return Err(io::ErrorKind::InvalidInput.into());
    }
    let (user, group) = (user.map(Uid::from_raw), group.map(Gid::from_raw));
    match file {
        Handle::Open(file) => Ok(sys::fchown(file, user, group)?),
        Handle::Named(path) => {
            reach(path, |base, rest| sys::chownat(base, rest, user, group, AtFlags::SYMLINK_NOFOLLOW))
        }
    }
}

pub fn set_time(path: &Path, modified: FileTime) -> io::Result<()> {
    let times = Timestamps {
        last_access: Timespec { tv_sec: 0, tv_nsec: sys::UTIME_OMIT },
        last_modification: Timespec { tv_sec: modified.unix_seconds(), tv_nsec: modified.nanoseconds() as _ },
    };
    reach(path, |base, rest| sys::utimensat(base, rest, &times, AtFlags::SYMLINK_NOFOLLOW))
}

/// Fails unless names may be added to `directory`.
pub fn check_writable(directory: &Path) -> io::Result<()> {
    let wanted = sys::Access::WRITE_OK | sys::Access::EXEC_OK;
    reach(directory, |base, rest| sys::accessat(base, rest, wanted, AtFlags::EACCESS))
}

/// Waits until all that has been written to the file system of `directory` is on the disk. Only Linux can.
pub fn sync_file_system(_directory: &Path) -> io::Result<()> {
    #[cfg(target_os = "linux")]
    return Ok(sys::syncfs(open_directory(_directory)?)?);
    #[cfg(not(target_os = "linux"))]
    Err(io::ErrorKind::Unsupported.into())
}

/// Waits until the file or the directory at `path` is on the disk.
pub fn sync_path(path: &Path) -> io::Result<()> {
    sync_file(&open_file(path)?)
}

/// Closes `file`, and unlike dropping it, says if that failed: NFS and quotas report lost writes only here.
pub fn close(file: File) -> io::Result<()> {
    Ok(nix::unistd::close(file)?)
}

pub fn umask() -> u32 {
    // It can be read only by setting it. What another thread creates in that instant is private.
    static UMASK: LazyLock<Mode> = LazyLock::new(|| {
        let mask = rustix::process::umask(bits(0o077));
        rustix::process::umask(mask);
        mask
    });
    UMASK.bits() as _
}
