//! The file behind an input: what an output inherits from it, and removing it.

use std::fs::{self, Metadata};

use anyhow::{Context, Result};

use super::Input;
use crate::cli::files::draft::Heritage;
use crate::cli::files::target;
use crate::system::permissions::Access;
use crate::system::streams;

impl Input {
    /// What an output takes over. Ask before [`make_seekable`](Self::make_seekable).
    pub fn heritage(&self) -> Result<Heritage> {
        let Some(original) = self.original() else { return self.privacy().map(Heritage::from) };
        let access = Access::copy_of(&self.file).context(self.name.clone())?;
        Ok(Heritage { access, modified: original.modified().ok() })
    }

    /// What the umask gives, less the readers that this input does not have.
    pub fn privacy(&self) -> Result<Access> {
        self.narrow(Access::fresh())
    }

    /// `access`, less the readers that this input does not have.
    pub fn narrow(&self, access: Access) -> Result<Access> {
        if self.has_readers() {
            access.narrowed_by(&self.file).context(self.name.clone())
        } else {
            Ok(access)
        }
    }

    /// Whether the input's permissions say who may see its bytes. Those of a pipe do not.
    fn has_readers(&self) -> bool {
        let has_place = || self.path.as_deref().is_some_and(|path| target::descriptor(path).is_none());
        self.metadata.as_ref().is_some_and(|file| streams::is_stored(file) || has_place())
    }

    /// The metadata of a regular file that was named.
    pub fn original(&self) -> Option<&Metadata> {
        self.metadata.as_ref().filter(|metadata| metadata.is_file() && self.path.is_some())
    }

    /// Whether its name still leads to the file as it was when it was opened.
    pub fn is_unchanged(&self) -> Result<bool> {
        let (Some(path), Some(then)) = (&self.path, &self.metadata) else { return Ok(false) };
        let now = fs::metadata(path).context(self.name.clone())?;
        let looks_alike = now.len() == then.len() && now.modified().ok() == then.modified().ok();
        Ok(now.is_file() && streams::same_file(then, &now) && looks_alike)
    }

    /// Removes the file, unless its name is a link or no longer stands for what was read. Tells whether it did.
    pub fn remove(&self) -> Result<bool> {
        let Some(path) = self.path.as_ref().filter(|path| !path.is_symlink()) else { return Ok(false) };
        if !self.is_unchanged()? {
            return Ok(false);
        }
        fs::remove_file(path).with_context(|| format!("{}: cannot remove it", self.name))?;
        Ok(true)
    }
}
