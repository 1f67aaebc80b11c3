//! Damage of every kind, to files of both versions. No test lets a wrong byte pass.

// Lists of lost ranges often have just one.
#![allow(clippy::single_range_in_vec_init)]

mod one_frame;
mod several_frames;

use std::io::Write;
use std::ops::Range;

use super::{Piece, Salvager};
use crate::error::Error;
use crate::frame::{Block, Encoder, FrameReader};
use crate::options::{DecodeOptions, Options};
use crate::samples::{Random, log};
use crate::{compress, compress_with};

const GRID: usize = 512 << 10;

/// Options that write version 1, and version 2.
fn versions() -> [Options; 2] {
    [Options::new().level(1), Options::new().model(crate::Model::Bytes).level(2)]
}

#[derive(Debug, Default, PartialEq)]
struct Losses {
    lost: Vec<Range<usize>>,
    gaps: Vec<usize>,
}

fn lost<const N: usize>(lost: [Range<usize>; N]) -> Losses {
    Losses { lost: lost.into(), gaps: Vec::new() }
}

/// The output, with zeros for what is lost.
fn salvage(file: &[u8]) -> (Vec<u8>, Losses) {
    let (mut output, mut losses) = (Vec::new(), Losses::default());
    let salvaged = Salvager::open(file, &DecodeOptions::new()).unwrap().run(2, |piece| {
        match piece {
            Piece::Sound(bytes) => output.extend_from_slice(bytes),
            Piece::Lost(range) => {
                assert_eq!(range.start, output.len() as u64);
                losses.lost.push(output.len()..range.end as usize);
                output.resize(range.end as usize, 0);
            }
            Piece::Gap(offset) => losses.gaps.push(offset as usize),
        }
        Ok(())
    });
    let salvaged = salvaged.unwrap();
    assert_eq!(
        (salvaged.totals.original, salvaged.totals.compressed),
        (output.len() as u64, file.len() as u64)
    );
    assert_eq!(salvaged.damaged, crate::decompress(file).is_err());
    (output, losses)
}

/// What is lost of `original`. All else must be there, in its place, or else behind a gap at the end.
#[track_caller]
fn losses(file: &[u8], original: &[u8]) -> Losses {
    let (output, losses) = salvage(file);
    let mut expected = original.to_vec();
    if losses.gaps.last() == Some(&output.len())
        || losses.lost.last().is_some_and(|last| last.end == output.len())
    {
        expected.resize(output.len(), 0);
    }
    losses.lost.iter().for_each(|range| expected[range.clone()].fill(0));
    assert!(output == expected, "{losses:?} of {} bytes, in {}", original.len(), output.len());
    losses
}

/// A frame with a block for every `piece` bytes.
fn flushed(original: &[u8], piece: usize, options: &Options) -> Vec<u8> {
    let mut encoder = Encoder::with_options(Vec::new(), options).unwrap();
    for piece in original.chunks(piece) {
        encoder.write_all(piece).and_then(|()| encoder.flush()).unwrap();
    }
    encoder.finish().unwrap()
}

/// Each block, and the bytes of the file that it takes.
fn blocks(file: &[u8]) -> Vec<(Block, Range<usize>)> {
    let mut frames = FrameReader::new(file);
    let next = || {
        let block = frames.next_block().unwrap()?;
        frames.read_body(&block, &mut Default::default()).unwrap();
        Some((block.clone(), block.offset as usize..frames.offset() as usize))
    };
    std::iter::from_fn(next).collect()
}

fn changed(file: &[u8], change: impl FnOnce(&mut Vec<u8>)) -> Vec<u8> {
    let mut file = file.to_vec();
    change(&mut file);
    file
}
