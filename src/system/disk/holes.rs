//! Writes a file with holes where it has pages of zeros, so that a sparse file comes back sparse.

use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};

/// The least that most file systems can leave unallocated.
const PAGE: usize = 4096;

/// The state of one file's writing. The file must be a new, regular one: in a device or in an older
/// file, what is skipped would keep its old bytes.
#[derive(Default)]
pub struct Holes {
    /// How many bytes have been given.
    len: u64,
    /// Where the file's own position is. Behind it, up to `len`, all is zeros.
    written: u64,
}

impl Holes {
    pub fn write_all(&mut self, mut file: &File, mut bytes: &[u8]) -> io::Result<()> {
        while !bytes.is_empty() {
            bytes = &bytes[self.advance(bytes, true)..];
            let start = self.len;
            let data;
            (data, bytes) = bytes.split_at(self.advance(bytes, false));
            if !data.is_empty() {
                if start != self.written {
                    file.seek(SeekFrom::Start(start))?;
                }
                file.write_all(data)?;
                self.written = self.len;
            }
        }
        Ok(())
    }

    /// Adds `len` zeros.
    #[cfg(feature = "cli")]
    pub fn skip(&mut self, len: u64) {
        self.len = self.len.saturating_add(len);
    }

    /// Gives a file that ends in a hole its length. Call it before the file's time is set.
    pub fn finish(&mut self, file: &File) -> io::Result<()> {
        if self.len == self.written { Ok(()) } else { file.set_len(self.len) }
    }

    /// Moves over the pages at the start of `bytes` that are all `zeros`, or that are not, and returns
    /// their length. Where `bytes` start or end inside a page, that part counts as one.
    fn advance(&mut self, bytes: &[u8], zeros: bool) -> usize {
        let (head, rest) = bytes.split_at(bytes.len().min(PAGE - (self.len % PAGE as u64) as usize));
        let pages = [head].into_iter().chain(rest.chunks(PAGE));
        let len =
            pages.take_while(|page| (**page == [0; PAGE][..page.len()]) == zeros).map(<[u8]>::len).sum();
        self.len += len as u64;
        len
    }
}

#[cfg(test)]
mod tests {
    use std::io::Read;

    use super::*;

    #[test]
    fn the_bytes_are_the_same_however_zeros_and_writes_fall() {
        for ones in [&[][..], &[0], &[PAGE - 1, 3 * PAGE], &[PAGE, 5 * PAGE + 6]] {
            let mut bytes = vec![0; 5 * PAGE + 7];
            ones.iter().for_each(|&at| bytes[at] = 1);
            for piece in [1000, PAGE, 9000, usize::MAX] {
                let (mut file, mut holes, mut read) =
                    (tempfile::tempfile().unwrap(), Holes::default(), Vec::new());
                bytes.chunks(piece).for_each(|piece| holes.write_all(&file, piece).unwrap());
                holes.finish(&file).unwrap();
                file.rewind().and_then(|()| file.read_to_end(&mut read)).unwrap();
                assert!(read == bytes, "{ones:?} in pieces of {piece}");
            }
        }
    }
}
