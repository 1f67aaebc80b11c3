//! Files and streams on Unix.

use std::fs::{File, Metadata};
use std::io::{self, IsTerminal, Seek};
use std::os::fd::{AsFd, AsRawFd, RawFd};
use std::os::unix::fs::{FileTypeExt, MetadataExt, OpenOptionsExt};
use std::path::{Path, PathBuf};
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

use super::{MOMENT, Ready};
use crate::system::{process, signals};

/// A standard stream without the buffer that `std` puts in front of it.
pub fn unbuffered(stream: impl AsFd) -> io::Result<File> {
    refuse_closed(stream.as_fd().as_raw_fd())?;
    stream.as_fd().try_clone_to_owned().map(File::from)
}

fn refuse_closed(descriptor: RawFd) -> io::Result<()> {
    if process::was_closed(descriptor) { Err(io::Error::other("is closed")) } else { Ok(()) }
}

/// Whether writing to one would change what is read from the other. A terminal or a socket is one
/// file to the system, but its two directions are apart.
pub fn same_file(a: &Metadata, b: &Metadata) -> bool {
    let two_way = a.file_type().is_char_device() || a.file_type().is_socket();
    (a.dev(), a.ino()) == (b.dev(), b.ino()) && !two_way
}

/// `None` for a stream that the system cannot describe, which does not happen here.
pub fn metadata(file: &File) -> io::Result<Option<Metadata>> {
    file.metadata().map(Some)
}

/// Whether the bytes lie in a file or on a disk, and are not just passing through.
pub fn is_stored(metadata: &Metadata) -> bool {
    metadata.is_file() || metadata.file_type().is_block_device()
}

/// Whether `file` is regular and empty, and takes a write wherever its position is put.
pub fn is_blank(mut file: &File) -> bool {
    file.metadata().is_ok_and(|metadata| metadata.is_file() && metadata.len() == 0)
        && file.stream_position().is_ok_and(|position| position == 0)
        && rustix::fs::fcntl_getfl(file).is_ok_and(|flags| !flags.contains(rustix::fs::OFlags::APPEND))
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

/// A copy of the descriptor that `path` stands for, if that is one of this process's.
pub fn duplicate(path: &Path) -> io::Result<Option<File>> {
    let Some(number) = path.file_name().and_then(|name| name.to_str()?.parse().ok()) else { return Ok(None) };
    let identity = |metadata: io::Result<Metadata>| metadata.ok().map(|file| (file.dev(), file.ino()));
    let is_named = |file: &File| identity(file.metadata()) == identity(path.metadata());
    let Some(file) = process::duplicate(number).ok().filter(is_named) else { return Ok(None) };
    refuse_closed(number)?;
    Ok(Some(file))
}

pub fn is_writable(file: &File) -> bool {
    use rustix::fs::OFlags;
    rustix::fs::fcntl_getfl(file).is_ok_and(|flags| flags.intersects(OFlags::WRONLY | OFlags::RDWR))
}

/// The name under which the user's typing can be read, unless this process runs in the background.
pub fn keyboard() -> Option<&'static Path> {
    let foreground = rustix::termios::tcgetpgrp(io::stderr());
    if foreground.is_ok_and(|group| group != rustix::process::getpgrp()) {
        return None;
    }
    Some(Path::new(if io::stdin().is_terminal() { "-" } else { "/dev/tty" }))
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

/// Waits at most a `moment` for `stream`, and tells whether it is worth trying now.
pub fn wait(stream: &File, ready: Ready, moment: Duration) -> bool {
    let timeout = Timespec { tv_sec: 0, tv_nsec: moment.subsec_nanos().into() };
    let events = match ready {
        Ready::ToRead => PollFlags::IN,
        Ready::ToWrite => PollFlags::OUT,
    };
    !matches!(poll(&mut [PollFd::new(stream, events)], Some(&timeout)), Ok(0) | Err(rustix::io::Errno::INTR))
}

/// The lower of `ulimit -v` and `ulimit -d`. Under the first, it also stops `malloc` from wasting addresses.
pub fn memory_limit() -> Option<u64> {
    let addresses = getrlimit(Resource::As).current.inspect(|_| process::use_one_arena());
    addresses.into_iter().chain(getrlimit(Resource::Data).current).min()
}

/// Makes allocations fail beyond `bytes` in all, if they do not fail sooner.
pub fn limit_memory(bytes: u64) {
    let limit = getrlimit(Resource::Data);
    let current = Some(limit.current.map_or(bytes, |current| current.min(bytes)));
    let _ = setrlimit(Resource::Data, Rlimit { current, ..limit });
}
