//! Opening a base: a plain file, or a `.huf` file that may have a base of its own.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::Arc;

use super::map::Map;
use super::{MAGIC, Reader};
use crate::error::{Error, Fingerprint, Result};
use crate::options::{DecodeOptions, Options};
use crate::source::{Base, Contents, Seekable};

/// The compressed bases that are opened together keep this much of their restored blocks between them.
pub const KEPT: usize = 48 << 20;

impl Base {
    /// Takes the bytes of `source` as they are, from its start. It reads all of them, for their digest.
    ///
    /// They must not change while the base is in use. For what a `.huf` file stands for, give a [`Reader`].
    pub fn new(source: impl Read + Seek + Send + 'static) -> Result<Self> {
        Ok(Self { all: vec![digest(Box::new(source), "that was given")?] })
    }

    /// Opens a file as a base: for a `.huf` file what it stands for, and for any other its bytes.
    ///
    /// A `.huf` file that was itself made with a base needs that among the `paths` too, in any order. New frames
    /// copy from the first file that no other needs. To restore, any of the files may be the one that is needed.
    /// All are read once here. A `.huf` file that is then read far out of order is restored to a temporary file.
    pub fn open(paths: &[impl AsRef<Path>]) -> Result<Self> {
        let mut waiting =
            paths.iter().map(|path| Waiting::open(path.as_ref())).collect::<Result<Vec<_>>>()?;
        let needed: Vec<_> = waiting.iter().flat_map(|file| file.needs()).collect();
        let mut order: Vec<_> = (0..paths.len()).collect();
        let mut opened: Vec<(usize, Arc<Contents>)> = Vec::new();
        while !waiting.is_empty() {
            let all: Vec<_> = opened.iter().map(|(_, contents)| Arc::clone(contents)).collect();
            let is_missing = |need: &Fingerprint| all.iter().all(|contents| contents.fingerprint != *need);
            let Some(next) = waiting.iter().position(|file| !file.needs().any(|need| is_missing(&need)))
            else {
                return Err(first_missing(&waiting, is_missing));
            };
            opened.push((order.remove(next), waiting.remove(next).digest(all, KEPT / paths.len())?));
        }
        opened.sort_by_key(|(given, contents)| (needed.contains(&contents.fingerprint), *given));
        let all: Vec<_> = opened.into_iter().map(|(_, contents)| contents).collect();
        if all.is_empty() {
            Err(Error::InvalidOption("no file is named as the base".into()))
        } else {
            Ok(Self { all })
        }
    }
}

/// The error for files that all lack a base. It names one that none of them can be, going by their sizes.
fn first_missing(waiting: &[Waiting], is_missing: impl Fn(&Fingerprint) -> bool) -> Error {
    let lacks =
        waiting.iter().flat_map(|file| file.needs().filter(&is_missing).map(move |need| (file, need)));
    let may_be_waiting =
        |need: &Fingerprint| waiting.iter().flat_map(|file| &file.map).any(|map| map.len == need.size);
    let (file, needed) = lacks.min_by_key(|(_, need)| may_be_waiting(need)).expect("a file lacks a base");
    unreadable(&file.name, Error::BaseNeeded { needed })
}

/// A file whose contents have not been read yet.
struct Waiting {
    name: String,
    file: File,
    /// `None` unless it is a `.huf` file.
    map: Option<Map>,
}

impl Waiting {
    fn open(path: &Path) -> Result<Self> {
        let name = path.display().to_string();
        let (mut file, is_compressed) = open_regular(path).map_err(|cause| unreadable(&name, cause))?;
        let map = is_compressed
            .then(|| Map::new(&mut file))
            .transpose()
            .map_err(|error| unreadable(&name, error))?;
        Ok(Self { name, file, map })
    }

    /// The bases of its frames.
    fn needs(&self) -> impl Iterator<Item = Fingerprint> {
        self.map.iter().flat_map(|map| &map.frames).filter_map(|frame| frame.base)
    }

    /// Reads it, with the help of the `earlier` bases.
    fn digest(self, earlier: Vec<Arc<Contents>>, allowance: usize) -> Result<Arc<Contents>> {
        let Some(map) = self.map else { return digest(Box::new(self.file), &self.name) };
        // Whoever names a file as a base trusts it.
        let mut options = DecodeOptions::new().window_limit(Options::MAX_WINDOW);
        options.base = (!earlier.is_empty()).then_some(Base { all: earlier });
        let patience = DECODINGS * map.frames.iter().map(|frame| frame.blocks.len() as u64).sum::<u64>();
        let reader = Reader::from_map(self.file, map, &options, allowance);
        digest(Box::new(Compressed { reader, patience, restored: None }), &self.name)
    }
}

/// The file, and whether it starts as a `.huf` file does.
fn open_regular(path: &Path) -> io::Result<(File, bool)> {
    // Opening a FIFO could wait for ever.
    if !path.metadata()?.is_file() {
        return Err(io::Error::other("not a regular file; a base is read more than once"));
    }
    let (file, mut head) = (File::open(path)?, Vec::new());
    (&file).take(MAGIC.len() as u64).read_to_end(&mut head)?;
    Ok((file, head == MAGIC))
}

fn digest(source: Box<dyn Seekable>, name: &str) -> Result<Arc<Contents>> {
    Contents::new(source, name.into()).map(Arc::new).map_err(|cause| unreadable(name, cause))
}

fn unreadable(name: &str, cause: impl Into<io::Error>) -> Error {
    Error::BaseUnreadable { name: name.into(), cause: cause.into() }
}

/// In order, a block is decoded for the digest, the anchors and the copies. This often means thrashing.
const DECODINGS: u64 = 12;

/// A `.huf` file as a base. Once reads out of order have cost too much, a restored copy takes over.
struct Compressed {
    reader: Reader<File>,
    /// How many blocks may be decoded before that.
    patience: u64,
    restored: Option<File>,
}

impl Compressed {
    fn source(&mut self) -> &mut dyn Seekable {
        match &mut self.restored {
            Some(file) => file,
            None => &mut self.reader,
        }
    }

    fn restore(&mut self) -> io::Result<File> {
        let mut file = tempfile::tempfile()?;
        self.reader.rewind()?;
        io::copy(&mut self.reader, &mut file)?;
        Ok(file)
    }
}

impl Read for Compressed {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.source().read(out)
    }
}

impl Seek for Compressed {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        if matches!(to, SeekFrom::Start(_)) && self.reader.blocks_decoded() > self.patience {
            self.patience = u64::MAX;
            // Without room for the copy, the reader still works, slowly.
            self.restored = self.restore().ok();
        }
        self.source().seek(to)
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;
    use crate::samples::Random;

    #[test]
    fn a_base_that_is_read_far_out_of_order_is_restored_once() {
        let (bytes, mut file) = (Random::new(1).bytes(1 << 20), tempfile::tempfile().unwrap());
        file.write_all(&crate::compress_with(&bytes, &Options::new().level(1)).unwrap()).unwrap();
        let mut base = Compressed { reader: Reader::new(file).unwrap(), patience: 10, restored: None };
        for position in (0..100).map(|read| read % 2 * 600_000 + read) {
            let mut piece = [0; 50];
            base.seek(SeekFrom::Start(position as u64)).and_then(|_| base.read_exact(&mut piece)).unwrap();
            assert_eq!(piece, bytes[position..][..50]);
        }
        assert!(base.reader.blocks_decoded() <= 13);
    }
}
