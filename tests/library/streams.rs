//! Sources and sinks that split, stall, block and fail.

use std::io::{self, ErrorKind, Read, Write};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::Duration;

use huff::{DecodeOptions, Decoder, Encoder, Error, Options};

use crate::common::{BLOCK, noise, prose, skewed};
use crate::{Stalled, trickle};

#[test]
fn output_does_not_depend_on_threads_or_on_how_input_is_split() {
    let input = [prose(3 << 20), noise(BLOCK + 1), skewed(1 << 20)].concat();
    for options in [Options::new().level(1), Options::new()] {
        let expected = huff::compress_with(&input, &options).unwrap();
        for (threads, piece) in [(0, usize::MAX), (2, 4093), (7, BLOCK + 1)] {
            let (mut packed, mut restored) = (Vec::new(), Vec::new());
            let totals =
                huff::compress_stream(trickle(&input, piece), &mut packed, &options, threads).unwrap();
            assert!(packed == expected, "{threads} threads, reads of {piece}");
            assert_eq!(
                huff::decompress_stream(trickle(&packed, piece), &mut restored, threads).unwrap(),
                totals
            );
            assert!(restored == input);
        }
    }
}

#[test]
fn what_was_flushed_is_restored_without_more_input() {
    let mut encoder = Encoder::new(Vec::new()).unwrap();
    let mut sent = Vec::new();
    for message in [b"ping".to_vec(), prose(20_000), vec![0]] {
        encoder.write_all(&message).and_then(|()| encoder.flush()).unwrap();
        sent.extend(message);
        let mut received = vec![0; sent.len()];
        Decoder::new(encoder.get_ref().chain(Stalled)).unwrap().read_exact(&mut received).unwrap();
        assert_eq!(received, sent);
    }
}

#[test]
fn an_abandoned_encoder_leaves_a_truncated_frame() {
    let mut packed = Vec::new();
    let mut encoder = Encoder::new(&mut packed).unwrap();
    encoder.write_all(b"half").and_then(|()| encoder.flush()).unwrap();
    drop(encoder);
    assert!(matches!(huff::decompress(&packed), Err(Error::Truncated { .. })));
}

#[test]
fn a_failure_is_put_down_to_its_side_and_sticks() {
    let (input, options) = (noise(3 * BLOCK), Options::new().level(1));
    let failed = huff::compress_stream(input.chain(Stalled), io::sink(), &options, 3);
    assert!(matches!(failed, Err(Error::Read(error)) if error.kind() == ErrorKind::TimedOut));
    let failed = huff::compress_stream(&input[..], &mut vec![0; BLOCK][..], &options, 3);
    assert!(matches!(failed, Err(Error::Write(error)) if error.kind() == ErrorKind::WriteZero));

    let mut room = [0; 10];
    let mut encoder = Encoder::with_options(&mut room[..], &options).unwrap();
    assert!(encoder.write_all(&input).is_err());
    assert!(matches!(encoder.finish(), Err(Error::Write(_))));

    let mut decoder = Decoder::new(&b"plain text"[..]).unwrap();
    let error = decoder.read(&mut [0]).unwrap_err();
    assert!(matches!(error.downcast(), Ok(Error::NotHuf)));
    assert_eq!(decoder.read(&mut [0]).unwrap_err().kind(), ErrorKind::InvalidData);
}

/// A source or a sink that would block at every other call, and moves 777 bytes at most in between.
struct Balky<T>(T, bool);

impl<T> Balky<T> {
    fn turn(&mut self, len: usize) -> io::Result<usize> {
        self.1 = !self.1;
        if self.1 { Err(ErrorKind::WouldBlock.into()) } else { Ok(len.min(777)) }
    }
}

impl<R: Read> Read for Balky<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.turn(buffer.len()).and_then(|len| self.0.read(&mut buffer[..len]))
    }
}

impl<W: Write> Write for Balky<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.turn(bytes.len()).and_then(|len| self.0.write(&bytes[..len]))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.turn(0).map(drop)
    }
}

fn insist<T>(mut attempt: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    loop {
        match attempt() {
            Err(error) if error.kind() == ErrorKind::WouldBlock => {}
            result => return result,
        }
    }
}

