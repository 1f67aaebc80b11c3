//! Walks a tree and reads it out as a tar stream.
//!
//! A small file costs four system calls (open, stat, read, close), and its contents go straight
//! into the caller's buffer.

use std::ffi::OsString;
use std::fs::{self, File, FileType, Metadata};
use std::io::{self, Cursor, ErrorKind, Read};
use std::path::{Path, PathBuf};

use filetime::FileTime;

use super::entry::{Attributes, Entry, Kind};
use super::error::about;
use super::header::{self, BLOCK};
use super::system::{self, Identity};

/// The tar stream of a directory. Its memory depends on the widest directories, not on any file.
pub struct Packer<W> {
    root: PathBuf,
    left_out: Vec<Identity>,
    warn: W,
    /// The directories from the root down to where the walk is.
    walk: Vec<Listing>,
    /// Padding and headers that are due before anything else.
    due: Cursor<Vec<u8>>,
    file: Option<OpenFile>,
}

/// A directory's path from the root, and the names that are still to come, the next one last.
struct Listing {
    path: PathBuf,
    names: Vec<(OsString, FileType)>,
}

impl<W: FnMut(&Path)> Packer<W> {
    /// Starts at `root`, which may be a link to a directory.
    ///
    /// The files that `leave_out` names are not packed, under any of their names: the archive and
    /// its temporary file, or `/dev/stdout`. Those that do not exist now are ignored. `warn` gets
    /// the path of each socket, FIFO and device, which are skipped.
    pub fn new(root: &Path, leave_out: &[&Path], warn: W) -> io::Result<Self> {
        let left_out =
            leave_out.iter().filter_map(|path| system::identity(path, &fs::metadata(path).ok()?)).collect();
        let mut packer =
            Self { root: root.into(), left_out, warn, walk: Vec::new(), due: Cursor::default(), file: None };
        let metadata = fs::metadata(root).map_err(|cause| about(root, cause))?;
        packer.enter(root, PathBuf::new()).map_err(|cause| about(root, cause))?;
        packer.announce(".".into(), Kind::Directory, &metadata);
        Ok(packer)
    }

    /// Makes the next step of the walk, which must not be over.
    fn step(&mut self) -> io::Result<()> {
        let next = self.walk.last_mut().and_then(|Listing { path, names }| {
            names.pop().map(|(name, file_type)| (path.join(name), file_type))
        });
        if let Some((path, file_type)) = next {
            let on_disk = self.root.join(&path);
            return self.visit(&on_disk, path, file_type).map_err(|cause| about(&on_disk, cause));
        }
        self.walk.pop();
        if self.walk.is_empty() {
            self.put_zeros(2 * BLOCK);
        }
        Ok(())
    }

    fn visit(&mut self, on_disk: &Path, path: PathBuf, file_type: FileType) -> io::Result<()> {
        let file = file_type.is_file().then(|| system::open_regular(on_disk));
        let metadata = match &file {
            Some(Ok(file)) => file.metadata()?,
            _ => fs::symlink_metadata(on_disk)?,
        };
        if system::identity(on_disk, &metadata).is_some_and(|identity| self.left_out.contains(&identity)) {
            return Ok(());
        }
        if metadata.is_file() != file.is_some() {
            return Err(io::Error::other("it was replaced while the directory was read"));
        }
        let kind = if let Some(file) = file {
            let size = metadata.len();
            self.file = Some(OpenFile { file: file?, path: on_disk.into(), size, left: size });
            Kind::File { size }
        } else if metadata.is_dir() {
            self.enter(on_disk, path.clone())?;
            Kind::Directory
        } else if metadata.is_symlink() {
            Kind::Link { target: fs::read_link(on_disk)? }
        } else {
            (self.warn)(on_disk);
            return Ok(());
        };
        self.announce(path, kind, &metadata);
        Ok(())
    }

    fn enter(&mut self, on_disk: &Path, path: PathBuf) -> io::Result<()> {
        let named = |child: io::Result<fs::DirEntry>| {
            child.and_then(|child| Ok((child.file_name(), child.file_type()?)))
        };
        let mut names = fs::read_dir(on_disk)?.map(named).collect::<io::Result<Vec<_>>>()?;
        names.sort_unstable_by(|a, b| b.0.cmp(&a.0));
        self.walk.push(Listing { path, names });
        Ok(())
    }

    fn announce(&mut self, path: PathBuf, kind: Kind, metadata: &Metadata) {
        let attributes = Attributes {
            mode: system::mode(metadata),
            modified: FileTime::from_last_modification_time(metadata),
        };
        header::write(&Entry { path, kind, attributes }, self.due.get_mut());
    }

    fn put_zeros(&mut self, len: usize) {
        self.due.get_mut().extend(std::iter::repeat_n(0, len));
    }
}

impl<W: FnMut(&Path)> Read for Packer<W> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut filled = 0;
        loop {
            filled += self.due.read(&mut buffer[filled..])?;
            if filled == buffer.len() {
                return Ok(filled);
            }
            self.due.get_mut().clear();
            self.due.set_position(0);
            if let Some(file) = &mut self.file {
                let (len, ended) =
                    file.read(&mut buffer[filled..]).map_err(|cause| about(&file.path, cause))?;
                filled += len;
                if let Some(file) = self.file.take_if(|_| ended) {
                    self.put_zeros(header::padding(file.size));
                }
            } else if self.walk.is_empty() {
                return Ok(filled);
            } else {
                self.step()?;
            }
        }
    }
}

/// A file whose header has promised `size` bytes.
struct OpenFile {
    file: File,
    path: PathBuf,
    size: u64,
    left: u64,
}

impl OpenFile {
    /// Returns how many bytes it put in `buffer`, which is not empty, and whether the file ended.
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<(usize, bool)> {
        // Asking for a byte too many shows in the same call that the file has not grown.
        let asked = self.left.saturating_add(1).min(buffer.len() as u64) as usize;
        match self.file.read(&mut buffer[..asked]) {
            Ok(len) if len as u64 > self.left || len == 0 && self.left > 0 => {
                Err(io::Error::other(format!("its size changed from {} bytes while it was read", self.size)))
            }
            Ok(len) => {
                self.left -= len as u64;
                Ok((len, self.left == 0 && len < asked))
            }
            Err(error) if error.kind() == ErrorKind::Interrupted => Ok((0, false)),
            Err(error) => Err(error),
        }
    }
}
