//! The hot loops.

pub mod pages;

use crate::bits::{BitReader, BitWriter};
use crate::code::{ByteCode, Counts};
use crate::error::{Damage, Result, damage};

pub const LANES: usize = 64;

#[derive(Debug, Clone, Copy)]
pub struct Kernel;

impl Kernel {
    pub fn selected() -> Result<Self> {
        Ok(Self)
    }
    pub fn available() -> impl Iterator<Item = Self> {
        [Self].into_iter()
    }
    pub fn name(self) -> &'static str {
        "portable"
    }
    pub fn count(self, bytes: &[u8]) -> Counts {
        let mut counts = Counts::default();
        counts.add(bytes);
        counts
    }
}

#[derive(Default)]
pub struct LaneWriter(Vec<Vec<u8>>);

impl LaneWriter {
    pub fn encode<'a>(
        &'a mut self,
        _: Kernel,
        code: &ByteCode,
        bytes: &[u8],
        lanes: usize,
    ) -> impl ExactSizeIterator<Item = &'a [u8]> + Clone + use<'a> {
        let mut table = [(0, 0); 256];
        code.codewords().for_each(|(leaf, word)| {
            table[usize::from(leaf.symbol)] = (word >> (16 - leaf.depth), leaf.depth)
        });
        self.0 = (0..lanes)
            .map(|lane| {
                let mut out = BitWriter::new();
                bytes[lane..]
                    .iter()
                    .step_by(lanes)
                    .map(|&byte| table[usize::from(byte)])
                    .for_each(|(word, len)| out.write(word.into(), len));
                out.finish()
            })
            .collect();
        self.0.iter().map(Vec::as_slice)
    }
}

pub fn decode_lanes(
    _: Kernel,
    code: &ByteCode,
    data: &[u8],
    ends: &[u32],
    out: &mut [u8],
) -> Result<(), Damage> {
    let table: Vec<_> =
        code.leaves().flat_map(|leaf| std::iter::repeat_n(leaf, 2048 >> leaf.depth)).collect();
    let mut start = 0;
    for (lane, &end) in ends.iter().enumerate() {
        let mut input = BitReader::new(&data[start..end as usize]);
        for byte in out[lane..].iter_mut().step_by(ends.len()) {
            let leaf = table[(input.peek() >> 53) as usize];
            input.skip(leaf.depth)?;
            *byte = leaf.symbol;
        }
        start += input.align()?;
        if start != end as usize {
            return Err(damage!("lane {lane} is not used up"));
        }
    }
    Ok(())
}
