//! `huff grep`. A large input is searched on all threads, and small ones side by side.

mod args;
mod printer;

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
pub use args::Args;

use super::cat::reading::blame_query;
use crate::cli::files::input::Input;
use crate::cli::files::output::{self, Output};
use crate::cli::files::target::named;
use crate::cli::options::running::Running;
use crate::cli::outcome::{Status, settle};
use crate::cli::{message, recursion};
use crate::error::Error;
use crate::options::DecodeOptions;
use crate::pool;
use crate::query::{self, Search};
use crate::source::Stop;
use args::Mode;
use printer::{DASHES, Findings, Printer, Style};

pub const EXAMPLES: &str = "\
Examples:
  huff grep 8c57bc71 access.log.huf          skips the blocks that cannot match
  huff grep -c '\\s5\\d\\d\\s' *.huf *.gz        counts matching lines in each file
  huff grep -rn -C2 -i timeout logs          searches a tree, with context
  huff grep --only '*.go' TODO src.huf       searches entries of an archive

The status is 0 if a line was selected, 1 if none was, and 2 after an error.";

const NO_MATCH: Status = Status(1);
const TROUBLE: Status = Status(2);

/// A file up to this size has too few blocks for all threads, so it gets one and is searched ahead of its turn.
const SMALL_FILE: u64 = 1 << 20;
/// How much such a file may print into memory. One that prints more is searched again in its turn.
const MAX_AHEAD: usize = 4 << 20;
/// What opening a file and setting up its search is worth, in bytes of work.
const FILE_COST: usize = 64 << 10;
const OUTPUT_BUFFER: usize = 128 << 10;

pub fn run(args: Args) -> Result<()> {
    match search_all(&args) {
        Ok(Run { has_selected: true, has_failed, .. }) if !has_failed || args.mode() == Mode::Nothing => {
            Ok(())
        }
        Ok(Run { has_failed: false, .. }) => Err(NO_MATCH.into()),
        run => settle(run.map(drop)).or(Ok(())).and(Err(TROUBLE.into())),
    }
}

/// How the run stands after the inputs so far.
#[derive(Default)]
struct Run {
    has_selected: bool,
    has_failed: bool,
    has_group: bool,
}

fn search_all(args: &Args) -> Result<Run> {
    let (pattern, given) = (args.pattern()?, args.files());
    let has_directory = args.recursive && given.iter().all(|path| path.is_dir());
    let names_inputs = args.with_filename || given.len() > 1 || has_directory;
    let style = Style { args, pattern: pattern.clone(), has_color: args.has_color(), names_inputs };
    let grep = Grep { style, search: args.search(pattern), options: args.reading.options()? };

    let mut run = Run::default();
    let files = match (args.recursive, given.is_empty()) {
        (true, _) => files_under(&given, &mut run),
        (false, true) => vec!["-".into()],
        (false, false) => given,
    };
    let mut out = BufWriter::with_capacity(OUTPUT_BUFFER, Output::stdout()?);
    grep.each(&files, &mut out, &mut run).context(out.get_ref().name.clone())?;
    output::close(out).map(|()| run)
}

/// The files among `given` and under it, or else under the current directory.
fn files_under(given: &[PathBuf], run: &mut Run) -> Vec<PathBuf> {
    let (mut files, quiet) = (Vec::new(), Running::quiet(None));
    let here = [PathBuf::from(".")];
    let walked = recursion::with_files(
        if given.is_empty() { &here } else { given },
        |_| true,
        quiet,
        |found| {
            files = found;
            Ok(())
        },
    );
    run.has_failed |= walked.is_err();
    // A file named `-` must keep its dot, or it would stand for standard input.
    for file in files.iter_mut().filter(|_| given.is_empty()) {
        if let Some(short) = named(file.strip_prefix(".").ok()) {
            *file = short.to_owned();
        }
    }
    files
}

struct Grep<'a> {
    style: Style<'a>,
    search: Search,
    options: DecodeOptions,
}

/// A file, and what its search has printed if that ran ahead of its turn.
#[derive(Default)]
struct Job {
    path: PathBuf,
    ahead: Option<(Ahead, Findings)>,
}

