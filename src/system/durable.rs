//! Making files and their names survive a power cut, before something older is removed.

use std::fs::File;
use std::io;
use std::path::Path;

/// Puts the contents of `file` on the disk. On Windows it must be open for writing.
pub fn sync_file(file: &File) -> io::Result<()> {
    match file.sync_all() {
        // On macOS that was a full sync, which network shares refuse. They do take the plain one.
        #[cfg(target_vendor = "apple")]
        Err(error) if is_refusal(&error) => Ok(rustix::fs::fsync(file)?),
        result => result,
    }
}

/// Whether the file system does not offer a kind of sync, as opposed to having lost a write.
#[cfg(unix)]
fn is_refusal(error: &io::Error) -> bool {
    let refusals = [libc::EINVAL, libc::ENOSYS, libc::ENOTSUP, libc::EOPNOTSUPP, libc::ENOTTY];
    error.raw_os_error().is_some_and(|code| refusals.contains(&code))
}

/// Puts the name that `file` has in `directory` on the disk.
#[cfg(unix)]
pub fn sync_name(file: &File, directory: &Path) -> io::Result<()> {
    match File::open(directory).and_then(|directory| sync_file(&directory)) {
        // A drop box cannot be opened, and not every file system syncs a directory by itself.
        Err(error) if error.kind() == io::ErrorKind::PermissionDenied || is_refusal(&error) => {
            sync_file_system(file)
        }
        result => result,
    }
}

/// Puts the name that `file` has on the disk. NTFS logs a rename with the file, so a flush covers it.
#[cfg(not(unix))]
pub fn sync_name(file: &File, _directory: &Path) -> io::Result<()> {
    sync_file(file)
}

#[cfg(target_os = "linux")]
fn sync_file_system(file: &File) -> io::Result<()> {
    Ok(rustix::fs::syncfs(file)?)
}

#[cfg(all(unix, not(target_os = "linux")))]
fn sync_file_system(file: &File) -> io::Result<()> {
    rustix::fs::sync();
    sync_file(file)
}
