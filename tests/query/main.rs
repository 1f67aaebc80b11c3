//! Searching and selecting without unpacking: the library's `query` module, `huff grep` and `huff cat`.

#![cfg(feature = "cli")]

#[cfg(unix)]
mod archives;
mod columns;
#[cfg(unix)]
mod commands;
mod limits;
mod parts;
mod plain;
mod search;
mod texts;

#[cfg(unix)]
#[path = "../transcript/mod.rs"]
mod transcript;

use std::io::{Read, Seek, Write};

use huff::query::Input;
use huff::{Encoder, Model, Options};
use texts::Random;

/// `text` as `records` blocks that end at `cuts`.
fn in_blocks(text: &[u8], cuts: &[usize]) -> Vec<u8> {
    let mut encoder = Encoder::with_options(Vec::new(), &Options::new().model(Model::Records)).unwrap();
    let mut start = 0;
    for &end in cuts.iter().chain([&text.len()]) {
        encoder.write_all(&text[start..end]).and_then(|()| encoder.flush()).unwrap();
        start = end;
    }
    encoder.finish().unwrap()
}

/// Where `count` blocks of about one size end, each after a line feed.
fn line_cuts(text: &[u8], count: usize) -> Vec<usize> {
    let after = |at: usize| text[at..].iter().position(|&byte| byte == b'\n').map(|len| at + len + 1);
    (1..count).filter_map(|part| after(part * text.len() / count)).collect()
}

/// Some cuts at line ends, and some anywhere.
fn random_cuts(text: &[u8], random: &mut Random) -> Vec<usize> {
    let mut cuts = line_cuts(text, 1 + random.below(6));
    cuts.extend((0..random.below(3)).map(|_| random.below(text.len() + 1)));
    cuts.sort_unstable();
    cuts
}

/// An input that can seek.
fn file(bytes: &[u8]) -> Input<'static> {
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(bytes).and_then(|()| file.rewind()).unwrap();
    Input::from_file(file)
}

/// An input that gives `step` bytes at a time.
fn trickle(bytes: &[u8], step: usize) -> Input<'_> {
    struct Trickle<'a>(&'a [u8], usize);
    impl Read for Trickle<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
            let len = buffer.len().min(self.1);
            self.0.read(&mut buffer[..len])
        }
    }
    Input::from_reader(Trickle(bytes, step))
}
