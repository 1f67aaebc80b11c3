//! Adding to an archive, so that a failure at any moment leaves all of the old one.
//!
//! The new entries first become an archive of their own, in a file without a name. Only then is it known
//! whether they fit the old ones, and who may read them.

use std::collections::{HashMap, HashSet};
use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind, Seek};
use std::path::Path;
use std::time::Duration;

use super::entry::{Kind, key};
use super::error::{Error, Result, about, refusal};
use super::huf::{self, Catalog};
use super::options::{Format, PackOptions};
use super::pack::{Task, invalid_option};
use super::replacement::{Replacement, directory_of};
use super::tree::{LIES_BEHIND, REPLACES_DIRECTORY};
use super::zip::Zip;
use super::{Report, Watch, read};
use crate::frame::{Appender, Reader, Totals};
use crate::options::{DecodeOptions, Options};
use crate::system::disk::{self, Status};
use crate::system::permissions::Access;

/// How often a run that waits for another looks whether that is done.
const LOCK_POLL: Duration = Duration::from_millis(20);

/// How much goes into a `.huf` with one write, each of which waits for the disk.
const PIECE: usize = 8 << 20;

/// Adds `inputs` to the file `archive`, or makes it if it is not there. They get their paths as from
/// [`pack`](super::pack), and supersede their namesakes. The old entries are not compressed again.
///
/// If this fails or the process dies, the archive is as it was. It waits while another process appends.
/// The archive loses the readers who cannot read what is added. The report is about the new entries.
pub fn append(
    inputs: &[impl AsRef<Path>],
    archive: impl AsRef<Path>,
    options: &PackOptions,
) -> Result<Report> {
    Task::run(inputs, options, |task| task.append(archive.as_ref()))
}

impl Task<'_> {
    pub fn append(self, archive: &Path) -> Result<Totals> {
        if self.options.compression.base.is_some() {
            return Err(invalid_option(
                "what is appended cannot have a base: the old entries would need it too",
            ));
        }
        self.refuse_input(archive)?;
        let (old, is_new) = lock(archive, self.watch).map_err(|cause| about(archive, cause))?;
        // A run that fills an empty archive replaces it, so one that was made here is still empty.
        if old.metadata()?.len() == 0 {
            return self.pack_file(archive).inspect_err(|_| {
                if is_new {
                    let _ = fs::remove_file(archive);
                }
            });
        }
        let format = read::format_of(&old)?;
        if self.options.format.is_some_and(|wanted| wanted != format) {
            let found = if format == Format::Zip { ".zip" } else { ".huf" };
            return Err(Error::Invalid { reason: format!("is a {found}, and takes no other format") });
        }
        let task = Task { options: &self.options.clone().format(format), ..self };
        let beside = tempfile::tempfile_in(directory_of(archive));
        let new = beside.or_else(|_| tempfile::tempfile()).map_err(Error::Write)?;
        match format {
            Format::Huf => task.append_frames(archive, &old, &new),
            Format::Zip => task.append_zip(archive, &old, new),
        }
    }

    fn append_frames(self, archive: &Path, old: &File, mut new: &File) -> Result<Totals> {
        let reading = DecodeOptions::new().window_limit(Options::MAX_WINDOW);
        let origin = Reader::with_options(old, &reading)?.len();
        let (totals, access) = self.write(new, &[archive.into()], origin)?;
        self.check_fit(old, &Catalog::read(new, &reading, self.options.threads, self.watch)?, &reading)?;
        restrict(old, &access).map_err(|cause| about(archive, cause))?;
        let mut appender = Appender::open(old)?;
        new.rewind().map_err(Error::Write)?;
        io::copy(&mut io::BufReader::with_capacity(PIECE, new), &mut appender).map_err(Error::Write)?;
        (self.watch)(totals.original)?;
        appender.commit()?;
        Ok(totals)
    }

    /// Fails if the archive could no longer be unpacked with the `new` entries after the `old` ones.
    fn check_fit(self, old: &File, new: &Catalog, reading: &DecodeOptions) -> Result<()> {
        let kinds: HashMap<_, _> = new.current().map(|(_, entry)| (key(&entry.path), &entry.kind)).collect();
        // The directories that have no entry of their own, and so cannot replace a file; each with one in it.
        let mut implied = HashMap::new();
        for &path in kinds.keys() {
            let above = path.ancestors().skip(1).take_while(|parent| !kinds.contains_key(parent));
            implied.extend(above.map(|parent| (parent, path)));
        }
        let mut blocked = HashSet::new();
        huf::list(old, reading, self.options.threads, self.watch, |listed| {
            let (path, is_directory) = (key(&listed.entry.path), listed.entry.kind == Kind::Directory);
            let mut directories = path.ancestors().skip(usize::from(!is_directory));
            let is_replaced = |path: &&Path| kinds.get(path).is_some_and(|&kind| *kind != Kind::Directory);
            if let Some(replaced) = directories.find(is_replaced) {
                return Err(refusal(replaced, REPLACES_DIRECTORY));
            }
            match implied.get(path) {
                Some(inside) if is_directory => blocked.remove(inside),
                Some(&inside) => blocked.insert(inside),
                None => false,
            };
            Ok(())
        })?;
        blocked.into_iter().min().map_or(Ok(()), |inside| Err(refusal(inside, LIES_BEHIND).into()))
    }

    /// A `.zip` is read from its end, which cannot be moved in one step. So it is copied.
    fn append_zip(self, archive: &Path, old: &File, new: File) -> Result<Totals> {
        let earlier = Zip::open(old.try_clone()?)?;
        let (totals, access) = self.write(&new, &[archive.into()], 0)?;
        let replacement = Replacement::of(archive)?;
        earlier.merge(&Zip::open(new)?, io::BufWriter::new(replacement.file()), self.watch)?;
        replacement.grant(&Access::copy_of(old)?.restricted_by(&access));
        (self.watch)(totals.original)?;
        replacement.commit()?;
        Ok(totals)
    }
}

fn restrict(archive: &File, access: &Access) -> io::Result<()> {
    access.restrict(archive).map_err(|cause| {
        io::Error::new(
            cause.kind(),
            "is open to some who cannot read the new entries, and cannot be closed to them",
        )
    })
}

/// Opens `archive` and holds its lock. One that is not there is made empty, and then `true` is returned too.
fn lock(archive: &Path, watch: Watch) -> io::Result<(File, bool)> {
    loop {
        let (file, is_new) = match File::options().read(true).write(true).open(archive) {
            Err(error) if error.kind() == ErrorKind::NotFound && !archive.is_symlink() => {
                match disk::create_file(archive, 0o600) {
                    Err(error) if error.kind() == ErrorKind::AlreadyExists => continue,
                    created => (created?, true),
                }
            }
            opened => (opened?, false),
        };
        if !file.metadata()?.is_file() {
            return Err(io::Error::new(ErrorKind::InvalidInput, "only a regular file can be appended to"));
        }
        while !try_lock(&file)? {
            watch(0)?;
            std::thread::sleep(LOCK_POLL);
        }
        // The run that held the lock may have put another file in its place. Windows tells that only by size.
        let mark = |status: Status| (disk::identity(archive, &status), status.size);
        if disk::status_behind(archive).ok().map(mark) == Some(mark(disk::status_of(&file)?)) {
            return Ok((file, is_new));
        }
    }
}

fn try_lock(file: &File) -> io::Result<bool> {
    match file.try_lock() {
        Ok(()) => Ok(true),
        Err(TryLockError::WouldBlock) => Ok(false),
        Err(TryLockError::Error(cause)) => Err(cause),
    }
}
