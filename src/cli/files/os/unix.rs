//! Files and streams on Unix.

use std::fs::{File, Metadata, Permissions};
use std::io;
use std::os::fd::{AsFd, AsRawFd};
use std::os::unix::fs::{FileTypeExt, MetadataExt, OpenOptionsExt, PermissionsExt, fchown};
use std::path::{Path, PathBuf};
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec, poll};

use super::{Ready, signals};

/// How long a wait lasts before signals and other threads get a look.
const MOMENT: Duration = Duration::from_millis(50);

/// A standard stream without the buffer that `std` puts in front of it.
pub fn unbuffered(stream: impl AsFd) -> io::Result<File> {
    stream.as_fd().try_clone_to_owned().map(File::from)
}

/// Whether writing to one would change what is read from the other. A terminal or a socket is one
/// file to the system, but its two directions are apart.
pub fn same_file(a: &Metadata, b: &Metadata) -> bool {
    let two_way = a.file_type().is_char_device() || a.file_type().is_socket();
    (a.dev(), a.ino()) == (b.dev(), b.ino()) && !two_way
}

pub fn is_pipe(metadata: &Metadata) -> bool {
    metadata.file_type().is_fifo() || metadata.file_type().is_socket()
}

/// Whether `path` stands for a file that is open already, as `/dev/fd/3` does.
pub fn is_descriptor(path: &Path) -> bool {
    let lists_descriptors = |directory: &Path| {
        directory.ends_with("fd") && (directory.starts_with("/proc") || directory.starts_with("/dev"))
    };
    path.parent().and_then(|parent| parent.canonicalize().ok()).is_some_and(|real| lists_descriptors(&real))
}

/// A name for a file that is open.
pub fn path_of(file: &File) -> Option<PathBuf> {
    Some(format!("/dev/fd/{}", file.as_raw_fd()).into())
}

/// Opens a FIFO, a device or a descriptor for writing.
pub fn open_in_place(path: &Path, append: bool) -> io::Result<File> {
    let mut options = File::options();
    options.write(true).append(append);
    if signals::are_deferred() {
        // Opening a FIFO sleeps until it has a reader, and would sleep through a deferred signal.
        options.custom_flags(libc::O_NONBLOCK);
    }
    let is_fifo = || path.metadata().is_ok_and(|file| file.file_type().is_fifo());
    loop {
        match options.open(path) {
            Err(error) if error.raw_os_error() == Some(libc::ENXIO) && is_fifo() => signals::check()?,
            result => return result,
        }
        std::thread::sleep(MOMENT);
    }
}

/// Lets a pipe hold a whole block, which saves most switches between its two processes.
pub fn widen_pipe(_pipe: &File) {
    // It works at any size, so a refusal does not matter.
    #[cfg(target_os = "linux")]
    let _ = rustix::pipe::fcntl_setpipe_size(_pipe, 1 << 20);
}

/// Waits a moment for `stream`, and tells whether it is worth trying now.
pub fn wait(stream: &File, ready: Ready) -> bool {
    let timeout = Timespec { tv_sec: 0, tv_nsec: MOMENT.subsec_nanos().into() };
    let events = match ready {
        Ready::ToRead => PollFlags::IN,
        Ready::ToWrite => PollFlags::OUT,
    };
    !matches!(poll(&mut [PollFd::new(stream, events)], Some(&timeout)), Ok(0) | Err(rustix::io::Errno::INTR))
}

/// Makes a file that is private until it inherits from `original`. Without one, the umask decides.
/// An archive inherits nothing later, so it starts out as readable as its directory at most.
pub fn create_new(path: &Path, original: Option<&Metadata>) -> io::Result<File> {
    let mode =
        original.map_or(0o666, |original| original.mode() & if original.is_dir() { 0o666 } else { 0o600 });
    File::options().write(true).create_new(true).mode(mode).open(path)
}

/// Gives `file` the group, permission bits and owner of `original`, as far as that is allowed.
/// Where it is not, as on a FAT disk, the file stays private.
pub fn inherit_permissions(file: &File, original: &Metadata) {
    let mut mode = original.mode() & 0o777;
    if fchown(file, None, Some(original.gid())).is_err() {
        // The group's bits would go to other people, so they get no more than everybody has.
        mode &= 0o707 | (mode & 0o007) << 3;
    }
    let _ = file.set_permissions(Permissions::from_mode(mode));
    let _ = fchown(file, Some(original.uid()), None);
}

/// Makes the names in a directory survive a power cut.
pub fn sync_directory(directory: &Path) -> io::Result<()> {
    File::open(directory)?.sync_all()
}
