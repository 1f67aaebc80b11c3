//! `huff_encoder` and `huff_decoder`.

use std::ffi::c_void;
use std::io::{BufRead, Write};

use crate::callbacks::{ReadFn, Sink, Source, WriteFn};
use crate::options::Settings;
use crate::pointers::{Out, Output, cleared, input, required};
use crate::status::{Failure, Status, guard};

type Encoder = huff::Encoder<Sink>;

#[unsafe(no_mangle)]
pub unsafe extern "C" fn huff_encoder_new(
    write: Option<WriteFn>,
    context: *mut c_void,
    options: Option<&Settings>,
    encoder: Out<Option<Box<Encoder>>>,
) -> Status {
    guard(|| {
        let (encoder, settings) = (cleared(encoder, "encoder")?, Settings::of(options));
        let sink = Sink { write: required(write, "write")?, context };
        *encoder = Some(Box::new(Encoder::with_threads(sink, &settings.encode, settings.threads)?));
        Ok(())
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn huff_encoder_write(
    encoder: Option<&mut Encoder>,
    bytes: *const u8,
    size: usize,
) -> Status {
    guard(|| {
        // SAFETY: the caller's promise.
        let bytes = unsafe { input(bytes, size) }?;
        required(encoder, "encoder")?.write_all(bytes).map_err(Failure::of_write)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn huff_encoder_flush(encoder: Option<&mut Encoder>) -> Status {
    guard(|| required(encoder, "encoder")?.flush().map_err(Failure::of_write))
}

#[unsafe(no_mangle)]
pub extern "C" fn huff_encoder_finish(encoder: Option<&mut Encoder>) -> Status {
    guard(|| Ok(required(encoder, "encoder")?.try_finish()?))
}

#[unsafe(no_mangle)]
pub extern "C" fn huff_encoder_free(encoder: Option<Box<Encoder>>) {
    drop(encoder);
}

pub struct Decoder {
    inner: huff::Decoder<Source>,
    /// The inner decoder repeats a failure as text alone, which has lost the status.
    failure: Option<Failure>,
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn huff_decoder_new(
    read: Option<ReadFn>,
    context: *mut c_void,
    options: Option<&Settings>,
    decoder: Out<Option<Box<Decoder>>>,
) -> Status {
    guard(|| {
        let (decoder, settings) = (cleared(decoder, "decoder")?, Settings::of(options));
        let source = Source { read: required(read, "read")?, context };
        let inner = huff::Decoder::with_threads(source, &settings.decode, settings.threads)?;
        *decoder = Some(Box::new(Decoder { inner, failure: None }));
        Ok(())
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn huff_decoder_read(
    decoder: Option<&mut Decoder>,
    destination: *mut c_void,
    capacity: usize,
    written: Out<usize>,
) -> Status {
    guard(|| {
        let written = cleared(written, "written")?;
        let Decoder { inner, failure } = required(decoder, "decoder")?;
        // SAFETY: the caller's promise.
        let mut output = unsafe { Output::new(destination, capacity) }?;
        let bytes = inner
            .fill_buf()
            .map_err(|error| failure.get_or_insert_with(|| Failure::of_read(error)).clone())?;
        *written = output.append(bytes);
        inner.consume(*written);
        Ok(())
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn huff_decoder_free(decoder: Option<Box<Decoder>>) {
    drop(decoder);
}
