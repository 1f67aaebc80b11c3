//! Files on other systems. Of the permission bits there is only "read-only", there are no owners, and
//! links cannot be restored. `unix.rs` describes each function.

use std::ffi::OsString;
use std::fs::{self, File, FileType, Metadata, Permissions};
use std::io;
use std::path::{MAIN_SEPARATOR, Path, PathBuf};

use filetime::FileTime;

use super::{Handle, Status, Type};
use crate::system::durable::sync_file;

pub use std::fs::{read_link, remove_dir as remove_directory, remove_file, rename};

pub fn path_to_bytes(path: &Path) -> Vec<u8> {
    path.to_string_lossy().replace(MAIN_SEPARATOR, "/").into_bytes()
}

pub fn path_from_bytes(bytes: &[u8]) -> PathBuf {
    String::from_utf8_lossy(bytes).into_owned().into()
}

pub type Identity = PathBuf;

pub fn identity(path: &Path, _: &Status) -> Option<Identity> {
    path.canonicalize().ok()
}

fn type_of(kind: FileType) -> Type {
    match () {
        () if kind.is_symlink() => Type::Link,
        () if kind.is_dir() => Type::Directory,
        () if kind.is_file() => Type::File,
        () => Type::Other,
    }
}

fn mode_of(metadata: &Metadata) -> u32 {
    let readable = if metadata.is_dir() { 0o555 } else { 0o444 };
    if metadata.permissions().readonly() { readable } else { readable | 0o200 }
}

fn convert(metadata: Metadata) -> Status {
    Status {
        kind: type_of(metadata.file_type()),
        mode: mode_of(&metadata),
        owner: 0,
        group: 0,
        size: metadata.len(),
        modified: FileTime::from_last_modification_time(&metadata),
        links: 1,
        node: (0, 0),
        device: 0,
    }
}

pub fn status(path: &Path) -> io::Result<Status> {
    fs::symlink_metadata(path).map(convert)
}

pub fn status_behind(path: &Path) -> io::Result<Status> {
    fs::metadata(path).map(convert)
}

pub fn status_of(file: &File) -> io::Result<Status> {
    file.metadata().map(convert)
}

pub fn open_file(path: &Path) -> io::Result<File> {
    File::open(path)
}

pub fn open_directory(path: &Path) -> io::Result<File> {
    let mut options = File::options();
    #[cfg(windows)]
    {
        const FILE_FLAG_BACKUP_SEMANTICS: u32 = 0x0200_0000;
        std::os::windows::fs::OpenOptionsExt::custom_flags(&mut options, FILE_FLAG_BACKUP_SEMANTICS);
    }
    options.read(true).open(path)
}

pub fn list(path: &Path, _: File) -> io::Result<Vec<(OsString, Option<Type>)>> {
    let named = |child: fs::DirEntry| (child.file_name(), child.file_type().ok().map(type_of));
    fs::read_dir(path)?.map(|child| child.map(named)).collect()
}

pub fn create_file(path: &Path, _: u32) -> io::Result<File> {
    File::create_new(path)
}

pub fn create_directory(path: &Path, _: u32) -> io::Result<()> {
    fs::create_dir(path)
}

pub fn create_link(_: &Path, _: &Path) -> io::Result<()> {
    Err(io::Error::new(io::ErrorKind::Unsupported, "symbolic links are restored only on Unix"))
}

pub fn create_hard_link(path: &Path, existing: &Path) -> io::Result<()> {
    fs::hard_link(existing, path)
}

pub fn create_special(_: &Path, _: Type, _: (u32, u32)) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

pub fn exchange(_: &Path, _: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

fn permissions(metadata: &Metadata, mode: u32) -> Permissions {
    let mut permissions = metadata.permissions();
    permissions.set_readonly(mode & 0o200 == 0);
    permissions
}

pub fn set_mode(path: &Path, mode: u32) -> io::Result<()> {
    fs::set_permissions(path, permissions(&fs::metadata(path)?, mode))
}

pub fn set_file_mode(file: &File, mode: u32) -> io::Result<()> {
    file.set_permissions(permissions(&file.metadata()?, mode))
}

pub fn set_owner(_: Handle, _: Option<u32>, _: Option<u32>) -> io::Result<()> {
    Ok(())
}

pub fn set_time(path: &Path, modified: FileTime) -> io::Result<()> {
    filetime::set_symlink_file_times(path, FileTime::now(), modified)
}

pub fn check_writable(_: &Path) -> io::Result<()> {
    Ok(())
}

pub fn sync_file_system(_: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

pub fn sync_path(path: &Path) -> io::Result<()> {
    sync_file(&File::options().write(true).open(path)?)
}

pub fn close(_: File) -> io::Result<()> {
    Ok(())
}

pub fn umask() -> u32 {
    0o022
}
