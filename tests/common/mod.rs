//! Inputs for the tests, the same on every run, and frames written by hand from `docs/format.md`.

// Each test program uses some of these.
#![allow(dead_code)]

/// The size of a block at level 1.
pub const BLOCK: usize = 512 << 10;

/// An endless sequence of well-mixed numbers.
fn numbers() -> impl Iterator<Item = u32> {
    let step = |state: &u64| Some(state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1));
    std::iter::successors(Some(0x2545_F491_4F6C_DD1D), step).map(|state| (state >> 32) as u32)
}

/// Bytes that no code shortens.
pub fn noise(len: usize) -> Vec<u8> {
    numbers().map(|number| (number >> 24) as u8).take(len).collect()
}

/// Letters, each half as common as the one before, in no order that a model could use.
pub fn skewed(len: usize) -> Vec<u8> {
    numbers().map(|number| b'a' + number.leading_zeros() as u8).take(len).collect()
}

/// Words with spaces between them.
pub fn prose(len: usize) -> Vec<u8> {
    let words: Vec<_> =
        "the a of tree leaf bit code weight heap grows from two lightest, joins root.\n".split(' ').collect();
    numbers().flat_map(|number| words[number as usize % words.len()].bytes().chain(*b" ")).take(len).collect()
}

/// Counts that make the deepest tree possible, with the rarest symbols last.
pub fn fibonacci() -> Vec<u8> {
    let counts = std::iter::successors(Some((1, 1)), |&(a, b)| Some((b, a + b))).map(|(count, _)| count);
    let mut bytes: Vec<u8> = (0..24).zip(counts).flat_map(|(symbol, count)| vec![symbol; count]).collect();
    bytes.reverse();
    bytes
}

/// Inputs that have tripped other Huffman coders, each with its name.
pub fn awkward_inputs() -> Vec<(&'static str, Vec<u8>)> {
    let rarest_last = [skewed(40_000), (128..=255).collect()].concat();
    vec![
        ("empty", Vec::new()),
        ("one-byte", vec![0]),
        ("one-byte-repeated", vec![0xFF; 70_000]),
        ("two-symbols", b"ab".repeat(9000)),
        ("all-equally-often", (0..=255).cycle().take(256 * 100).collect()),
        ("fibonacci", fibonacci()),
        ("rarest-last", rarest_last),
        ("noise", noise(30_000)),
        ("prose", prose(50_000)),
    ]
}

/// Every length near the edge of a row of lanes, the switch to lanes, a section or a block.
pub fn awkward_lengths() -> Vec<usize> {
    let near = |edge: usize, reach: usize| edge - reach..=edge + reach;
    let edges =
        [near(65, 65), near(16 << 10, 65), near((16 << 10) + 320, 2), near(256 << 10, 2), near(BLOCK, 2)];
    edges.into_iter().flatten().collect()
}

/// A number as the format writes it.
pub fn varint(mut value: u64) -> Vec<u8> {
    let mut bytes = Vec::new();
    while value >= 0x80 {
        bytes.push(value as u8 | 0x80);
        value >>= 7;
    }
    bytes.push(value as u8);
    bytes
}

const FRAME_HEADER: &[u8] = b"\x89HUF\x01\x00";
/// The number of the `bytes` model.
const BYTES: u8 = 2;

/// A frame with one block of the `bytes` model, whose `body` stands for `original`.
pub fn frame(original: &[u8], body: &[u8]) -> Vec<u8> {
    let (len, checksum) = (original.len() as u64, crc32fast::hash(original).to_le_bytes());
    let end_checksum = crc32fast::hash(&[FRAME_HEADER, &checksum].concat()).to_le_bytes();
    [&block_start(len, body.len() as u64)[..], &checksum, body, &[0], &varint(len), &end_checksum].concat()
}

/// A frame up to the checksum of its first block, with any sizes at all.
pub fn block_start(len: u64, body_len: u64) -> Vec<u8> {
    [FRAME_HEADER, &[BYTES], &varint(len), &varint(body_len)].concat()
}

/// A frame of `count` sections that are each a run of two bytes, and what it stands for.
pub fn tiny_sections(count: usize) -> (Vec<u8>, Vec<u8>) {
    const RUN_OF_TWO: u8 = 1 << 2 | 1;
    let bytes = noise(count);
    let original: Vec<u8> = bytes.iter().flat_map(|&byte| [byte, byte]).collect();
    let body: Vec<u8> = bytes.iter().flat_map(|&byte| [RUN_OF_TWO, byte]).collect();
    (frame(&original, &body), original)
}
