//! "The `words` model".

use super::{Damage, Decoder, Feature, Input, Result, require};

struct Entry {
    spelling: Vec<u8>,
    is_word: bool,
}

impl Decoder {
    pub(super) fn words(&mut self, body: &mut Input, size: u64) -> Result<Vec<u8>> {
        let (near, far) = (body.varint()?, body.varint()?);
        require(near <= far && far <= 256, "near and far are out of order")?;
        let strings = self.sized_strings::<6>(body, size)?;
        let [shared, mut sizes, mut spellings, classes, mut lows, mut middles] =
            strings.each_ref().map(|string| Input::new(string));
        let vocabulary = vocabulary(shared.rest(), &mut sizes, &mut spellings, size)?;

        let mut block = Vec::new();
        let mut after_word = false;
        for c in classes.rest().iter().map(|&c| u64::from(c)) {
            let (range, rank) = if c < near {
                ("direct", c)
            } else if c < far {
                ("near", near + (c - near) * 256 + lows.byte()?)
            } else {
                ("far", near + (far - near) * 256 + (c - far) * 65_536 + 256 * middles.byte()? + lows.byte()?)
            };
            self.meet(Feature::RankClasses(range));

            let entry = vocabulary.get(rank as usize).ok_or(Damage::Rule("a rank has no entry"))?;
            if after_word && entry.is_word {
                block.push(b' ');
            }
            block.extend(&entry.spelling);
            after_word = entry.is_word;
            require(block.len() as u64 <= size, "an entry goes past the end of the block")?;
        }

        [sizes, spellings, lows, middles].iter().try_for_each(Input::used_up)?;
        Ok(block)
    }
}

fn vocabulary(shared: &[u8], sizes: &mut Input, spellings: &mut Input, size: u64) -> Result<Vec<Entry>> {
    let mut entries: Vec<Entry> = Vec::new();
    let mut total = 0;
    for &s in shared {
        let before = entries.last().map_or(&[][..], |entry| &entry.spelling);
        let start = before.get(..s.into()).ok_or(Damage::Rule("an entry shares more than there is"))?;
        let v = sizes.varint()?;
        let spelling = [start, spellings.bytes(v / 2)?].concat();
        require(!spelling.is_empty(), "an entry is empty")?;
        total += spelling.len() as u64;
        require(total <= size, "the vocabulary is larger than its block")?;
        entries.push(Entry { spelling, is_word: v % 2 == 1 });
    }
    Ok(entries)
}
