//! What the library promises, through its public interface.

#[path = "../common/mod.rs"]
mod common;

mod base;
mod damage;
mod long;
mod reader;
mod reuse;
mod round_trips;
mod streams;
mod threads;

use std::io::{self, ErrorKind, Read};

use huff::Model;

const MODELS: [Model; 8] = [
    Model::Auto,
    Model::Bytes,
    Model::Planes,
    Model::Matches,
    Model::Words,
    Model::Records,
    Model::Grid,
    Model::Sqlite,
];

/// A source that hands out at most `piece` bytes a read, and is interrupted before each.
struct Trickle<'a> {
    bytes: &'a [u8],
    piece: usize,
    interrupted: bool,
}

fn trickle(bytes: &[u8], piece: usize) -> Trickle<'_> {
    Trickle { bytes, piece, interrupted: false }
}

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.interrupted = !self.interrupted;
        let len = buffer.len().min(self.piece);
        if self.interrupted {
            Err(ErrorKind::Interrupted.into())
        } else {
            self.bytes.read(&mut buffer[..len])
        }
    }
}

/// A source that fails, where a real one would wait.
struct Stalled;

impl Read for Stalled {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(ErrorKind::TimedOut.into())
    }
}
