//! An archive that is written under a temporary name, and takes its place once it is on the disk.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::error::about;
use crate::system::disk;
use crate::system::durable::{sync_file, sync_name};
use crate::system::permissions::Access;

/// It is private until it is granted more. Dropped before [`Self::commit`], it leaves nothing.
pub struct Replacement {
    temporary: NamedTempFile,
    /// Where links lead.
    place: PathBuf,
}

impl Replacement {
    pub fn of(archive: &Path) -> io::Result<Self> {
        let place = archive.canonicalize().unwrap_or_else(|_| archive.into());
        let create = |path: &Path| Access::private().create(path);
        let temporary = tempfile::Builder::new().prefix(".huff-").make_in(directory_of(&place), create);
        Ok(Self { temporary: temporary.map_err(|cause| about(archive, cause))?, place })
    }

    pub fn file(&self) -> &File {
        self.temporary.as_file()
    }

    /// Its name now, and the one that it will have.
    pub fn paths(&self) -> [PathBuf; 2] {
        [self.temporary.path().into(), self.place.clone()]
    }

    pub fn grant(&self, access: &Access) {
        access.grant_in(self.file(), directory_of(&self.place));
    }

    pub fn commit(self) -> io::Result<()> {
        let ((file, mut temporary), place) = (self.temporary.into_parts(), self.place);
        // Unlike `persist`, this also replaces a file that is open under Windows.
        let renamed = sync_file(&file).and_then(|()| disk::rename(&temporary, &place));
        temporary.disable_cleanup(renamed.is_ok());
        renamed.and_then(|()| sync_name(&file, directory_of(&place))).map_err(|cause| about(&place, cause))
    }
}

/// The directory that holds `path`.
pub fn directory_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(".".as_ref())
}
