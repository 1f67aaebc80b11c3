//! Packs entries into a `.zip` on the worker pool. The output does not depend on the threads.

use std::fs::Metadata;
use std::io::{self, Cursor, Read, Write};
use std::path::Path;

use crc32fast::Hasher;
use filetime::FileTime;

use super::cut::{Cutter, HELD, Job, Part, Supply};
use crate::archive::Watch;
use crate::archive::entry::{Attributes, Entry, Kind};
use crate::archive::error::Warning;
use crate::archive::walk::{Sources, Walker};
use crate::error::{Error, Result};
use crate::formats::zip::Writer;
use crate::frame::Totals;
use crate::kernel::Kernel;
use crate::pool;
use crate::source::Stop;
use crate::system::disk;
use crate::system::permissions::{self, Access};

/// The time of a stream, which has none: the earliest that every reader can show, 2 January 1980.
const NO_TIME: i64 = 315_619_200;
/// More than deflating can add to the rest of a file that is held back.
const SURE_GAIN: usize = 16 << 10;

/// Packs a directory or several names at a level from 1 to 9. Returns also who may read the archive.
pub fn pack(
    sources: &Sources,
    warn: impl FnMut(Warning) + Send,
    sink: impl Write + Send,
    level: u32,
    threads: usize,
    watch: Watch,
) -> Result<(Totals, Access)> {
    let mut cutter = Cutter::new(Walker::new(sources, warn).map_err(Error::Read)?);
    let totals = write(&mut cutter, sink, Crew { level, threads, watch })?;
    Ok((totals, cutter.supply.access()))
}

/// Packs all of `source` as one file, with the mode and the time of its `original` if it has one.
pub fn pack_one(
    mut source: impl Read + Send,
    name: &Path,
    original: Option<&Metadata>,
    sink: impl Write + Send,
    level: u32,
    threads: usize,
) -> Result<Totals> {
    // Whether it will be held back must be known first, and a stated size may be missing or wrong.
    let (stated, mut ahead) = (original.map_or(0, Metadata::len), Vec::new());
    if stated <= HELD {
        ahead.reserve(stated as usize + 1);
        source.by_ref().take(HELD + 1).read_to_end(&mut ahead).map_err(Error::Read)?;
    }
    let size = if stated <= HELD { ahead.len() as u64 } else { stated };
    let attributes = Attributes {
        mode: original.map_or(0o644, |original| permissions::kept(disk::mode_of(original))),
        modified: original
            .map_or(FileTime::from_unix_time(NO_TIME, 0), FileTime::from_last_modification_time),
    };
    let entry = Some(Entry::new(name.into(), Kind::File { size }, attributes));
    let contents = Cursor::new(ahead).chain(source.take(if size > HELD { u64::MAX } else { 0 }));
    write(&mut Cutter::new(One { entry, contents }), sink, Crew { level, threads, watch: &|_| Ok(()) })
}

fn write(cutter: &mut Cutter<impl Supply>, sink: impl Write + Send, crew: Crew) -> Result<Totals> {
    let (mut writer, mut held) = (Writer::new(sink), Held::default());
    loop {
        crew.run(cutter, |job, part| held.take(job, part, &mut writer))?;
        // An entry that is open borrows the writer, so one that is written as it comes has a run of its own.
        let Some((head, size)) = cutter.enter_huge() else { break };
        writer.deflate(&head, size, |put| {
            let (mut crc, mut size) = (Hasher::new(), 0);
            crew.run(cutter, |job, part| {
                crc.combine(&part.crc);
                size += part.input.len() as u64;
                // A file that has turned out empty needs its stream all the same: one block with no symbol.
                put(part.output.clone().map_or(&[3, 0], |output| &job.output[output]))
            })?;
            Ok((crc.finalize(), size))
        })?;
        cutter.leave_huge();
    }
    if let Some(root) = cutter.root.as_ref().filter(|_| writer.is_empty()) {
        writer.store(root, &[], 0)?;
    }
    Ok(Totals { original: cutter.position, compressed: writer.finish()? })
}

#[derive(Clone, Copy)]
struct Crew<'a> {
    level: u32,
    threads: usize,
    watch: Watch<'a>,
}

impl Crew<'_> {
    /// Deflates the jobs of `cutter` until they stop, and gives their parts to `each` in order.
    fn run(
        self,
        cutter: &mut Cutter<impl Supply>,
        mut each: impl FnMut(&Job, &Part) -> Result<()> + Send,
    ) -> Result<()> {
        let kernel = Kernel::current();
        pool::run(
            self.threads,
            &Stop::default(),
            |job| (self.watch)(cutter.position).and_then(|()| cutter.fill(job)).map_err(Error::Read),
            |job: &mut Job, deflater| {
                job.deflate(deflater, self.level, kernel);
                Ok(())
            },
            |job| job.parts.iter().try_for_each(|part| each(job, part)),
        )
    }
}

/// The pieces of an entry, in both forms, until the smaller can be written.
#[derive(Default)]
struct Held {
    /// Given up once deflating is sure to pay.
    plain: Option<Vec<u8>>,
    deflated: Vec<u8>,
    size: usize,
    crc: Hasher,
}

impl Held {
    fn take(&mut self, job: &Job, part: &Part, writer: &mut Writer<impl Write + Send>) -> Result<()> {
        let mut plain = Some(&job.input[part.input.clone()]);
        let mut deflated = part.output.clone().map(|output| &job.output[output]);
        let (mut size, mut crc) = (part.input.len(), &part.crc);
        if !(part.is_first && part.is_last) {
            if part.is_first {
                *self = Self { plain: Some(Vec::new()), ..Self::default() };
            }
            self.size += size;
            self.crc.combine(crc);
            self.deflated.extend_from_slice(deflated.unwrap_or_default());
            self.plain.take_if(|_| self.deflated.len() + SURE_GAIN < self.size);
            self.plain.iter_mut().zip(plain).for_each(|(all, piece)| all.extend_from_slice(piece));
            if !part.is_last {
                return Ok(());
            }
            (plain, deflated, size, crc) =
                (self.plain.as_deref(), Some(&self.deflated[..]), self.size, &self.crc);
        }
        let crc = crc.clone().finalize();
        match deflated.filter(|deflated| plain.is_none() || deflated.len() < size) {
            Some(deflated) => {
                writer.deflate(&part.head, size as u64, |put| put(deflated).map(|()| (crc, size as u64)))
            }
            None => writer.store(&part.head, plain.unwrap_or_default(), crc),
        }
    }
}

impl<W: FnMut(Warning) + Send> Supply for Walker<W> {
    fn next_entry(&mut self) -> io::Result<Option<Entry>> {
        self.next_entry()
    }
}

struct One<R> {
    entry: Option<Entry>,
    contents: R,
}

impl<R: Read> Read for One<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.contents.read(buffer)
    }
}

impl<R: Read + Send> Supply for One<R> {
    fn next_entry(&mut self) -> io::Result<Option<Entry>> {
        Ok(self.entry.take())
    }
}
