//! "Far copies".

use super::{Decoder, Feature, Input, Result, require};

impl Decoder {
    /// Extends a frame's `content` to `end` bytes, by a block's `own` bytes and its `list` of copies.
    pub(super) fn copies(
        &mut self,
        list: &[u8],
        own: &[u8],
        window: u64,
        end: u64,
        content: &mut Vec<u8>,
    ) -> Result<()> {
        let (list, own) = (&mut Input::new(list), &mut Input::new(own));
        let mut distance = 0;
        while !list.rest().is_empty() {
            content.extend(own.bytes(list.varint()?)?);
            let length = list.varint()?.saturating_add(32);
            match list.varint()? {
                0 => self.meet(Feature::Framing("same distance")),
                new => distance = new,
            }
            let so_far = content.len() as u64;
            require(length <= distance && distance <= window.min(so_far), "a distance is out of range")?;
            require(so_far + length <= end, "a copy runs past its block")?;
            self.meet(Feature::Framing("far copy"));
            let from = (so_far - distance) as usize;
            content.extend_from_within(from..from + length as usize);
        }
        content.extend(own.rest());
        require(content.len() as u64 == end, "the copies do not give their block's size")
    }
}
