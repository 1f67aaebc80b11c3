//! Reading any part of a seekable file.

use std::io::{Cursor, ErrorKind, Read, Seek, SeekFrom, Write};

use huff::{Encoder, Error, Options, Reader};

use crate::common::{BLOCK, noise, prose};

fn flushed(input: &[u8], piece: usize, options: &Options) -> Vec<u8> {
    let mut encoder = Encoder::with_options(Vec::new(), options).unwrap();
    for piece in input.chunks(piece) {
        encoder.write_all(piece).and_then(|()| encoder.flush()).unwrap();
    }
    encoder.finish().unwrap()
}

fn read_at(reader: &mut Reader<impl Read + Seek>, position: usize, len: usize) -> std::io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.seek(SeekFrom::Start(position as u64))?;
    reader.take(len as u64).read_to_end(&mut bytes)?;
    Ok(bytes)
}

#[test]
fn small_reads_in_order_decode_each_block_once() {
    let input = noise(BLOCK + 4000).repeat(8);
    for options in [Options::new().level(1), Options::new().level(1).long(1 << 20)] {
        let mut reader = Reader::new(Cursor::new(huff::compress_with(&input, &options).unwrap())).unwrap();
        assert_eq!((reader.len(), reader.blocks_decoded()), (input.len() as u64, 0));
        for position in (0..1000).map(|read| read * 4096) {
            assert!(read_at(&mut reader, position, 4096).unwrap() == input[position..][..4096]);
        }
        assert_eq!(reader.blocks_decoded(), (1000 * 4096_usize).div_ceil(BLOCK) as u64);
    }
}

#[test]
fn any_part_of_joined_frames_of_any_version_can_be_read() {
    let (text, repeats) = (prose(30_000), noise(3000).repeat(10));
    let older = include_bytes!("../golden/version-2/far-copies.huf").to_vec();
    let packed = [
        flushed(&text, 7000, &Options::new().level(1)),
        huff::compress(b"").unwrap(),
        flushed(&repeats, 2500, &Options::new().long(4096)),
        older,
        huff::compress(b"short").unwrap(),
        flushed(&text, 9000, &Options::new()),
        vec![0; 100],
    ]
    .concat();
    let whole = huff::decompress(&packed).unwrap();
    let mut reader = Reader::new(Cursor::new(packed)).unwrap();
    for pair in noise(1200).as_chunks::<4>().0 {
        let position = u32::from_le_bytes(*pair) as usize % (whole.len() + 50);
        let (len, rest) = (usize::from(pair[3]) * 40, whole.get(position..).unwrap_or_default());
        assert!(read_at(&mut reader, position, len).unwrap() == rest[..len.min(rest.len())], "at {position}");
    }
}

#[test]
fn seeking_follows_the_rules_of_files() {
    let mut reader = Reader::new(Cursor::new(huff::compress(b"go go gophers").unwrap())).unwrap();
    assert_eq!(reader.seek(SeekFrom::End(5)).unwrap(), 18);
    assert_eq!(reader.read(&mut [0; 4]).unwrap(), 0);
    assert_eq!(reader.seek(SeekFrom::Current(-19)).unwrap_err().kind(), ErrorKind::InvalidInput);
    assert_eq!((reader.stream_position().unwrap(), reader.blocks_decoded()), (18, 0));
}

#[test]
fn damage_fails_only_the_reads_that_need_its_block() {
    let input = noise(3000);
    let mut packed = flushed(&input, 1000, &Options::new());
    assert!(matches!(Reader::new(Cursor::new(&packed[..2000])), Err(Error::Truncated { offset: 2000, .. })));
    assert!(matches!(Reader::new(Cursor::new(&input)), Err(Error::NotHuf)));
    packed[1500] ^= 1;
    let mut reader = Reader::new(Cursor::new(packed)).unwrap();
    for _ in 0..2 {
        let error = read_at(&mut reader, 1990, 5).unwrap_err().downcast::<Error>().unwrap();
        assert!(matches!(error, Error::DamagedBlock { block: 2, .. }));
        assert!(read_at(&mut reader, 2000, 1000).unwrap() == input[2000..]);
        assert!(read_at(&mut reader, 0, 1000).unwrap() == input[..1000]);
    }
}
