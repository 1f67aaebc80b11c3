//! Writing so that nothing is lost: a file appears whole or not at all, and only where it may.

use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use tempfile::TempPath;

use super::input::Input;
use super::os::{self, Ready, signals};
use super::target::{Target, follow_links, is_stream, parent};
use crate::cli::message::Name;

/// How the name of every temporary file starts.
const TEMPORARY_PREFIX: &str = ".huff-";

/// What an output may do.
pub struct Rules<'a> {
    /// The files that are being read, which are never written to.
    pub inputs: &'a [&'a Metadata],
    /// The file whose permissions and time the output gets, or the directory whose privacy it keeps.
    pub original: Option<&'a Metadata>,
    /// Whether the bytes would garble a terminal.
    pub binary: bool,
    pub force: bool,
    /// Looks at a file in the way, which is named and not empty, and says why it has to stay.
    pub objection: &'a dyn Fn(&mut Input) -> Result<Option<String>>,
}

/// An open output without a buffer. Dropped without [`commit`](Self::commit), it leaves no file.
pub struct Output {
    pub name: Name,
    file: File,
    is_pipe: bool,
    written: u64,
    /// `None` for what is written in place: standard output, a FIFO, a device.
    draft: Option<Draft>,
}

/// A temporary file beside the place that it will take.
struct Draft {
    path: TempPath,
    destination: PathBuf,
    replace: bool,
    original: Option<Metadata>,
    /// Last, so that it is dropped after the file is gone.
    _deferral: signals::Deferral,
}

impl Output {
    pub fn stdout() -> Result<Self> {
        let name = Name::of("standard output");
        os::unbuffered(io::stdout()).and_then(|file| Self::new(&name, file, None)).context(name)
    }

    pub fn create(target: &Target, rules: &Rules) -> Result<Self> {
        let output = match target {
            Target::Stdout => {
                let output = Self::stdout()?;
                let metadata = output.file.metadata().map_err(anyhow::Error::new);
                metadata.and_then(|metadata| refuse_input(&metadata, rules)).context(output.name.clone())?;
                output
            }
            Target::Named(path) => Self::at(path, false, rules).context(Name::of(path))?,
            Target::Derived(path) => Self::at(path, true, rules).context(Name::of(path))?,
        };
        if rules.binary && !rules.force && output.file.is_terminal() {
            bail!("{}: compressed data is not written to a terminal; redirect it, or use -f", output.name);
        }
        Ok(output)
    }

    fn at(path: &Path, derived: bool, rules: &Rules) -> Result<Self> {
        let name = Name::of(path);
        let existing = match fs::metadata(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            metadata => Some(metadata?),
        };
        if let Some(existing) = &existing {
            refuse_input(existing, rules)?;
            if existing.is_dir() {
                bail!("is a directory; name a file to write");
            }
        }
        if derived && !rules.force && path.symlink_metadata().is_ok() {
            bail!("already exists; use -f to replace it");
        }
        if is_stream(path) {
            // Behind a descriptor there may be a file that the shell opened with `>>`.
            let append = existing.is_some_and(|existing| existing.is_file());
            return Ok(Self::new(&name, os::open_in_place(path, append)?, None)?);
        }
        if !rules.force && existing.as_ref().is_some_and(|existing| existing.len() > 0) {
            let objection = Input::open(Some(path)).and_then(|mut file| (rules.objection)(&mut file));
            if let Some(reason) = objection.unwrap_or_else(|_| Some("cannot be read".into())) {
                bail!("already exists and {reason}; use -f to replace it");
            }
        }

        let destination = follow_links(path)?;
        let _deferral = signals::defer()?;
        let (file, path) = temporary_file(parent(&destination), rules.original)?;
        let replace = rules.force || existing.is_some();
        let draft = Draft { path, destination, replace, original: rules.original.cloned(), _deferral };
        Ok(Self::new(&name, file, Some(draft))?)
    }

    fn new(name: &Name, file: File, draft: Option<Draft>) -> io::Result<Self> {
        let is_pipe = os::is_pipe(&file.metadata()?);
        if is_pipe {
            os::widen_pipe(&file);
        }
        Ok(Self { name: name.clone(), file, is_pipe, written: 0, draft })
    }

    /// Whether this becomes a regular file of its own.
    pub fn is_file(&self) -> bool {
        self.draft.is_some()
    }

    /// Whether the output, or a pager that reads it, may be using the terminal.
    pub fn may_reach_terminal(&self) -> bool {
        self.is_pipe || self.file.is_terminal()
    }

    /// The names under which a walk through a directory could meet this output, or what it replaces.
    pub fn paths(&self) -> Vec<PathBuf> {
        match &self.draft {
            Some(draft) => vec![draft.path.to_path_buf(), draft.destination.clone()],
            None => os::path_of(&self.file).into_iter().collect(),
        }
    }

    pub fn written(&self) -> u64 {
        self.written
    }

    /// Puts the file in its place. If `durable`, it is on the disk before this returns.
    pub fn commit(self, durable: bool) -> Result<()> {
        Self::commit_together([self], durable)
    }

    /// Commits files that are useless without each other. A signal stops all of them or none.
    pub fn commit_together<const N: usize>(outputs: [Self; N], durable: bool) -> Result<()> {
        let mut drafts = Vec::new();
        for Self { name, file, draft, .. } in outputs {
            if let Some(draft) = draft {
                draft.seal(file, durable).context(name.clone())?;
                drafts.push((name, draft));
            }
        }
        signals::check()?;
        drafts.into_iter().try_for_each(|(name, draft)| draft.rename(durable).context(name))
    }
}

impl Draft {
    fn seal(&self, file: File, durable: bool) -> io::Result<()> {
        if let Some(original) = self.original.as_ref().filter(|original| original.is_file()) {
            // Some file systems keep no times, which is no reason to lose the data.
            let _ = original.modified().and_then(|time| file.set_modified(time));
            os::inherit_permissions(&file, original);
        }
        if durable { file.sync_all() } else { Ok(()) }
    }

    fn rename(self, durable: bool) -> io::Result<()> {
        if self.replace {
            self.path.persist(&self.destination)?;
        } else {
            // A file that has appeared in the meantime was never looked at, so it stays.
            self.path.persist_noclobber(&self.destination)?;
        }
        if durable { os::sync_directory(parent(&self.destination)) } else { Ok(()) }
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // A write that sleeps before its first byte would sleep through a deferred signal.
        let mut must_wait = self.is_pipe && signals::are_deferred();
        loop {
            signals::check()?;
            if must_wait && !os::wait(&self.file, Ready::ToWrite) {
                continue;
            }
            match self.file.write(bytes) {
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => must_wait = true,
                result => return result.inspect(|&len| self.written += len as u64),
            }
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Runs `write` on a buffered standard output, and words its failure.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut out = BufWriter::new(Output::stdout()?);
    write(&mut out).and_then(|()| out.flush()).context(out.get_ref().name.clone())
}

fn refuse_input(output: &Metadata, rules: &Rules) -> Result<()> {
    if rules.inputs.iter().any(|input| os::same_file(input, output)) {
        bail!("input and output are the same file");
    }
    Ok(())
}

fn temporary_file(directory: &Path, original: Option<&Metadata>) -> io::Result<(File, TempPath)> {
    // Opening it ourselves keeps the temporary name out of the error.
    let create = |path: &Path| os::create_new(path, original);
    Ok(tempfile::Builder::new().prefix(TEMPORARY_PREFIX).make_in(directory, create)?.into_parts())
}
