//! Packs entries into a `.zip` on the worker pool. The output does not depend on the threads.

use std::io::{self, Write};

use crc32fast::Hasher;

use super::cut::{Cutter, Job, Part, Supply};
use crate::archive::Watch;
use crate::archive::entry::Entry;
use crate::archive::error::Warning;
use crate::archive::walk::{Sources, Walker};
use crate::error::{Error, Result};
use crate::formats::gzip::deflate::Settings;
use crate::formats::zip::{Method, Open, Writer};
use crate::frame::Totals;
use crate::pool;
use crate::source::Stop;
use crate::system::permissions::Access;

/// Up to this size a file is held back until it is known whether deflating pays.
const HELD: u64 = 32 << 20;
/// More than deflating can add to the rest of a file that is held back.
const SURE_GAIN: u64 = 16 << 10;

#[derive(Clone, Copy)]
pub struct Packing {
    /// From 1 to 9.
    pub level: u32,
    pub threads: usize,
    /// Whether each piece is inflated again before it is written.
    pub verify: bool,
}

impl Packing {
    /// Packs a directory, or several names in the order given. Returns also who may read the archive.
    pub fn pack(
        self,
        sources: &Sources,
        warn: impl FnMut(Warning) + Send,
        sink: impl Write + Send,
        watch: Watch,
    ) -> Result<(Totals, Access)> {
        let mut cutter = Cutter::new(Walker::in_given_order(sources, warn).map_err(Error::Read)?);
        let totals = self.write(&mut cutter, sink, &Stop::default(), watch)?;
        Ok((totals, cutter.supply.access()))
    }

    pub(super) fn write(
        self,
        cutter: &mut Cutter<impl Supply>,
        sink: impl Write + Send,
        stop: &Stop,
        watch: Watch,
    ) -> Result<Totals> {
        let settings = Settings::new(self.level, self.verify)?;
        let (mut writer, mut pieces) = (Writer::new(sink), Pieces::default());
        pool::run(
            self.threads,
            stop,
            |job| watch(cutter.position).and_then(|()| cutter.fill(job)).map_err(Error::Read),
            |job: &mut Job, coder| job.deflate(coder, settings),
            |job| job.parts.iter().try_for_each(|part| pieces.take(job, part, &mut writer)),
        )?;
        if let Some(root) = cutter.root.as_ref().filter(|_| writer.is_empty()) {
            writer.add(root, Method::Stored, &[], 0, 0)?;
        }
        writer.put_directory(&[])?;
        Ok(Totals { original: cutter.position, compressed: writer.finish()? })
    }
}

/// The pieces of an entry. They are held in both forms until the smaller can be written, or until there
/// are too many, from when on they are written deflated as they come.
#[derive(Default)]
struct Pieces {
    /// Given up once deflating is sure to pay.
    plain: Option<Vec<u8>>,
    deflated: Vec<u8>,
    open: Option<Open>,
    size: u64,
    crc: Hasher,
}

impl Pieces {
    fn take(&mut self, job: &Job, part: &Part, writer: &mut Writer<impl Write>) -> Result<()> {
        let plain = &job.input[part.input.clone()];
        let deflated = part.output.clone().map(|output| &job.output[output]);
        if part.is_whole() {
            let (method, coded) = smaller(Some(plain), deflated);
            return writer.add(&part.head, method, coded, part.crc.clone().finalize(), plain.len() as u64);
        }
        if part.offset == 0 {
            *self = Self { plain: Some(Vec::new()), ..Self::default() };
        }
        self.size += plain.len() as u64;
        self.crc.combine(&part.crc);
        if self.open.is_none() && self.size.max(part.expected) > HELD {
            // A file that is already larger than was said may come to any size.
            self.open = Some(writer.open(&part.head, Some(part.expected).filter(|&size| size >= self.size))?);
            writer.put(&std::mem::take(&mut self.deflated))?;
            self.plain = None;
        }
        match self.open {
            Some(_) => writer.put(deflated.unwrap_or_default())?,
            None => self.hold(plain, deflated.unwrap_or_default()),
        }
        if part.is_last { self.finish(part, writer) } else { Ok(()) }
    }

    fn hold(&mut self, plain: &[u8], deflated: &[u8]) {
        self.deflated.extend_from_slice(deflated);
        if self.deflated.len() as u64 + SURE_GAIN < self.size {
            self.plain = None;
        }
        if let Some(all) = &mut self.plain {
            all.extend_from_slice(plain);
        }
    }

    fn finish(&mut self, part: &Part, writer: &mut Writer<impl Write>) -> Result<()> {
        let Self { plain, deflated, open, size, crc } = std::mem::take(self);
        if let Some(open) = open {
            return writer.close(open, crc.finalize(), size);
        }
        let (method, coded) = smaller(plain.as_deref(), Some(&deflated));
        writer.add(&part.head, method, coded, crc.finalize(), size)
    }
}

/// The smaller of the forms of an entry that there are.
fn smaller<'a>(plain: Option<&'a [u8]>, deflated: Option<&'a [u8]>) -> (Method, &'a [u8]) {
    match deflated {
        Some(deflated) if plain.is_none_or(|plain| deflated.len() < plain.len()) => {
            (Method::Deflated, deflated)
        }
        _ => (Method::Stored, plain.unwrap_or_default()),
    }
}

impl<W: FnMut(Warning) + Send> Supply for Walker<W> {
    fn next_entry(&mut self) -> io::Result<Option<Entry>> {
        self.next_entry()
    }
}
