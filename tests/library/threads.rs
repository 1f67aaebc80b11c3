//! `Encoder` and `Decoder` on several threads.

use std::io::{self, ErrorKind, Read, Write};
use std::panic::{RefUnwindSafe, UnwindSafe};

use huff::{Compressor, DecodeOptions, Decoder, Decompressor, Encoder, Error, Options, Reader};

use crate::common::{BLOCK, noise, prose};

/// Would block before each piece of up to 100,000 bytes.
struct Reluctant<T> {
    inner: T,
    is_ready: bool,
}

impl<T> Reluctant<T> {
    fn allow(&mut self, len: usize) -> io::Result<usize> {
        self.is_ready = !self.is_ready;
        if self.is_ready { Ok(len.min(100_000)) } else { Err(ErrorKind::WouldBlock.into()) }
    }
}

impl Write for Reluctant<Vec<u8>> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.allow(bytes.len()).and_then(|len| self.inner.write(&bytes[..len]))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Read for Reluctant<&[u8]> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.allow(out.len()).and_then(|len| self.inner.read(&mut out[..len]))
    }
}

fn insist<T>(mut step: impl FnMut() -> io::Result<T>) -> T {
    loop {
        match step() {
            Err(error) if error.kind() == ErrorKind::WouldBlock => {}
            result => return result.unwrap(),
        }
    }
}

#[test]
fn threads_change_no_byte_and_lose_none_when_io_would_block() {
    let input = [prose(5 * BLOCK), noise(BLOCK + 9).repeat(4)].concat();
    for options in [Options::new().level(1), Options::new().level(2).long(1 << 20).verify(true)] {
        let expected = huff::compress_with(&input, &options).unwrap();
        for threads in [0, 3] {
            let sink = Reluctant { inner: Vec::new(), is_ready: true };
            let mut encoder = Encoder::with_threads(sink, &options, threads).unwrap();
            let mut rest = &input[..];
            while !rest.is_empty() {
                rest = &rest[insist(|| encoder.write(&rest[..rest.len().min(70_001)]))..];
            }
            insist(|| Ok(encoder.try_finish()?));
            assert!(encoder.get_ref().inner == expected);

            let source = Reluctant { inner: &expected[..], is_ready: true };
            let mut decoder = Decoder::with_threads(source, &DecodeOptions::new(), threads).unwrap();
            let mut restored = Vec::new();
            insist(|| decoder.read_to_end(&mut restored));
            assert!(restored == input);
        }
    }
}

#[test]
fn a_flush_waits_for_all_the_threads() {
    let input = noise(4 * BLOCK + 5);
    let mut encoder = Encoder::with_threads(Vec::new(), &Options::new().level(1), 3).unwrap();
    encoder.write_all(&input).and_then(|()| encoder.flush()).unwrap();
    let mut restored = vec![0; input.len()];
    Decoder::new(&encoder.get_ref()[..]).unwrap().read_exact(&mut restored).unwrap();
    assert!(restored == input);
}

#[test]
fn all_blocks_before_damage_come_out_though_threads_read_ahead() {
    let input = noise(5 * BLOCK);
    let packed = huff::compress_with(&input, &Options::new().level(1)).unwrap();
    let mut flipped = packed.clone();
    flipped[5 * BLOCK / 2] ^= 1;
    for file in [&flipped[..], &packed[..5 * BLOCK / 2]] {
        let (mut decoder, mut restored) =
            (Decoder::with_threads(file, &DecodeOptions::new(), 4).unwrap(), Vec::new());
        let error = decoder.read_to_end(&mut restored).unwrap_err().downcast::<Error>().unwrap();
        assert!(matches!(error, Error::DamagedBlock { block: 3, .. } | Error::Truncated { .. }));
        assert!(restored == input[..2 * BLOCK] && decoder.read(&mut [0]).is_err());
    }
}

/// It is enough that this compiles.
const _: () = {
    const fn may_be_shared<T: Send + Sync + UnwindSafe + RefUnwindSafe>() {}
    may_be_shared::<(Options, DecodeOptions, Compressor, Decompressor)>();
    may_be_shared::<(Encoder<Vec<u8>>, Decoder<&[u8]>, Reader<std::fs::File>)>();
};
