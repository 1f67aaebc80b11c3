//! Salvaging: from any bytes, and from a file of them with a stretch overwritten.

#![no_main]

use std::io;

use huff::internals::{SalvagedPiece as Piece, Salvager};
use huff::{DecodeOptions, Options};
use huff_fuzz::in_small_blocks;

/// Runs can stand for gigabytes.
const LIMIT: usize = 1 << 20;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&[setting, blocks, place, len, fill], bytes)) = input.split_first_chunk() else { return };
    if setting % 4 == 0 {
        let whole = huff::decompress_with_limit(bytes, LIMIT).ok();
        if let Ok(damaged) = salvage(bytes, whole.as_deref()) {
            assert!(whole.is_none() || !damaged);
        }
        return;
    }

    // Without the first byte of the magic number, the contents cannot pass for a frame of their own.
    let original: Vec<u8> = bytes.iter().copied().filter(|&byte| byte != 0x89).collect();
    let options = match setting % 4 {
        1 => Options::new().level(1),
        2 => Options::new(),
        _ => Options::new().long(1 << 10),
    };
    let mut file = in_small_blocks(&original, 1 + original.len() / (1 + usize::from(blocks % 16)), &options);
    let start = file.len() * usize::from(place) / 256;
    file[start..].iter_mut().take(len.into()).for_each(|byte| *byte = fill);
    let is_whole = huff::decompress_with_limit(&file, LIMIT).is_ok();
    match salvage(&file, Some(&original)) {
        Ok(damaged) => assert_eq!(damaged, !is_whole),
        Err(error) => assert!(!is_whole, "{error}"),
    }
});

/// Whether `file` is damaged. Up to the first gap, all that is called sound must be in its place in `original`.
fn salvage(file: &[u8], mut original: Option<&[u8]>) -> huff::Result<bool> {
    let (mut offset, mut sound) = (0, 0);
    let salvaged =
        Salvager::open(file, &DecodeOptions::new().window_limit(LIMIT as u64))?.run(1, |piece| {
            match piece {
                Piece::Sound(bytes) => {
                    assert!(original.is_none_or(|original| original[offset as usize..].starts_with(bytes)));
                    (offset, sound) = (offset + bytes.len() as u64, sound + bytes.len());
                }
                Piece::Lost(range) => {
                    assert_eq!(range.start, offset);
                    offset = range.end;
                }
                Piece::Gap(_) => original = None,
            }
            if sound > LIMIT { Err(io::Error::other("enough")) } else { Ok(()) }
        })?;
    Ok(salvaged.damaged)
}
