//! Index frames, appending, and the ways to read a file in place.

use std::io::{Cursor, Read, Write};
use std::ops::{ControlFlow, Range};

use super::layout::UNFINISHED;
use super::*;
use crate::error::Error;
use crate::options::{DecodeOptions, Options};
use crate::samples::{Random, log};
use crate::source::{Base, Sequential};

const ALL: [Range<u64>; 1] = [Range { start: 0, end: u64::MAX }];

/// A directory's frame, and the frame of its index.
fn archive(content: &[u8], index: &[u8]) -> Vec<u8> {
    let mut options = Options::new();
    options.directory = true;
    let mut file = crate::compress_with(content, &options).unwrap();
    compress_index(index, &mut file, &options, 1).unwrap();
    file
}

/// A frame with a block for every 1,000 bytes.
fn flushed(content: &[u8], options: &Options) -> Vec<u8> {
    let mut encoder = Encoder::with_options(Vec::new(), options).unwrap();
    for piece in content.chunks(1000) {
        encoder.write_all(piece).and_then(|()| encoder.flush()).unwrap();
    }
    encoder.finish().unwrap()
}

/// The sound bytes, whether any are lost, and whether anything is wrong.
fn salvaged(file: &[u8], options: &DecodeOptions) -> (Vec<u8>, bool, bool) {
    let (mut sound, mut has_lost) = (Vec::new(), false);
    let outcome = Salvager::open(file, options).unwrap().run(1, |piece| {
        match piece {
            Piece::Sound(bytes) => sound.extend_from_slice(bytes),
            Piece::Lost(_) => has_lost = true,
            Piece::Gap(_) => {}
        }
        Ok(())
    });
    (sound, has_lost, outcome.unwrap().damaged)
}

#[track_caller]
fn assert_every_reader_gives(file: &[u8], content: &[u8]) {
    let mut restored = [crate::decompress(file).unwrap(), Vec::new(), Vec::new(), Vec::new(), Vec::new()];
    decompress_stream(file, &mut restored[1], 2).unwrap();
    Decoder::new(file).unwrap().read_to_end(&mut restored[2]).unwrap();
    Reader::new(Cursor::new(file)).unwrap().read_to_end(&mut restored[3]).unwrap();
    let scanned = scan_ranges(
        Sequential(file),
        &ALL,
        &DecodeOptions::new(),
        2,
        |_, (): &mut (), (): &mut ()| Ok(()),
        |view, ()| {
            restored[4].extend_from_slice(view.text()?);
            Ok(ControlFlow::Continue(()))
        },
    );
    assert!(scanned.is_ok() && restored.iter().all(|bytes| bytes == content));
    assert!(salvaged(file, &DecodeOptions::new()) == (content.to_vec(), false, false));
}

#[test]
fn an_index_is_no_content_and_belongs_to_the_frame_before_it() {
    let file =
        [archive(b"first ", b"one"), crate::compress(b"plain ").unwrap(), archive(b"last", b"two")].concat();
    assert_every_reader_gives(&file, b"first plain last");
    let reader = Reader::new(Cursor::new(&file)).unwrap();
    let spans = reader.frames().iter().map(|frame| (frame.content.clone(), frame.directory));
    assert_eq!(Vec::from_iter(spans), [(0..6, true), (6..12, false), (12..16, true)]);
    assert_eq!(Vec::from_iter(reader.frames().iter().map(FrameSpan::has_index)), [true, false, true]);
    let mut indexes = Vec::new();
    let restored = restore_ranges(Sequential(&file[..]), &ALL, &DecodeOptions::new(), 1, |piece| {
        if let Restored::Index(bytes) = piece {
            indexes.push(bytes.to_vec());
        }
        Ok(())
    });
    assert!(restored.is_ok() && indexes == [b"one", b"two"]);
    assert_eq!([5, 6, 16].map(|position| reader.block_range(position)), [Some(0..6), Some(6..12), None]);
}

#[test]
fn a_damaged_index_is_damage_that_loses_no_content() {
    let (first, second) = (archive(b"first ", b"an index"), archive(b"last", b""));
    let index_start = memchr::memmem::rfind(&first, &MAGIC);
    for at in index_start.unwrap()..first.len() {
        let mut file = [&first[..], &second].concat();
        file[at] ^= 4;
        assert!(crate::decompress(&file).is_err() && decompress_stream(&file[..], Vec::new(), 1).is_err());
        assert_eq!(salvaged(&file, &DecodeOptions::new()), (b"first last".to_vec(), false, true), "at {at}");
    }
}

