//! The temporary files that exist, for the ways out that run no `Drop`: a failed allocation, and on
//! Windows a Ctrl-C during a read that stalls.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

static PATHS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// Keeps a temporary file or directory on the list for as long as it lives.
pub struct Leftover(PathBuf);

impl Leftover {
    pub fn new(path: &Path) -> Self {
        let listed = path.to_owned();
        PATHS.lock().unwrap_or_else(PoisonError::into_inner).push(listed);
        Self(path.to_owned())
    }
}

impl Drop for Leftover {
    fn drop(&mut self) {
        PATHS.lock().unwrap_or_else(PoisonError::into_inner).retain(|path| *path != self.0);
    }
}

/// Lists the directory in which an archive is being unpacked, or takes it off the list.
pub fn staged(directory: Option<&Path>) {
    static STAGING: Mutex<Option<Leftover>> = Mutex::new(None);
    *STAGING.lock().unwrap_or_else(PoisonError::into_inner) = directory.map(Leftover::new);
}

pub fn remove_all() {
    /// Other threads may still be adding to a directory, until it is gone.
    const ATTEMPTS: usize = 20;
    // The allocation that failed may have been the list's own.
    let Ok(paths) = PATHS.try_lock() else { return };
    for path in paths.iter() {
        for _ in 0..ATTEMPTS {
            if fs::remove_file(path).or_else(|_| fs::remove_dir_all(path)).is_ok() {
                break;
            }
        }
    }
}
