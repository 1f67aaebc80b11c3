//! Sources that have no blocks: plain text, other compressors' streams, and the entries of a `.zip`.

use std::io::{self, Read};
use std::path::Path;

use super::files::Files;
use super::{Consumer, Piece, Worker};
use crate::archive::{Only, Zip, key};
use crate::buffer::Buffer;
use crate::error::{Error, Result};
use crate::formats::any;
use crate::pool;
use crate::query::input::{Settings, Source};
use crate::source::Stop;

/// Small enough to be searched while it is in the cache.
const CHUNK: usize = 256 << 10;
/// An entry of a `.zip` up to this size is inflated whole by the thread that examines it, side by side
/// with other entries.
const MAX_WHOLE: u64 = 4 << 20;

/// A file to be read in chunks.
struct Stream<'a, R> {
    entry: Option<&'a Path>,
    source: R,
    pace: Pace,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Pace {
    /// A chunk is what one read gives, so that a line from a pipe is answered when it comes.
    AsItComes,
    /// A chunk is filled, so that a short stream's checksum is known before any of it is used.
    Full,
    /// There is one chunk, and the worker reads it.
    Whole,
}

struct Job<'a, R, F> {
    /// The entry, if this is the first chunk of a file.
    begins: Option<Option<&'a Path>>,
    ends: bool,
    unread: Option<R>,
    text: Buffer,
    found: F,
}

impl<R, F: Default> Default for Job<'_, R, F> {
    fn default() -> Self {
        Self { begins: None, ends: false, unread: None, text: Buffer::default(), found: F::default() }
    }
}

pub fn plain<W: Worker>(
    source: Source,
    settings: &Settings,
    worker: &W,
    files: &mut Files<impl Consumer<Found = W::Found>>,
) -> Result<()> {
    let stop = Stop::default();
    let stream = Stream { entry: None, source: stop.watch(source), pace: Pace::AsItComes };
    run([Ok(stream)].into_iter(), settings, &stop, worker, files)
}

pub fn compressed<W: Worker>(
    source: Source,
    settings: &Settings,
    worker: &W,
    files: &mut Files<impl Consumer<Found = W::Found>>,
) -> Result<()> {
    let stop = Stop::default();
    let mut decoder = any::Decoder::with_options(stop.watch(source), &settings.options)?;
    let stream = Stream { entry: None, source: &mut decoder, pace: Pace::Full };
    run([Ok(stream)].into_iter(), settings, &stop, worker, files)?;
    // It may be a member whose start is damaged, and whose lines must not go missing without a word.
    decoder.ignored_from().map_or(Ok(()), |offset| Err(Error::TrailingData { offset }))
}

pub fn zip<W: Worker>(
    zip: &Zip,
    settings: &Settings,
    worker: &W,
    files: &mut Files<impl Consumer<Found = W::Found>>,
) -> Result<()> {
    files.summary.guessed_names = zip.guessed_encoding();
    let mut only = Only::new(&settings.only).map_err(Error::Read)?;
    let mut chosen = zip.files().map_err(Error::Read)?;
    chosen.iter().for_each(|(entry, _)| only.foresee(key(&entry.path)));
    chosen.retain(|(entry, _)| only.select(key(&entry.path)));
    only.check().map_err(Error::Read)?;
    let streams = chosen.into_iter().map(|(entry, number)| {
        let pace = if entry.kind.size() <= MAX_WHOLE { Pace::Whole } else { Pace::Full };
        Ok(Stream { entry: Some(&*entry.path), source: zip.read(number)?, pace })
    });
    run(streams, settings, &Stop::default(), worker, files)
}

fn run<'a, R: Read + Send, W: Worker>(
    mut streams: impl Iterator<Item = io::Result<Stream<'a, R>>> + Send,
    settings: &Settings,
    stop: &Stop,
    worker: &W,
    files: &mut Files<impl Consumer<Found = W::Found>>,
) -> Result<()> {
    let mut current: Option<Stream<R>> = None;
    let read = |job: &mut Job<'a, R, W::Found>| {
        let is_first = current.is_none();
        let Some(stream) = current.take().map(Ok).or_else(|| streams.next()) else { return Ok(None) };
        let mut stream = stream.map_err(Error::Read)?;
        job.begins = is_first.then_some(stream.entry);
        job.text.clear();
        if stream.pace == Pace::Whole {
            (job.unread, job.ends) = (Some(stream.source), true);
            return Ok(Some(CHUNK));
        }
        job.ends = fill(&mut job.text, &mut stream.source, stream.pace, &settings.cancel)?;
        current = Some(stream).filter(|_| !job.ends);
        Ok(Some(job.text.len()))
    };
    let work = |job: &mut Job<R, W::Found>, (): &mut ()| {
        if let Some(mut source) = job.unread.take() {
            fill(&mut job.text, &mut source, Pace::Whole, &settings.cancel)?;
        }
        worker.examine(&job.text, &mut job.found);
        Ok(())
    };
    pool::run(settings.threads(), stop, read, work, |job| {
        if let Some(entry) = job.begins {
            files.begin(entry);
        }
        files.text(Piece::examined(&job.text, &job.found))?;
        if job.ends { Ok(files.end()?) } else { Ok(()) }
    })
}

/// Reads a chunk, and tells whether the source has ended.
fn fill(chunk: &mut Buffer, source: &mut impl Read, pace: Pace, cancel: &Stop) -> Result<bool> {
    loop {
        match cancel.watch(&mut *source).read(chunk.spare(CHUNK - chunk.len() % CHUNK)) {
            Ok(0) => return Ok(true),
            Ok(len) => chunk.advance(len),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            Err(error) => return Err(Error::Read(error)),
        }
        if pace == Pace::AsItComes || pace == Pace::Full && chunk.len() == CHUNK {
            return Ok(false);
        }
    }
}
