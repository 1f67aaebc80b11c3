//! What the fuzz targets share. `docs/fuzzing.md` says what each of them checks.

#[path = "../../tests/format/plain/mod.rs"]
pub mod plain;

use std::fmt::Debug;
use std::io::Write;

use huff::internals::{Buffer, Choice, Coded, Kernel, ModelId, Plan, Workspace, outline};
use huff::{Encoder, Options};

/// Stands before each sized string in the input of a model's target.
pub const SEPARATOR: &[u8] = b"|##|";

/// What `run` gives, which must be the same with every kernel.
///
/// Each run gets another byte to fill its buffers with, so that anything stale shows as a difference.
pub fn agreed<T: PartialEq + Debug>(mut run: impl FnMut(Kernel, u8) -> T) -> T {
    let mut runs = Kernel::available().zip([0x00, 0xFF, 0x5A, 0xC3]);
    let (first, fill) = runs.next().expect("the portable kernel runs everywhere");
    let expected = run(first, fill);
    for (kernel, fill) in runs {
        assert_eq!(run(kernel, fill), expected, "{kernel:?} differs from {first:?}");
    }
    expected
}

/// `pattern`, or for the highest `copies` up to 32 of it that differ a little. That takes an input to
/// sizes that get lanes and distant matches.
pub fn stretch(pattern: &[u8], copies: u8) -> Vec<u8> {
    let mut stretched = pattern.repeat(1 + usize::from(copies.saturating_sub(224)));
    stretched.iter_mut().step_by(pattern.len() + 1).zip(0..).for_each(|(byte, copy)| *byte ^= copy);
    stretched
}

/// A frame of `original` with a block for every `block` bytes.
pub fn in_small_blocks(original: &[u8], block: usize, options: &Options) -> Vec<u8> {
    let mut encoder = Encoder::with_options(Vec::new(), options).unwrap();
    for bytes in original.chunks(block) {
        encoder.write_all(bytes).and_then(|()| encoder.flush()).unwrap();
    }
    encoder.finish().unwrap()
}

/// A block's size from the first two bytes of `input`, and the rest.
pub fn split_size(input: &[u8]) -> Option<(usize, &[u8])> {
    input.split_first_chunk().map(|(size, rest)| (usize::from(u16::from_le_bytes(*size)) + 1, rest))
}

/// The parts of `input` between separators.
pub fn pieces(mut input: &[u8]) -> Vec<&[u8]> {
    let mut pieces = Vec::new();
    while let Some(at) = input.windows(SEPARATOR.len()).position(|window| window == SEPARATOR) {
        pieces.push(&input[..at]);
        input = &input[at + SEPARATOR.len()..];
    }
    pieces.push(input);
    pieces
}

/// The first piece as it is, then each other as a sized string in a stored section.
///
/// This lets the fuzzer edit a model's strings without having to keep their lengths and codes right.
pub fn assemble(pieces: &[&[u8]]) -> Buffer {
    let mut body = Buffer::default();
    body.extend_from_slice(pieces[0]);
    for string in &pieces[1..] {
        body.push_varint(string.len() as u64);
        if let Some(last) = string.len().checked_sub(1) {
            body.push_varint(4 * last as u64);
            body.extend_from_slice(string);
        }
    }
    body
}

/// Decodes the body of a block of `size` bytes into a buffer that is full of `fill`.
pub fn decode_body(kernel: Kernel, fill: u8, model: ModelId, body: &[u8], size: usize) -> Option<Vec<u8>> {
    let (mut input, mut out) = (Buffer::default(), Buffer::default());
    input.extend_from_slice(body);
    out.reuse(size + 256).fill(fill);
    Workspace::default().decode(kernel, model, &mut input, size, &mut out).ok().map(|()| out.to_vec())
}

/// Every kernel must refuse `body` if the second decoder does, and else give the same bytes.
pub fn check_body(model: ModelId, body: &[u8], size: usize) {
    let expected = plain::Decoder::default().body(model as u64, size as u64, body);
    // A body that is sound but for its size is worth another try with the size that it has.
    if let Some(len) = expected.as_ref().ok().map(Vec::len).filter(|len| (1..size).contains(len)) {
        check_body(model, body, len);
    }
    let found = agreed(|kernel, fill| decode_body(kernel, fill, model, body, size));
    assert_eq!(found.as_ref(), expected.as_ref().ok().filter(|block| block.len() == size), "{expected:?}");
    assert!(outline(model, body, size).is_ok() || found.is_none());
}

/// Every kernel must write the same blocks of `original` under `choice`, and read them back.
pub fn check_round_trip(choice: Choice, original: &[u8]) {
    if original.is_empty() {
        return;
    }
    let (mut workspace, mut coded) = (Workspace::default(), Coded::default());
    agreed(|kernel, fill| {
        workspace.encode(&Plan { level: 3, choice, kernel }, original, &mut coded);
        let mut bodies = Vec::new();
        for block in coded.blocks(original) {
            let restored = decode_body(kernel, fill, block.model, block.body, block.input.len());
            assert!(restored.as_deref() == Some(block.input));
            bodies.push(block.body.to_vec());
        }
        bodies
    });
}
