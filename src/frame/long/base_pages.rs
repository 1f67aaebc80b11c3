//! A base, read a page at a time, so that memory does not grow with it.

use std::sync::Arc;

use super::compare::{common_end, common_start};
use crate::error::{Fingerprint, Result};
use crate::source::Contents;

/// Large enough to make few calls to the system, and small enough for a short copy from anywhere.
const PAGE: usize = 16 << 10;
/// Together they stay in a core's cache.
const SLOTS: usize = 32;

/// Keeps the pages that were read last. Each has one slot that it can be in.
pub struct BasePages {
    contents: Arc<Contents>,
    /// A page's number, and its bytes.
    slots: Vec<(Option<u64>, Vec<u8>)>,
}

impl BasePages {
    pub fn new(contents: &Arc<Contents>) -> Self {
        Self { contents: Arc::clone(contents), slots: vec![(None, Vec::new()); SLOTS] }
    }

    pub fn fingerprint(&self) -> Fingerprint {
        self.contents.fingerprint
    }

    pub fn len(&self) -> u64 {
        self.contents.len()
    }

    /// Fills `out` from `position` on. The base has that many bytes.
    pub fn read(&mut self, mut position: u64, mut out: &mut [u8]) -> Result<()> {
        if out.len() >= 2 * PAGE {
            return self.contents.read(position, out);
        }
        while !out.is_empty() {
            let (page, at) = self.page(position)?;
            let piece;
            (piece, out) = out.split_at_mut(out.len().min(page.len() - at));
            piece.copy_from_slice(&page[at..at + piece.len()]);
            position += piece.len() as u64;
        }
        Ok(())
    }

    /// How many bytes at the start of `bytes` the base has from `position` on.
    pub fn common_start(&mut self, bytes: &[u8], position: u64) -> Result<usize> {
        let mut len = 0;
        while len < bytes.len() && position + (len as u64) < self.len() {
            let (page, at) = self.page(position + len as u64)?;
            let same = common_start(&bytes[len..], &page[at..]);
            len += same;
            if at + same < page.len() {
                break;
            }
        }
        Ok(len)
    }

    /// How many bytes at the end of `bytes` the base has before `position`.
    pub fn common_end(&mut self, bytes: &[u8], position: u64) -> Result<usize> {
        let mut len = 0;
        while len < bytes.len() && (len as u64) < position {
            let (page, at) = self.page(position - len as u64 - 1)?;
            let same = common_end(&bytes[..bytes.len() - len], &page[..=at]);
            len += same;
            if same <= at {
                break;
            }
        }
        Ok(len)
    }

    /// The page with the byte at `position`, and that byte's index in it.
    fn page(&mut self, position: u64) -> Result<(&[u8], usize)> {
        let number = position / PAGE as u64;
        let start = number * PAGE as u64;
        let (held, bytes) = &mut self.slots[(number % SLOTS as u64) as usize];
        if *held != Some(number) {
            *held = None;
            bytes.resize((self.contents.len() - start).min(PAGE as u64) as usize, 0);
            self.contents.read(start, bytes)?;
            *held = Some(number);
        }
        Ok((bytes, (position - start) as usize))
    }
}
