//! A file that is written under a temporary name, and takes its place only once it is whole.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use tempfile::TempPath;

use super::leftovers::Leftover;
use super::target::parent;
use crate::system::permissions::Access;
use crate::system::{disk, durable, signals};

/// How the name of every temporary file starts.
const PREFIX: &str = ".huff-";
/// How many random characters follow it.
const RANDOM_LEN: usize = 6;

/// Whether `name` is that of a file which some run is writing, or was writing when it was killed.
pub fn is_temporary(name: &OsStr) -> bool {
    let random = name.to_str().and_then(|name| name.strip_prefix(PREFIX));
    random.is_some_and(|random| {
        random.len() == RANDOM_LEN && random.bytes().all(|byte| byte.is_ascii_alphanumeric())
    })
}

/// What an output takes over from its input.
#[derive(Clone)]
pub struct Heritage {
    pub access: Access,
    pub modified: Option<SystemTime>,
}

impl From<Access> for Heritage {
    fn from(access: Access) -> Self {
        Self { access, modified: None }
    }
}

/// Dropped before [`rename`](Self::rename), it removes the file.
pub struct Draft {
    path: TempPath,
    destination: PathBuf,
    replace: bool,
    pub heritage: Heritage,
    /// The file, if its name is to reach the disk too.
    durable: Option<File>,
    _leftover: Leftover,
    /// Last, so that it is dropped after the file is gone.
    _deferral: signals::Deferral,
}

impl Draft {
    /// Makes a file beside `destination`, which it may take from another only to `replace` it.
    pub fn create(destination: PathBuf, replace: bool, heritage: Heritage) -> io::Result<(File, Self)> {
        let _deferral = signals::defer()?;
        // Opening it ourselves keeps the temporary name out of the error.
        let create = |path: &Path| heritage.access.create(path);
        let (file, path) = tempfile::Builder::new()
            .prefix(PREFIX)
            .rand_bytes(RANDOM_LEN)
            .make_in(parent(&destination), create)?
            .into_parts();
        let _leftover = Leftover::new(&path);
        Ok((file, Self { path, destination, replace, heritage, durable: None, _leftover, _deferral }))
    }

    pub fn destination(&self) -> &Path {
        &self.destination
    }

    /// Its name now, and the one that it will have.
    pub fn paths(&self) -> Vec<PathBuf> {
        vec![self.path.to_path_buf(), self.destination.clone()]
    }

    /// Gives the file its time and permissions, and closes it. If `durable`, it is on the disk then.
    pub fn seal(&mut self, file: File, durable: bool) -> io::Result<()> {
        if let Some(time) = self.heritage.modified {
            // Some file systems keep no times, which is no reason to lose the data.
            let _ = file.set_modified(time);
        }
        self.heritage.access.grant_in(&file, parent(&self.destination));
        if durable {
            durable::sync_file(&file)?;
            self.durable = Some(file.try_clone()?);
        }
        disk::close(file)
    }

    pub fn rename(self) -> io::Result<()> {
        if self.replace {
            self.path.persist(&self.destination)?;
        } else if let Err(refused) = self.path.persist_noclobber(&self.destination) {
            // A file that has appeared in the meantime was never looked at, so it stays.
            if fs::symlink_metadata(&self.destination).is_ok() {
                return Err(refused.error);
            }
            // Some file systems can neither rename on that condition nor link.
            refused.path.persist(&self.destination)?;
        }
        self.durable.map_or(Ok(()), |file| durable::sync_name(&file, parent(&self.destination)))
    }
}
