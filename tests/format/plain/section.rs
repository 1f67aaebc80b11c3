//! "Strings and sections".

use std::collections::BTreeSet;

use super::{Decoder, Feature, Input, Result, Tree, require};

impl Decoder {
    /// The sized strings of a block of `size` bytes.
    pub(super) fn sized_strings<const N: usize>(
        &mut self,
        input: &mut Input,
        size: u64,
    ) -> Result<[Vec<u8>; N]> {
        let mut strings = [const { Vec::new() }; N];
        let mut allowed = 6 * size;
        for string in &mut strings {
            let length = input.varint()?;
            require(length <= allowed, "sized strings are too long for their block")?;
            allowed -= length;
            *string = self.string(input, length)?;
        }
        Ok(strings)
    }

    pub(super) fn string(&mut self, input: &mut Input, length: u64) -> Result<Vec<u8>> {
        let mut string = Vec::new();
        while (string.len() as u64) < length {
            if !string.is_empty() {
                self.meet(Feature::SecondSection);
            }
            string.extend(self.section(input)?);
        }
        require(string.len() as u64 == length, "a section goes past the end of its string")?;
        Ok(string)
    }

    fn section(&mut self, input: &mut Input) -> Result<Vec<u8>> {
        let start = input.varint()?;
        let (n, kind) = (start / 4 + 1, start % 4);
        require(n <= 262_144, "a section is too long")?;
        self.meet(Feature::Section(kind));
        match kind {
            0 => Ok(input.bytes(n)?.to_vec()),
            1 => Ok(input.bytes(1)?.repeat(n as usize)),
            2 => self.huffman(input, n, 1),
            _ => {
                require(n >= 1024, "a section is too short for 64 lanes")?;
                self.huffman(input, n, 64)
            }
        }
    }

    fn huffman(&mut self, input: &mut Input, n: u64, lane_count: usize) -> Result<Vec<u8>> {
        let tree = self.section_tree(input)?;
        let mut lane_sizes = vec![input.gamma()?; lane_count];
        if lane_count == 64 {
            let width = input.bits(4)?;
            for size in &mut lane_sizes {
                *size = size.saturating_add(input.bits(width)?);
            }
        }
        input.padding()?;

        let mut lanes = Vec::new();
        for size in lane_sizes {
            lanes.push(Input::new(input.bytes(size)?));
        }
        let mut symbols = Vec::new();
        for i in 0..n as usize {
            symbols.push(*tree.symbol(&mut lanes[i % lane_count])?);
        }
        for lane in &mut lanes {
            lane.padding()?;
            lane.used_up()?;
        }
        Ok(symbols)
    }

    fn section_tree(&mut self, input: &mut Input) -> Result<Tree<u8>> {
        let tree = Tree::preorder(input, |input| input.octet())?;
        let (depths, symbols): (Vec<u64>, BTreeSet<u8>) = tree.leaves().into_iter().unzip();
        require(depths.iter().all(|depth| (1..=11).contains(depth)), "a leaf's depth is out of range")?;
        require(depths.is_sorted(), "leaves get shallower")?;
        require(symbols.len() == depths.len(), "two leaves have one symbol")?;
        if depths.contains(&11) {
            self.meet(Feature::DeepestLeaf);
        }
        Ok(tree)
    }
}
