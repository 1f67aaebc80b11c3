//! Moves a staged tree into place. Up to that move a failure changes nothing, and after it nothing fails.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering::Relaxed;

use super::Tree;
use super::merge::Merge;
use crate::archive::error::{Warning, about, wording};
use crate::system::disk;

impl Tree {
    /// Call it only when the whole archive has been verified.
    pub fn finish(mut self) -> io::Result<Vec<Warning>> {
        self.only.check()?;
        let root = Path::new("");
        if self.outline.follow(root).0.is_none() {
            self.make_directory(root, None, None).map_err(|cause| self.site.blame(root, cause))?;
        }
        let removed = if self.is_merging { self.merge()? } else { self.rename()? };
        let mut warnings = Vec::from_iter(self.site.extras.warning(&self.site.destination));
        if let Err(cause) = removed {
            warnings.push(Warning::new(
                self.staging.path(),
                format!("could not be removed: {}", wording(&cause)),
            ));
        }
        if let refused @ 1.. = self.site.refused.load(Relaxed) {
            let reason = format!(
                "restored, but the file system refused the modes or times of {refused} of its entries"
            );
            warnings.push(Warning::new(&self.site.destination, reason));
        }
        Ok(warnings)
    }

    /// Makes the staged root the destination. Returns how the removal of the staging directory went.
    fn rename(&mut self) -> io::Result<io::Result<()>> {
        let (site, mut root) = (&self.site, None);
        for (path, entry) in self.outline.children_first() {
            // A directory can move to another parent only while it is writable.
            if path.as_os_str().is_empty() {
                root = entry;
            } else {
                site.tolerate(site.settle(&site.staged.join(&path), entry))
                    .map_err(|cause| site.blame(&path, cause))?;
            }
        }
        let destination: PathBuf = site.destination.components().collect();
        disk::rename(&site.staged, &destination).map_err(|cause| about(&destination, cause))?;
        let _ = site.tolerate(site.settle(&destination, root));
        Ok(self.staging.remove())
    }

    /// Like [`Self::rename`], for a destination that exists.
    fn merge(&mut self) -> io::Result<io::Result<()>> {
        let site = &self.site;
        let mut merge = Merge::new(&site.staged, &self.aside, &site.destination);
        self.staging.withdraw();
        if let Err(error) = merge.run() {
            if merge.undo() {
                return Err(error);
            }
            self.staging.keep();
            let reason =
                format!("holds files that were replaced and could not be put back after this: {error}");
            return Err(about(self.staging.path(), io::Error::other(reason)));
        }
        // Now, because it may lie in the destination, whose time is about to be set.
        let removed = self.staging.remove();
        for (path, entry) in self.outline.children_first() {
            merge.close(&path);
            let target = site.destination.join(&path);
            if !merge.found(&path) {
                let _ = site.tolerate(site.settle(&target, entry));
            } else if self.only.wants(&path) {
                // One that is somebody else's stays as it is, like one that only leads to what was asked for.
                let _ = site.settle(&target, entry);
            }
        }
        Ok(removed)
    }
}
