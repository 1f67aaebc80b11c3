//! Earlier data that a frame is the difference from.

use std::fmt;
use std::io::{self, Read, Seek, SeekFrom};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use crate::error::{Error, Fingerprint, Result};
use crate::system::pages::Pages;

/// Bytes that can be read in any order.
pub trait Seekable: Read + Seek + Send {}

impl<T: Read + Seek + Send> Seekable for T {}

/// Earlier data, such as last night's dump, from which a frame copies what it has in common with it.
///
/// Give the same base to [`Options::base`](crate::Options::base) and to
/// [`DecodeOptions::base`](crate::DecodeOptions::base). A clone is cheap, and shares the open files.
///
/// ```
/// use std::io::Cursor;
///
/// let monday: String = (0..20_000).map(|n| format!("{n},{}\n", n * 7919 % 10_007)).collect();
/// let tuesday = monday.replace("\n777,", "\n777,-");
/// let base = huff::Base::new(Cursor::new(monday))?;
///
/// let packed = huff::compress_with(tuesday.as_bytes(), &huff::Options::new().base(base.clone()))?;
/// assert!(packed.len() < 150);
/// assert!(matches!(huff::decompress(&packed), Err(huff::Error::BaseNeeded { .. })));
/// let restored = huff::decompress_with(&packed, &huff::DecodeOptions::new().base(base))?;
/// assert_eq!(restored, tuesday.as_bytes());
/// # Ok::<(), huff::Error>(())
/// ```
#[derive(Clone)]
pub struct Base {
    /// What a new frame copies from, and then the others that were opened with it.
    pub(crate) all: Vec<Arc<Contents>>,
}

impl Base {
    /// What a frame that is made with this base records of it.
    pub fn fingerprint(&self) -> Fingerprint {
        self.first().fingerprint
    }

    pub(crate) fn first(&self) -> &Arc<Contents> {
        &self.all[0]
    }
}

impl PartialEq for Base {
    fn eq(&self, other: &Self) -> bool {
        self.all.iter().map(|one| one.fingerprint).eq(other.all.iter().map(|one| one.fingerprint))
    }
}

impl Eq for Base {}

impl fmt::Debug for Base {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Base({})", self.fingerprint())
    }
}

/// The bytes of one base.
pub struct Contents {
    pub fingerprint: Fingerprint,
    /// What its errors are put down to.
    name: String,
    source: Mutex<Box<dyn Seekable>>,
    /// Where an encoder looks up its anchors. The first that needs the table makes it.
    pub anchors: OnceLock<Pages<u64>>,
}

impl Contents {
    /// How much is read at a time in a pass over all of it. It stays in a core's cache.
    pub const PIECE: usize = 128 << 10;

    /// Reads all of `source`, for its fingerprint.
    pub fn new(mut source: Box<dyn Seekable>, name: String) -> io::Result<Self> {
        source.rewind()?;
        let (mut hasher, mut piece) = (blake3::Hasher::new(), vec![0; Self::PIECE]);
        loop {
            match source.read(&mut piece) {
                Ok(0) => break,
                Ok(len) => _ = hasher.update(&piece[..len]),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        let fingerprint = Fingerprint { size: hasher.count(), digest: hasher.finalize().into() };
        Ok(Self { fingerprint, name, source: Mutex::new(source), anchors: OnceLock::new() })
    }

    pub fn len(&self) -> u64 {
        self.fingerprint.size
    }

    /// Fills `out` from `position` on.
    pub fn read(&self, position: u64, out: &mut [u8]) -> Result<()> {
        let mut source = self.source.lock().unwrap_or_else(PoisonError::into_inner);
        let read = source.seek(SeekFrom::Start(position)).and_then(|_| source.read_exact(out));
        read.map_err(|cause| Error::BaseUnreadable { name: self.name.clone(), cause })
    }
}
