//! "Split strings", in `docs/format-matches.md`.

use std::collections::VecDeque;

use super::{Damage, Decoder, Feature, Input, Result, require};

/// A string that may be split. A whole one is a single part, which the map names for every context.
pub struct Parts {
    map: Vec<u8>,
    parts: Vec<VecDeque<u8>>,
}

impl Parts {
    pub fn whole(string: Vec<u8>) -> Self {
        Parts { map: vec![0; 256], parts: vec![string.into()] }
    }

    pub fn take(&mut self, context: u8) -> Result<u8> {
        let part = self.map[usize::from(context)];
        self.parts[usize::from(part)].pop_front().ok_or(Damage::Rule("a string ends too soon"))
    }

    pub fn number(&mut self) -> Result<u64> {
        self.take(0).map(u64::from)
    }

    pub fn len(&self) -> usize {
        self.parts.iter().map(VecDeque::len).sum()
    }
}

impl Decoder {
    pub(super) fn splittable(
        &mut self,
        body: &mut Input,
        allowed: &mut u64,
        name: &'static str,
    ) -> Result<Parts> {
        let v = body.varint()?;
        if v % 2 == 0 {
            return self.counted(body, v / 2, allowed).map(Parts::whole);
        }
        self.meet(Feature::Matches(name));
        let count = v / 2 + 1;
        require(count <= 32, "a string has too many parts")?;
        let map = self.string(body, 256)?;
        require(map.iter().all(|&part| u64::from(part) < count), "a map names no part")?;
        let part = |_| self.sized(body, allowed).map(VecDeque::from);
        Ok(Parts { map, parts: (0..count).map(part).collect::<Result<_>>()? })
    }

    /// A string that counts towards the block's limit.
    fn counted(&mut self, body: &mut Input, length: u64, allowed: &mut u64) -> Result<Vec<u8>> {
        require(length <= *allowed, "the strings are too long for their block")?;
        *allowed -= length;
        self.string(body, length)
    }

    pub(super) fn sized(&mut self, body: &mut Input, allowed: &mut u64) -> Result<Vec<u8>> {
        body.varint().and_then(|length| self.counted(body, length, allowed))
    }
}
