//! "Models 5 and 9: `words`", in `docs/format-matches.md`.

use super::matches_parts::Parts;
use super::{Damage, Decoder, Feature, Input, Result, require};

struct Entry {
    spelling: Vec<u8>,
    is_word: bool,
}

impl Decoder {
    /// Model 9 if its strings `may_split`, and else model 5.
    pub(super) fn words(&mut self, body: &mut Input, size: u64, may_split: bool) -> Result<Vec<u8>> {
        let (near, far) = (body.varint()?, body.varint()?);
        require(near <= far && far <= 256, "near and far are out of order")?;
        let allowed = &mut (6 * size);
        let strings = [self.sized(body, allowed)?, self.sized(body, allowed)?, self.sized(body, allowed)?];
        let [shared, mut sizes, mut spellings] = strings.each_ref().map(|string| Input::new(string));
        let mut next = |name| match may_split {
            true => self.splittable(body, allowed, name),
            false => self.sized(body, allowed).map(Parts::whole),
        };
        let (mut classes, mut lows) = (next("split word classes")?, next("split word lows")?);
        let mut middles = next("split word middles")?;
        let vocabulary = vocabulary(shared.rest(), &mut sizes, &mut spellings, size)?;

        let mut block = Vec::new();
        let (mut after_word, mut context) = (false, 0);
        for _ in 0..classes.len() {
            context = classes.take(context)?;
            let c = u64::from(context);
            let byte = |string: &mut Parts| string.take(context).map(u64::from);
            let (range, rank) = if c < near {
                ("direct", c)
            } else if c < far {
                ("near", near + (c - near) * 256 + byte(&mut lows)?)
            } else {
                let first = near + (far - near) * 256 + (c - far) * 65_536;
                ("far", first + 256 * byte(&mut middles)? + byte(&mut lows)?)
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

        require(lows.len() + middles.len() == 0, "a string is not used up")?;
        [sizes, spellings].iter().try_for_each(Input::used_up)?;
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
