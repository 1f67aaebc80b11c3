//! What a caller can choose about packing and unpacking.

use std::path::PathBuf;
use std::sync::Arc;
use std::{fmt, io};

use super::walk::Exclude;
use crate::options::Options;

/// The two kinds of archive.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// A `.huf` file with a tar stream inside.
    Huf,
    /// A `.zip`.
    Zip,
}

/// The settings of [`pack`](super::pack), [`pack_stream`](super::pack_stream) and [`append`](super::append).
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct PackOptions {
    pub(super) format: Option<Format>,
    pub(super) compression: Options,
    pub(super) threads: usize,
    pub(super) exclude: Vec<Exclude>,
    pub(super) skip_unreadable: bool,
    pub(super) preserve: bool,
    pub(super) progress: Progress,
}

impl PackOptions {
    /// Everything, at the default level, on one thread.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the format. Without it, an archive that is appended to keeps its own, and a new one is a `.huf`.
    pub fn format(self, format: Format) -> Self {
        Self { format: Some(format), ..self }
    }

    /// Sets how the entries are compressed. A `.zip` heeds only the level, which for it is 6 unless
    /// one is set, and [`verify`](Options::verify).
    pub fn compression(self, compression: Options) -> Self {
        Self { compression, ..self }
    }

    /// Works on up to this many threads. The archive does not depend on it.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Also leaves out what matches `pattern`.
    pub fn exclude(mut self, pattern: Exclude) -> Self {
        self.exclude.push(pattern);
        self
    }

    /// Makes a file that cannot be read a warning, instead of [`Error::Unreadable`](super::Error::Unreadable).
    pub fn skip_unreadable(self, skip_unreadable: bool) -> Self {
        Self { skip_unreadable, ..self }
    }

    /// Also packs owners, set-id bits, hard links, extended attributes, access control lists, FIFOs and
    /// devices. Only a `.huf` can hold them. Without this, a warning says what was left out.
    pub fn preserve(self, preserve: bool) -> Self {
        Self { preserve, ..self }
    }

    /// Tells `callback` now and then, on any thread, how many bytes of the original are done. If it
    /// fails, the work stops with its error and is undone.
    pub fn progress(self, callback: impl Fn(u64) -> io::Result<()> + Send + Sync + 'static) -> Self {
        Self { progress: Progress(Some(Arc::new(callback))), ..self }
    }
}

/// The settings of [`Archive::unpack`](super::Archive::unpack) and [`unpack_stream`](super::unpack_stream).
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct UnpackOptions {
    pub(super) only: Vec<PathBuf>,
    pub(super) replace: bool,
    pub(super) preserve: bool,
    pub(super) threads: usize,
    pub(super) progress: Progress,
}

impl UnpackOptions {
    /// Everything, into a directory that is new or empty, on one thread.
    pub fn new() -> Self {
        Self::default()
    }

    /// Restores this entry with all under it, and nothing that is not asked for in the same way.
    ///
    /// It may be a pattern with `*`, `?`, `[a-z]` and `**`. One without a slash matches a name at any
    /// depth. If nothing matches, unpacking fails with [`Error::NoEntry`](super::Error::NoEntry).
    pub fn only(mut self, path: impl Into<PathBuf>) -> Self {
        self.only.push(path.into());
        self
    }

    /// Allows a destination that is not empty. Entries then replace their namesakes, and nothing else goes.
    pub fn replace(self, replace: bool) -> Self {
        Self { replace, ..self }
    }

    /// Also restores owners, set-id bits, extended attributes, access control lists, FIFOs and devices,
    /// as far as the system allows. As root, ask for this only with an archive that you trust.
    pub fn preserve(self, preserve: bool) -> Self {
        Self { preserve, ..self }
    }

    /// Works on up to this many threads.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// The same as [`PackOptions::progress`].
    pub fn progress(self, callback: impl Fn(u64) -> io::Result<()> + Send + Sync + 'static) -> Self {
        Self { progress: Progress(Some(Arc::new(callback))), ..self }
    }
}

/// A caller's callback, if there is one.
#[derive(Clone, Default)]
pub(super) struct Progress(Option<Arc<dyn Fn(u64) -> io::Result<()> + Send + Sync>>);

impl Progress {
    pub fn tell(&self, done: u64) -> io::Result<()> {
        let told = self.0.as_ref().map_or(Ok(()), |callback| callback(done));
        // What was interrupted would be tried again.
        told.map_err(
            |error| if error.kind() == io::ErrorKind::Interrupted { io::Error::other(error) } else { error },
        )
    }
}

impl fmt::Debug for Progress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.0.is_some() { "Some(..)" } else { "None" })
    }
}
