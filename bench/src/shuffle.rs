//! `shuffle`: the filter that is usually put before zstd for arrays, such as a model's weights.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::PathBuf;

use anyhow::Result;

/// Each block is shuffled by itself, so that the two ends of a pipe work at once.
const BLOCK: usize = 1 << 20;

#[derive(clap::Args)]
pub struct Args {
    /// Put the bytes back
    #[arg(long)]
    undo: bool,
    /// The size of an element
    #[arg(value_parser = ["2", "4"])]
    width: String,
    /// [default: standard input]
    file: Option<PathBuf>,
}

pub fn run(args: &Args) -> Result<()> {
    let mut source: Box<dyn Read> = match &args.file {
        Some(path) => Box::new(File::open(path)?),
        None => Box::new(io::stdin()),
    };
    let shuffle = if args.width == "2" { shuffle::<2> } else { shuffle::<4> };
    let (mut block, mut shuffled, mut sink) = (Vec::with_capacity(BLOCK), vec![0; BLOCK], io::stdout());
    while source.by_ref().take(BLOCK as u64).read_to_end(&mut block)? > 0 {
        shuffle(&block, &mut shuffled[..block.len()], args.undo);
        sink.write_all(&shuffled[..block.len()])?;
        block.clear();
    }
    Ok(sink.flush()?)
}

/// Gathers byte `k` of every element into plane `k`, or the reverse. Odd bytes at the end stay there.
fn shuffle<const WIDTH: usize>(from: &[u8], to: &mut [u8], undo: bool) {
    let count = from.len() / WIDTH;
    to[count * WIDTH..].copy_from_slice(&from[count * WIDTH..]);
    if undo {
        let planes: [&[u8]; WIDTH] = std::array::from_fn(|k| &from[k * count..][..count]);
        for (element, nth) in to.as_chunks_mut::<WIDTH>().0.iter_mut().zip(0..count) {
            *element = std::array::from_fn(|k| planes[k][nth]);
        }
    } else {
        for k in 0..WIDTH {
            let word =
                |element: &[u8; WIDTH]| element.iter().rfold(0, |word, &byte| word << 8 | u32::from(byte));
            let bytes = from.as_chunks().0.iter().map(|element| (word(element) >> (8 * k)) as u8);
            to[k * count..].iter_mut().zip(bytes).for_each(|(to, byte)| *to = byte);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn like_bytes_come_together_and_go_back() {
        let (mut planes, mut restored) = ([0; 9], [0; 9]);
        shuffle::<4>(b"abcdABCD!", &mut planes, false);
        shuffle::<4>(&planes, &mut restored, true);
        assert_eq!((&planes, &restored), (b"aAbBcCdD!", b"abcdABCD!"));
    }
}
