//! Packing into a stream or a new file, in either format.

use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use super::error::{Error, Result, Warning, about};
use super::huf::compress_tar;
use super::options::{Format, PackOptions};
use super::replacement::Replacement;
use super::tar::Packer;
use super::walk::Sources;
use super::zip::Packing;
use super::{Report, Watch};
use crate::formats::gzip;
use crate::frame::Totals;
use crate::system::disk;
use crate::system::permissions::Access;

/// Packs `inputs` into the file `archive`, which appears whole or not at all and replaces any that is there.
///
/// One directory becomes the root of the archive, so its own name is not in it. Any other inputs go into
/// the root: a relative path without `..` as it is, and any other by its last name. The archive can be
/// read only by those who can read all that is in it.
pub fn pack(inputs: &[impl AsRef<Path>], archive: impl AsRef<Path>, options: &PackOptions) -> Result<Report> {
    Task::run(inputs, options, |task| task.pack_file(archive.as_ref()))
}

/// Like [`pack`], but writes the archive to `sink`, from front to back. It needs no buffering.
///
/// ```
/// # let scratch = tempfile::tempdir()?;
/// # let site = scratch.path();
/// use huff::archive::{self, Format, PackOptions};
///
/// let mut zip = Vec::new();
/// archive::pack_stream(&[site], &mut zip, &PackOptions::new().format(Format::Zip))?;
/// assert!(zip.starts_with(b"PK"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn pack_stream(
    inputs: &[impl AsRef<Path>],
    sink: impl Write + Send,
    options: &PackOptions,
) -> Result<Report> {
    Task::run(inputs, options, |task| Ok(task.write(sink, &[], 0)?.0))
}

/// Inputs to pack, and who hears how that goes.
#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    pub inputs: &'a [PathBuf],
    pub options: &'a PackOptions,
    pub warn: &'a (dyn Fn(Warning) + Sync),
    pub watch: Watch<'a>,
}

impl Task<'_> {
    /// Does `work` with a task that gathers its warnings.
    pub(super) fn run(
        inputs: &[impl AsRef<Path>],
        options: &PackOptions,
        work: impl FnOnce(Task) -> Result<Totals>,
    ) -> Result<Report> {
        let inputs: Vec<PathBuf> = inputs.iter().map(|input| input.as_ref().into()).collect();
        let warnings = Mutex::new(Vec::new());
        let warn = |warning| warnings.lock().unwrap_or_else(PoisonError::into_inner).push(warning);
        let totals =
            work(Task { inputs: &inputs, options, warn: &warn, watch: &|done| options.progress.tell(done) })?;
        Ok(Report { totals, warnings: warnings.into_inner().unwrap_or_else(PoisonError::into_inner) })
    }

    /// Writes an archive without the files to `leave_out`, and returns also who may read it. A tar
    /// stream is to follow `origin` bytes of earlier ones.
    pub fn write(
        self,
        sink: impl Write + Send,
        leave_out: &[PathBuf],
        origin: u64,
    ) -> Result<(Totals, Access)> {
        let PackOptions { format, ref compression, threads, ref exclude, skip_unreadable, preserve, .. } =
            *self.options;
        compression.plan()?;
        let sources = Sources { inputs: self.inputs, exclude, leave_out, skip_unreadable, preserve };
        if format == Some(Format::Zip) {
            if preserve {
                return Err(invalid_option("only a .huf preserves owners, links and attributes, not a .zip"));
            }
            let level = compression.level.unwrap_or(gzip::DEFAULT_LEVEL);
            let packing = Packing { level, threads, verify: compression.verify };
            return Ok(packing.pack(&sources, self.warn, sink, self.watch)?);
        }
        let mut packer = Packer::of(&sources, self.warn)?.after(origin);
        let tar = Watched { source: &mut packer, position: 0, watch: self.watch };
        Ok((compress_tar(tar, sink, compression, threads)?, packer.access()))
    }

    pub(super) fn pack_file(self, archive: &Path) -> Result<Totals> {
        self.refuse_input(archive)?;
        let replacement = Replacement::of(archive)?;
        let (totals, access) = self.write(replacement.file(), &replacement.paths(), 0)?;
        replacement.grant(&access);
        replacement.commit()?;
        Ok(totals)
    }

    /// An archive leaves itself out, so an input that it replaces would be lost.
    pub(super) fn refuse_input(self, archive: &Path) -> io::Result<()> {
        let identity = |path: &Path| disk::identity(path, &disk::status_behind(path).ok()?);
        let own = identity(archive);
        if own.is_some() && self.inputs.iter().any(|input| identity(input) == own) {
            let cause = io::Error::new(ErrorKind::InvalidInput, "input and output are the same file");
            return Err(about(archive, cause));
        }
        Ok(())
    }
}

pub(super) fn invalid_option(reason: impl Into<String>) -> Error {
    Error::Frame(crate::Error::InvalidOption(reason.into()))
}

struct Watched<'a, R> {
    source: R,
    position: u64,
    watch: Watch<'a>,
}

impl<R: Read> Read for Watched<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        (self.watch)(self.position)?;
        self.source.read(buffer).inspect(|&len| self.position += len as u64)
    }
}
