//! `docs/format-sections.md`. A compact form f counts as `Feature::Section(4 + f)`.

#[path = "section_lengths.rs"]
mod lengths;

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
        self.string_within(input, length, 0)
    }

    /// A string that lies within `nesting` sparse sections.
    fn string_within(&mut self, input: &mut Input, length: u64, nesting: u64) -> Result<Vec<u8>> {
        let (mut string, mut earlier) = (Vec::new(), None);
        while (string.len() as u64) < length {
            if !string.is_empty() {
                self.meet(Feature::SecondSection);
            }
            string.extend(self.section(input, length - string.len() as u64, nesting, &mut earlier)?);
        }
        Ok(string)
    }

    fn section(
        &mut self,
        input: &mut Input,
        rest: u64,
        nesting: u64,
        earlier: &mut Option<Tree<u8>>,
    ) -> Result<Vec<u8>> {
        let start = input.varint()?;
        let (mut n, kind, mut form) = (start / 4 + 1, start % 4, None);
        if kind == 3 && n < 1024 {
            form = Some(start / 8);
            n = if start % 8 == 7 { rest } else { input.varint()?.saturating_add(1) };
        }
        require(n <= 262_144, "a section is too long")?;
        require(n <= rest, "a section goes past the end of its string")?;
        self.meet(form.map_or(Feature::Section(kind), |form| Feature::Section(4 + form)));
        let (tree, lane_count) = match (kind, form) {
            (0, _) | (_, Some(0)) => return Ok(input.bytes(n)?.to_vec()),
            (1, _) | (_, Some(1)) => return Ok(input.bytes(1)?.repeat(n as usize)),
            (_, Some(2)) => return self.sparse(input, n, nesting),
            (2, _) => (self.section_tree(input)?, Some(1)),
            (_, None) => (self.section_tree(input)?, Some(64)),
            (_, Some(form)) => {
                let tree = lengths::code(input, form, earlier.as_ref())?;
                (tree, [None, Some(4), Some(8), Some(64)][if n < 1024 { 0 } else { input.bits(2)? as usize }])
            }
        };
        let tree = earlier.insert(tree);
        let Some(lane_count) = lane_count else {
            let symbols = (0..n).map(|_| tree.symbol(input).copied()).collect::<Result<_>>()?;
            return input.padding().map(|()| symbols);
        };
        lanes(input, tree, n, lane_count)
    }

    fn sparse(&mut self, input: &mut Input, n: u64, nesting: u64) -> Result<Vec<u8>> {
        require(nesting < 2, "sparse sections lie too deep")?;
        let (usual, m, s) = (input.byte()? as u8, input.varint()?, input.varint()?);
        require(m.saturating_add(s.saturating_mul(255)) <= n, "a sparse section's strings are too long")?;
        let gaps = self.string_within(input, m + s, nesting + 1)?;
        let others = self.string_within(input, m, nesting + 1)?;
        require(gaps.iter().filter(|&&gap| gap == 255).count() as u64 == s, "the skips are miscounted")?;
        let (mut bytes, mut others) = (Vec::new(), others.into_iter());
        for gap in gaps {
            bytes.extend([usual].repeat(gap.into()));
            bytes.extend(others.by_ref().take(usize::from(gap != 255)));
            require(bytes.len() as u64 <= n, "the gaps go past the end of their section")?;
        }
        bytes.resize(n as usize, usual);
        Ok(bytes)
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

/// The sizes of the lanes, and the lanes.
fn lanes(input: &mut Input, tree: &Tree<u8>, n: u64, lane_count: usize) -> Result<Vec<u8>> {
    let mut lane_sizes = vec![input.gamma()?; lane_count];
    if lane_count > 1 {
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
