//! The formats that are only read, on what their own programs made of [`TEXT`].

use std::io::{ErrorKind, Read};

use super::any::{Codec, Decoder};
use crate::error::Error;
use crate::options::DecodeOptions;

pub const TEXT: &str = "go go gophers, go go gophers\n";
/// With a window of 2 MiB.
pub const ZSTD: &[u8] = b"\
    \x28\xB5\x2F\xFD\x04\x58\xC5\x00\x00\x78\x67\x6F\x20\x67\x6F\x20\x67\x6F\x70\x68\x65\x72\x73\x2C\
    \x0A\x02\x00\x32\x09\xF0\xA1\x28\x01\xD7\xA6\xE3\x65";
/// With a window of 8 MiB.
pub const XZ: &[u8] = b"\
    \xFD\x37\x7A\x58\x5A\x00\x00\x04\xE6\xD6\xB4\x46\x02\x00\x21\x01\x16\x00\x00\x00\x74\x2F\xE5\xA3\
    \xE0\x00\x1C\x00\x13\x5D\x00\x33\x9B\xC0\x10\x80\x0F\x1E\x4A\x5C\x39\xE1\xC7\xF8\xB9\x2D\x01\x1B\
    \x80\x00\x00\x00\xCB\xAF\xAD\xD4\x44\x16\x8D\x70\x00\x01\x2F\x1D\x9F\xE1\x9C\x51\x1F\xB6\xF3\x7D\
    \x01\x00\x00\x00\x00\x04\x59\x5A";
pub const BZIP2: &[u8] = b"\
    \x42\x5A\x68\x39\x31\x41\x59\x26\x53\x59\x4B\x54\x3B\x41\x00\x00\x05\x51\x80\x00\x10\x40\x04\x02\
    \xC0\xD8\x00\x20\x00\x20\xAA\x83\x26\x21\x00\x30\xCE\xD1\xCA\x4C\xEC\xB5\xB5\xE5\xB1\xF1\x77\x24\
    \x53\x85\x09\x04\xB5\x43\xB4\x10";
const ALL: [(Codec, &[u8]); 3] = [(Codec::Zstd, ZSTD), (Codec::Xz, XZ), (Codec::Bzip2, BZIP2)];

fn read_with(source: impl Read, options: &DecodeOptions) -> Result<(Option<Codec>, Vec<u8>), Error> {
    let (mut decoder, mut bytes) = (Decoder::with_options(source, options)?, Vec::new());
    if let Err(cause) = decoder.read_to_end(&mut bytes) {
        assert!(decoder.read(&mut [0]).is_err());
        return Err(cause.downcast().unwrap_or_else(Error::Read));
    }
    Ok((decoder.codec(), bytes))
}

fn read(source: impl Read) -> Result<(Option<Codec>, Vec<u8>), Error> {
    read_with(source, &DecodeOptions::new())
}

#[test]
fn joined_streams_are_read_however_they_arrive() {
    let (huf, mut gzip) = (crate::compress(TEXT.as_bytes()).unwrap(), Vec::new());
    super::gzip::compress_stream(TEXT.as_bytes(), &mut gzip, &Default::default(), 1).unwrap();
    for (codec, stream) in ALL.into_iter().chain([(Codec::Huf, &huf[..]), (Codec::Gzip, &gzip)]) {
        let file = [stream, stream, &[0; 8]].concat();
        for cut in 0..=file.len() {
            let (head, tail) = file.split_at(cut);
            assert_eq!(
                read(head.chain(tail)).unwrap(),
                (Some(codec), TEXT.repeat(2).into()),
                "{codec} {cut}"
            );
        }
    }
}

#[test]
fn skippable_frames_and_padding_between_streams_are_passed_over() {
    let skippable = b"\x50\x2A\x4D\x18\x03\0\0\0abc";
    for file in [[skippable, ZSTD, skippable, ZSTD, skippable].concat(), [XZ, &[0; 8], XZ].concat()] {
        assert_eq!(read(&file[..]).unwrap().1, TEXT.repeat(2).as_bytes());
    }
}

#[test]
fn a_stream_that_is_cut_short_is_truncated() {
    for (codec, stream) in ALL {
        let file = stream.repeat(2);
        for len in (6..file.len()).filter(|&len| len != stream.len()) {
            let error = read(&file[..len]).unwrap_err();
            assert!(
                matches!(error, Error::Truncated { offset } if offset == len as u64),
                "{codec} {len}: {error}"
            );
        }
    }
}

#[test]
fn a_flipped_bit_in_a_second_stream_is_an_error_or_changes_nothing() {
    for (codec, stream) in ALL {
        for bit in 8 * stream.len()..16 * stream.len() {
            let mut file = stream.repeat(2);
            file[bit / 8] ^= 1 << (bit % 8);
            assert!(
                read(&file[..]).ok().is_none_or(|(_, bytes)| bytes == TEXT.repeat(2).as_bytes()),
                "{codec} {bit}"
            );
        }
        let error = read(stream.chain(&b"something else altogether"[..])).unwrap_err();
        assert!(
            matches!(error, Error::DamagedMember { member: 2, offset, .. } if offset == stream.len() as u64)
        );
    }
}

#[test]
fn a_window_past_the_limit_is_refused_from_the_header() {
    for (stream, header, needed) in [(ZSTD, 6, 2 << 20), (XZ, 24, 8 << 20)] {
        assert!(read_with(stream, &DecodeOptions::new().window_limit(needed)).is_ok());
        let error = read_with(&stream[..header], &DecodeOptions::new().window_limit(needed / 2)).unwrap_err();
        assert!(
            matches!(error, Error::WindowTooLarge { window, limit } if (window, limit) == (needed, needed / 2))
        );
    }
}

#[test]
fn plain_bytes_pass_and_other_formats_are_named() {
    for plain in ["", "B", "BZh9 is how bzip2 starts", "PK", TEXT] {
        assert_eq!(read(plain.as_bytes()).unwrap(), (None, plain.into()));
    }
    let with_dictionary = b"\x28\xB5\x2F\xFD\x01\x00\x07\x01\0\0";
    for (head, name) in [
        (&b"\x1F\x9D\x90"[..], ".Z"),
        (b"7z\xBC\xAF\x27\x1C", "7z"),
        (b"PK\x03\x04", ".zip"),
        (with_dictionary, "dictionary"),
    ] {
        let Err(Error::Read(cause)) = read(head) else { panic!("{name}") };
        assert!(cause.kind() == ErrorKind::Unsupported && cause.to_string().contains(name), "{cause}");
    }
}
