//! Reads a file that may change meanwhile, and gives exactly as many bytes as its entry promises.
//!
//! A small file is read before the promise is made, so it is stored as it was read, whatever size it
//! stated. A large one is cut or filled up to the size that it stated.

use std::fs::File;
use std::io::{self, ErrorKind, Read};

use crate::archive::error::wording;
use crate::buffer::Buffer;

/// A file that states at most this size is read ahead.
const SMALL: u64 = 256 << 10;
/// How far it is followed if it turns out to be larger, as those under `/proc` do.
const MOST_AHEAD: usize = 16 << 20;

#[derive(Default)]
pub struct Contents {
    ahead: Buffer,
    /// A large file, for as long as it can be read.
    file: Option<File>,
    size: u64,
    given: u64,
    /// What should be said about the file.
    pub remark: Option<String>,
}

impl Contents {
    /// Starts on `file`, and returns the size to promise.
    pub fn start(&mut self, mut file: File, stated: u64) -> io::Result<u64> {
        self.ahead.clear();
        (self.file, self.size, self.given) = (None, 0, 0);
        if stated > SMALL {
            // A file that opens but cannot be read should fail while it can still be left out.
            self.read_ahead(&mut file, 4096)?;
            if !self.ahead.is_empty() {
                (self.file, self.size) = (Some(file), stated);
                return Ok(stated);
            }
        }
        // Asking for too much shows in the same call that the file ends where it should. And some of the
        // kernel's files answer only the first read.
        let mut len = self.read_ahead(&mut file, SMALL as usize + 1)?;
        if len as u64 != stated {
            while len > 0 && self.ahead.len() < MOST_AHEAD {
                len = self.read_ahead(&mut file, (SMALL as usize).min(MOST_AHEAD - self.ahead.len()))?;
            }
            let (read, which) = (self.ahead.len(), if len > 0 { "the first" } else { "all" });
            if read as u64 != stated {
                self.remark =
                    Some(format!("its size was given as {stated} bytes; stored {which} {read} that it had"));
            }
        }
        self.size = self.ahead.len() as u64;
        Ok(self.size)
    }

    fn read_ahead(&mut self, file: &mut File, len: usize) -> io::Result<usize> {
        read(file, self.ahead.spare(len)).inspect(|&len| self.ahead.advance(len))
    }

    /// Gives the next bytes, or none at the end. After a failure, zeros follow.
    pub fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let wanted = (self.size - self.given).min(buffer.len() as u64) as usize;
        let buffer = &mut buffer[..wanted];
        let len = if self.given < self.ahead.len() as u64 || wanted == 0 {
            self.ahead.get(self.given as usize..).unwrap_or_default().read(buffer)?
        } else {
            self.read_large(buffer)?
        };
        self.given += len as u64;
        if let Some(mut file) = self.file.take_if(|_| self.given == self.size)
            && read(&mut file, &mut [0]).is_ok_and(|len| len > 0)
        {
            self.remark = Some(format!("it grew while it was read; stored its first {} bytes", self.size));
        }
        Ok(len)
    }

    fn read_large(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if let Some(file) = &mut self.file {
            let result = read(file, buffer);
            let reason = match &result {
                Ok(len @ 1..) => return Ok(*len),
                Ok(0) => "it shrank while it was read".into(),
                Err(error) => wording(error),
            };
            self.file = None;
            self.remark =
                Some(format!("{reason}; stored {} bytes and zeros up to {}", self.given, self.size));
            result?;
        }
        buffer.fill(0);
        Ok(buffer.len())
    }
}

/// A file that would make us wait, as some of the kernel's do, ends there.
fn read(file: &mut File, buffer: &mut [u8]) -> io::Result<usize> {
    loop {
        match file.read(buffer) {
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) if error.kind() == ErrorKind::WouldBlock => return Ok(0),
            result => return result,
        }
    }
}