impl Grep<'_> {
    /// Searches `files` in order. Only a failure of the output is returned.
    fn each(&self, files: &[PathBuf], out: &mut (impl Write + Send), run: &mut Run) -> io::Result<()> {
        let args = self.style.args;
        let threads = if files.len() > 1 { args.reading.threads(None, &[]) } else { 1 };
        let (mut paths, stop) = (files.iter(), Stop::default());
        let read =
            |job: &mut Job| Ok(paths.next().map(|path| path.clone_into(&mut job.path)).map(|()| FILE_COST));
        let work = |job: &mut Job, (): &mut ()| {
            job.ahead = (threads > 1).then(|| self.ahead_of_turn(&job.path)).flatten();
            Ok(())
        };
        let ended = pool::run(threads, &stop, read, work, |job| {
            if stop.is_set() {
                return Ok(());
            }
            self.in_turn(job, out, run).map_err(Error::Write)?;
            if run.has_selected && args.mode() == Mode::Nothing {
                stop.set();
            }
            Ok(())
        });
        Ok(ended?)
    }

    /// `None` if the file must wait for its turn. That is also when any error is met again, and told.
    fn ahead_of_turn(&self, path: &Path) -> Option<(Ahead, Findings)> {
        named(Some(path))?.metadata().ok().filter(|file| file.is_file() && file.len() <= SMALL_FILE)?;
        let (mut ahead, mut findings) = (Ahead::default(), Findings::default());
        let mut input = self.style.args.reading.open(Some(path)).ok()?;
        self.search(&mut input, Some(1), &mut ahead, &mut findings).ok()?.ok()?;
        Some((ahead, findings))
    }

    fn in_turn(&self, job: &Job, out: &mut (impl Write + Send), run: &mut Run) -> io::Result<()> {
        if let Some((Ahead(printed), findings)) = &job.ahead {
            if run.has_group && findings.has_group {
                out.write_all(DASHES)?;
            }
            out.write_all(printed).and_then(|()| out.flush())?;
            run.add(findings);
            return Ok(());
        }
        let args = self.style.args;
        let mut findings = Findings { has_group: run.has_group, ..Findings::default() };
        let failure = match args.reading.open(Some(&job.path)) {
            Ok(mut input) => self.search(&mut input, None, out, &mut findings)?.err(),
            Err(_) if args.no_messages => Some(TROUBLE.into()),
            Err(error) => Some(error),
        };
        run.add(&findings);
        run.has_failed |= settle(failure.map_or(Ok(()), Err)).is_err();
        Ok(())
    }

    /// The outer error is the output's, and the inner one the input's.
    fn search(
        &self,
        input: &mut Input,
        threads: Option<usize>,
        out: impl Write + Send,
        findings: &mut Findings,
    ) -> io::Result<Result<()>> {
        let (name, reading) = (input.name.clone(), &self.style.args.reading);
        let path = input.path.clone().unwrap_or("(standard input)".into());
        let query = match reading.query(input, &self.options) {
            Ok(query) => threads.into_iter().fold(query, query::Input::threads),
            Err(error) => return Ok(Err(error)),
        };
        let printer =
            Printer { style: &self.style, input: path.as_os_str().as_encoded_bytes(), out, findings };
        match self.search.report(query, printer) {
            Ok(summary) => {
                let guess = summary.guessed_names.filter(|_| self.style.args.shows_entries());
                let advice = "if they look wrong, use --names ENCODING";
                let remark = guess.map(|guess| format!("{name}: its names seem to be in {guess}; {advice}"));
                findings.remarks.extend(remark.into_iter().chain(reading.stats(&name, summary)));
            }
            Err(query::Error::Data(Error::Write(cause))) => return Err(cause),
            Err(error) => return Ok(Err(blame_query(error, &name))),
        }
        Ok(Ok(()))
    }
}

impl Run {
    fn add(&mut self, findings: &Findings) {
        self.has_selected |= findings.has_selected;
        self.has_group |= findings.has_group;
        findings.remarks.iter().for_each(message::say);
    }
}

/// Output that waits in memory, up to [`MAX_AHEAD`].
#[derive(Default)]
struct Ahead(Vec<u8>);

impl Write for Ahead {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.0.len() + bytes.len() > MAX_AHEAD {
            return Err(io::ErrorKind::StorageFull.into());
        }
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