#[test]
fn a_sink_that_would_block_loses_nothing() {
    let input = [noise(BLOCK + 9), prose(BLOCK)].concat();
    for (len, level) in [(input.len(), 1), (input.len(), 3), (100, 3), (0, 3)] {
        let options = Options::new().level(level);
        let mut encoder = Encoder::with_options(Balky(Vec::new(), false), &options).unwrap();
        let mut rest = &input[..len];
        while !rest.is_empty() {
            rest = &rest[insist(|| encoder.write(rest)).unwrap()..];
        }
        insist(|| Ok(encoder.try_finish()?)).unwrap();
        assert!(encoder.write(b"more").is_err());
        assert!(encoder.get_ref().0 == huff::compress_with(&input[..len], &options).unwrap());
    }
}

#[test]
fn a_source_that_would_block_loses_nothing() {
    let input = prose(70_000);
    let frames = [(70_000, 1), (100, 3), (0, 3), (70_000, 3)];
    let packed =
        frames.map(|(len, level)| huff::compress_with(&input[..len], &Options::new().level(level)).unwrap());
    let restore = |file: &[u8], piece| {
        let mut decoder = Decoder::new(Balky(trickle(file, piece), false)).unwrap();
        let mut restored = Vec::new();
        insist(|| decoder.read_to_end(&mut restored)).map(|_| restored)
    };
    let padded = [packed.concat(), vec![0; 5]].concat();
    for piece in [1, 500] {
        assert!(restore(&padded, piece).unwrap() == frames.map(|(len, _)| &input[..len]).concat());
        let error = restore(&[&padded[..], &packed[1]].concat(), piece).unwrap_err();
        assert!(matches!(error.downcast(), Ok(Error::TrailingData { .. })));
    }
}

/// The writing end of a pipe that passes nothing on before it is flushed.
struct Inlet(Vec<u8>, Sender<Vec<u8>>);

impl Write for Inlet {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.1.send(std::mem::take(&mut self.0)).map_err(io::Error::other)
    }
}

/// The reading end, which is interrupted while it waits.
struct Outlet(io::Cursor<Vec<u8>>, Receiver<Vec<u8>>);

impl Read for Outlet {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            if let len @ 1.. = self.0.read(buffer)? {
                return Ok(len);
            }
            match self.1.recv_timeout(Duration::from_millis(2)) {
                Ok(bytes) => self.0 = io::Cursor::new(bytes),
                Err(RecvTimeoutError::Timeout) => return Err(ErrorKind::Interrupted.into()),
                Err(RecvTimeoutError::Disconnected) => return Ok(0),
            }
        }
    }
}

fn pipe() -> (Inlet, Outlet) {
    let (sender, receiver) = mpsc::channel();
    (Inlet(Vec::new(), sender), Outlet(io::Cursor::default(), receiver))
}

#[test]
fn with_a_flush_timeout_each_message_passes_both_coders_before_the_next_is_sent() {
    for (options, threads) in
        [(Options::new(), 1), (Options::new().level(1), 3), (Options::new().long(1 << 20), 3)]
    {
        let ((mut near, source), (packer, packed), (sink, Outlet(_, far))) = (pipe(), pipe(), pipe());
        let options = options.flush_timeout(Duration::from_millis(5));
        let eager = DecodeOptions::new().flush_blocks(true);
        let coders = [
            std::thread::spawn(move || huff::compress_stream(source, packer, &options, threads)),
            std::thread::spawn(move || huff::decompress_stream_with(packed, sink, &eager, threads)),
        ];
        for message in [b"one line\n".to_vec(), prose(BLOCK + 100), vec![0], prose(3000)] {
            near.write_all(&message).and_then(|()| near.flush()).unwrap();
            let mut received = Vec::new();
            while received.len() < message.len() {
                received.extend(far.recv_timeout(Duration::from_secs(60)).unwrap());
            }
            assert!(received == message);
        }
        drop(near);
        let [compressed, restored] = coders.map(|coder| coder.join().unwrap().unwrap());
        assert_eq!(compressed, restored);
    }
}