#[test]
fn an_unfinished_frame_ends_an_archive_and_nothing_else() {
    let (old, mut new) = (archive(b"old", b"index"), archive(b"new", b"index"));
    new[0] = UNFINISHED[0];
    for len in 0..=new.len() {
        assert_every_reader_gives(&[&old[..], &new[..len]].concat(), b"old");
    }
    for start in [crate::compress(b"file").unwrap(), [&old[..], &[0]].concat()] {
        assert!(matches!(crate::decompress(&[start, new.clone()].concat()), Err(Error::TrailingData { .. })));
    }
}

#[test]
fn appended_frames_count_only_once_they_are_committed() {
    let (old, new) = (archive(b"old ", b"index"), archive(b"new", b"index"));
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(&old).unwrap();
    let on_disk = || std::fs::read(file.path()).unwrap();

    Appender::open(file.as_file()).unwrap().write_all(&new).unwrap();
    assert_eq!(on_disk(), old);

    let mut killed = Appender::open(file.as_file()).unwrap();
    for byte in new.repeat(2) {
        killed.write_all(&[byte]).unwrap();
        assert_eq!(crate::decompress(&on_disk()).unwrap(), b"old ");
    }
    std::mem::forget(killed);

    let mut appender = Appender::open(file.as_file()).unwrap();
    appender.write_all(&new).unwrap();
    appender.commit().unwrap();
    assert_eq!(on_disk(), [old, new].concat());

    std::fs::write(file.path(), crate::compress(b"a file").unwrap()).unwrap();
    assert!(matches!(Appender::open(file.as_file()), Err(Error::InvalidOption(_))));
}

#[test]
fn ranges_need_only_their_own_blocks() {
    let content = Random::new(1).bytes(5000);
    let mut file = flushed(&content, &Options::new());
    file[2500] ^= 1;
    let (ranges, mut restored) = ([5..10, 20..20, 990..1010, 3000..3001, 4990..6000], Vec::new());
    let totals = restore_ranges(Sequential(&file[..]), &ranges, &DecodeOptions::new(), 2, |piece| {
        if let Restored::Content(bytes) = piece {
            restored.extend_from_slice(bytes);
        }
        Ok(())
    });
    assert_eq!(
        restored,
        [&content[5..10], &content[990..1010], &content[3000..3001], &content[4990..]].concat()
    );
    assert_eq!(totals.unwrap().original, restored.len() as u64);
}

#[test]
fn a_scan_has_the_text_of_blocks_with_copies_and_stops_when_told() {
    let content = log(1500).repeat(4);
    let mut file = flushed(&content, &Options::new().long(2048));
    file.pop();
    let mut saved = Vec::new();
    let work = |view: &mut BlockView, (): &mut (), text: &mut Vec<u8>| {
        view.text().map(|bytes| *text = bytes.to_vec())
    };
    let result = scan_ranges(Sequential(&file[..]), &ALL, &DecodeOptions::new(), 2, work, |view, text| {
        assert_eq!(*text, content[view.position() as usize..][..1000]);
        assert_eq!(view.body().is_some(), saved.is_empty() || !view.block().has_copies());
        saved.push(view.save());
        Ok(if saved.len() < 6 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) })
    });
    assert!(result.is_ok() && saved[4].text().unwrap() == &content[4000..5000]);
}

#[test]
fn salvage_copies_from_a_base_even_if_the_header_is_lost() {
    let old = Random::new(1).bytes(4000);
    let base = Base::new(Cursor::new(old.clone())).unwrap();
    let mut file = flushed(&old, &Options::new().base(base.clone()));
    let without = Salvager::open(&file[..], &DecodeOptions::new()).unwrap().run(1, |_| Ok(()));
    assert!(matches!(without, Err(Error::BaseNeeded { .. })));
    let options = DecodeOptions::new().base(base);
    file[20] ^= 1;
    assert!(salvaged(&file, &options) == (old.clone(), false, true));
    file[55] ^= 1;
    assert!(salvaged(&file, &options) == (old[1000..].to_vec(), true, true));
}
