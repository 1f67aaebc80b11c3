//! Writing so that nothing is lost: a file appears whole or not at all, and only where it may.

use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, IsTerminal, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use super::draft::{Draft, Heritage};
use super::input::Input;
use super::target::{self, Target, follow_links, is_stream};
use crate::cli::message::Name;
use crate::system::disk::{self, Holes};
use crate::system::permissions::Access;
use crate::system::signals;
use crate::system::streams::{self, Ready};

/// What an output may do.
pub struct Rules<'a> {
    /// The files that are being read, which are never written to.
    pub inputs: &'a [Option<&'a Metadata>],
    pub heritage: &'a Heritage,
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
    holes: Option<Holes>,
    /// `None` for what is written in place: standard output, a FIFO, a device.
    draft: Option<Draft>,
}

impl Output {
    pub fn stdout() -> Result<Self> {
        let name = Name::of("standard output");
        streams::unbuffered(io::stdout()).and_then(|file| Self::in_place(&name, file)).context(name)
    }

    pub fn create(target: &Target, rules: &Rules) -> Result<Self> {
        let output = match target {
            Target::Stdout => {
                let output = Self::stdout()?;
                if let Some(metadata) = streams::metadata(&output.file).context(output.name.clone())? {
                    refuse_input(&metadata, rules).context(output.name.clone())?;
                }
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
            // A descriptor that is opened anew has a position of its own, so the shell's next
            // command would write over our bytes.
            let file = match target::duplicate(path)?.filter(streams::is_writable) {
                Some(file) => file,
                None => streams::open_in_place(path, existing.is_some_and(|existing| existing.is_file()))?,
            };
            return Ok(Self::in_place(&name, file)?);
        }
        if !rules.force && existing.as_ref().is_some_and(|existing| existing.len() > 0) {
            let objection = Input::open(Some(path)).and_then(|mut file| (rules.objection)(&mut file));
            if let Some(reason) = objection.unwrap_or_else(|_| Some("cannot be read".into())) {
                bail!("already exists and {reason}; use -f to replace it");
            }
        }

        let replace = rules.force || existing.is_some();
        let (file, draft) = Draft::create(follow_links(path)?, replace, rules.heritage.clone())?;
        Ok(Self { name, file, is_pipe: false, written: 0, holes: None, draft: Some(draft) })
    }

    fn in_place(name: &Name, file: File) -> io::Result<Self> {
        let is_pipe = streams::metadata(&file)?.as_ref().is_some_and(streams::is_pipe);
        if is_pipe {
            streams::widen_pipe(&file);
        }
        Ok(Self { name: name.clone(), file, is_pipe, written: 0, holes: None, draft: None })
    }

    /// Leaves holes for pages of zeros, where what is skipped is sure to read as zeros.
    pub fn leave_holes(&mut self) {
        self.holes = (self.draft.is_some() || streams::is_blank(&self.file)).then(Holes::default);
    }

    /// Sets the permissions of an archive, which are known only once all of its inputs have been seen.
    pub fn set_access(&mut self, access: Access) {
        if let Some(draft) = &mut self.draft {
            draft.heritage.access = access;
        }
    }

    /// Gives the file its name now, so that all that is written stays, however the run ends.
    pub fn publish(&mut self) -> Result<()> {
        let Some(mut draft) = self.draft.take() else { return Ok(()) };
        let sealed = self.file.try_clone().and_then(|file| draft.seal(file, false));
        sealed.and_then(|()| draft.rename()).context(self.name.clone())
    }

    /// Writes `len` zeros.
    pub fn write_zeros(&mut self, len: u64) -> io::Result<()> {
        let Some(holes) = &mut self.holes else {
            return io::copy(&mut io::repeat(0).take(len), self).map(drop);
        };
        holes.skip(len);
        self.wrote_with_holes(len)
    }

    fn wrote_with_holes(&mut self, len: u64) -> io::Result<()> {
        self.written += len;
        if let (Some(holes), None) = (&mut self.holes, &self.draft) {
            // Others see this file as it grows, and may go on writing where we stop.
            holes.finish(&self.file)?;
            self.file.seek(SeekFrom::Start(self.written))?;
        }
        Ok(())
    }

    /// Whether this becomes a regular file of its own.
    pub fn is_file(&self) -> bool {
        self.draft.is_some()
    }

    /// The file that this is about to replace, unless there is none or it is empty.
    pub fn replaces(&self) -> Option<&Path> {
        let destination = self.draft.as_ref()?.destination();
        fs::metadata(destination).is_ok_and(|file| file.len() > 0).then_some(destination)
    }

    /// Whether the output, or a pager that reads it, may be using the terminal.
    pub fn may_reach_terminal(&self) -> bool {
        self.is_pipe || self.file.is_terminal()
    }

    /// The names under which a walk through a directory could meet this output, or what it replaces.
    pub fn paths(&self) -> Vec<PathBuf> {
        match &self.draft {
            Some(draft) => draft.paths(),
            None => streams::path_of(&self.file).into_iter().collect(),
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
        for Self { name, file, holes, mut draft, .. } in outputs {
            let whole = holes.map_or(Ok(()), |mut holes| holes.finish(&file));
            let closed = whole.and_then(|()| match &mut draft {
                Some(draft) => draft.seal(file, durable),
                None => disk::close(file),
            });
            closed.context(name.clone())?;
            drafts.extend(draft.map(|draft| (name, draft)));
        }
        signals::check()?;
        drafts.into_iter().try_for_each(|(name, draft)| draft.rename().context(name))
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if let Some(holes) = &mut self.holes {
            signals::check().and_then(|()| holes.write_all(&self.file, bytes))?;
            return self.wrote_with_holes(bytes.len() as u64).map(|()| bytes.len());
        }
        // A write that sleeps before its first byte would sleep through a deferred signal.
        let mut must_wait = self.is_pipe && signals::are_deferred();
        loop {
            signals::check()?;
            if must_wait && !streams::wait(&self.file, Ready::ToWrite, streams::MOMENT) {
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
    write(&mut out).context(out.get_ref().name.clone())?;
    close(out)
}

/// Writes what is left in the buffer, and commits the output.
pub fn close(out: BufWriter<Output>) -> Result<()> {
    let name = out.get_ref().name.clone();
    out.into_inner().map_err(io::IntoInnerError::into_error).context(name)?.commit(false)
}

fn refuse_input(output: &Metadata, rules: &Rules) -> Result<()> {
    if rules.inputs.iter().flatten().any(|input| streams::same_file(input, output)) {
        bail!("input and output are the same file");
    }
    Ok(())
}
