//! All that differs between Unix and other systems.

pub use imp::*;

#[cfg(unix)]
mod imp {
    use std::ffi::OsStr;
    use std::fs::{DirBuilder, File, Metadata, OpenOptions, Permissions};
    use std::io;
    use std::os::unix::ffi::OsStrExt;
    use std::os::unix::fs::{DirBuilderExt, MetadataExt, OpenOptionsExt, PermissionsExt};
    use std::path::{Path, PathBuf};

    pub use std::os::unix::fs::symlink;

    pub fn path_to_bytes(path: &Path) -> Vec<u8> {
        path.as_os_str().as_bytes().to_vec()
    }

    pub fn path_from_bytes(bytes: &[u8]) -> PathBuf {
        OsStr::from_bytes(bytes).into()
    }

    pub fn mode(metadata: &Metadata) -> u32 {
        metadata.mode() & 0o7777
    }

    pub fn set_mode(path: &Path, mode: u32) -> io::Result<()> {
        std::fs::set_permissions(path, Permissions::from_mode(mode))
    }

    pub fn set_file_mode(file: &File, mode: u32) -> io::Result<()> {
        file.set_permissions(Permissions::from_mode(mode))
    }

    /// Equal for all names of one file.
    pub fn identity(_: &Path, metadata: &Metadata) -> Option<Identity> {
        Some((metadata.dev(), metadata.ino()))
    }

    pub type Identity = (u64, u64);

    pub fn device(metadata: &Metadata) -> u64 {
        metadata.dev()
    }

    /// Should a link or a FIFO have taken the file's place, this neither follows nor waits.
    pub fn open_regular(path: &Path) -> io::Result<File> {
        OpenOptions::new().read(true).custom_flags(libc::O_NOFOLLOW | libc::O_NONBLOCK).open(path)
    }

    pub fn create_private_dir(path: &Path) -> io::Result<()> {
        DirBuilder::new().mode(0o700).create(path)
    }
}

/// Of the permission bits there is only "read-only", and links cannot be restored.
#[cfg(not(unix))]
mod imp {
    use std::fs::{self, File, Metadata, Permissions};
    use std::io;
    use std::path::{MAIN_SEPARATOR, Path, PathBuf};

    pub fn symlink(_: &Path, _: &Path) -> io::Result<()> {
        Err(io::Error::new(io::ErrorKind::Unsupported, "symbolic links are restored only on Unix"))
    }

    pub fn path_to_bytes(path: &Path) -> Vec<u8> {
        path.to_string_lossy().replace(MAIN_SEPARATOR, "/").into_bytes()
    }

    pub fn path_from_bytes(bytes: &[u8]) -> PathBuf {
        String::from_utf8_lossy(bytes).into_owned().into()
    }

    pub fn mode(metadata: &Metadata) -> u32 {
        let readable = if metadata.is_dir() { 0o555 } else { 0o444 };
        if metadata.permissions().readonly() { readable } else { readable | 0o200 }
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

    pub fn identity(path: &Path, _: &Metadata) -> Option<Identity> {
        path.canonicalize().ok()
    }

    pub type Identity = PathBuf;

    pub fn device(_: &Metadata) -> u64 {
        0
    }

    pub fn open_regular(path: &Path) -> io::Result<File> {
        File::open(path)
    }

    pub fn create_private_dir(path: &Path) -> io::Result<()> {
        fs::create_dir(path)
    }
}
