//! Stand-ins for systems without `poll` or permission bits. `unix.rs` describes each.

use std::fs::{File, Metadata};
use std::io;
use std::path::{Path, PathBuf};

use super::Ready;

#[cfg(windows)]
pub fn unbuffered(stream: impl std::os::windows::io::AsHandle) -> io::Result<File> {
    stream.as_handle().try_clone_to_owned().map(File::from)
}

#[cfg(not(windows))]
pub fn unbuffered(stream: impl std::os::fd::AsFd) -> io::Result<File> {
    stream.as_fd().try_clone_to_owned().map(File::from)
}

/// Files have no portable identity, so two that agree in size and times count as one.
pub fn same_file(a: &Metadata, b: &Metadata) -> bool {
    let marks = |file: &Metadata| (file.len(), file.created().ok(), file.modified().ok());
    a.is_file() && b.is_file() && marks(a) == marks(b)
}

/// A Windows console, and devices such as `NUL`, fail when they are asked.
pub fn metadata(file: &File) -> io::Result<Option<Metadata>> {
    Ok(file.metadata().ok())
}

pub fn is_stored(metadata: &Metadata) -> bool {
    metadata.is_file()
}

pub fn is_blank(_: &File) -> bool {
    false
}

pub fn duplicate(_: &Path) -> io::Result<Option<File>> {
    Ok(None)
}

pub fn is_writable(_: &File) -> bool {
    true
}

pub fn keyboard() -> Option<&'static Path> {
    cfg!(windows).then_some(Path::new("CONIN$"))
}

pub fn is_pipe(metadata: &Metadata) -> bool {
    !metadata.is_file()
}

pub fn is_descriptor(_: &Path) -> bool {
    false
}

pub fn path_of(_: &File) -> Option<PathBuf> {
    None
}

pub fn open_in_place(path: &Path, append: bool) -> io::Result<File> {
    File::options().write(true).append(append).open(path)
}

pub fn widen_pipe(_: &File) {}

pub fn wait(_: &File, _: Ready, _: std::time::Duration) -> bool {
    true
}

pub fn memory_limit() -> Option<u64> {
    None
}

pub fn limit_memory(_: u64) {}
