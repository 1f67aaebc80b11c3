//! The `words` model: a text as ranks in its own vocabulary.
//!
//! An entry of the vocabulary is a word or a run between words. One space between two words is
//! implied. Entries are ranked by how common they are, and front-coded: each says how much it shares
//! with the one before. A rank is a class byte, which the commonest entries have to themselves,
//! and up to two more bytes. These strings may be split: the classes by the class before, which tells
//! much of what may follow, and the other bytes by their own class. In model 5 they never are.

mod decode;
mod encode;
mod offer;

pub use decode::decode;
pub use offer::Encoder;

use super::{Outline, parts, strings};
use crate::bits::Cursor;
use crate::error::{Damage, damage};

/// Which classes stand for one rank, for 256 and for 65,536.
#[derive(Debug, Clone, Copy)]
struct Classes {
    first_near: usize,
    first_far: usize,
}

impl Classes {
    /// Gives a class of their own to as many of `entries` as the rest leave room for.
    fn for_vocabulary(entries: usize) -> Self {
        let roomy = (224..=256).rev().map(|first_near| Self { first_near, first_far: 256 });
        let crowded = (128..256).rev().map(|first_far| Self { first_near: first_far - 31, first_far });
        roomy
            .chain(crowded)
            .find(|classes| classes.first_rank(256) >= entries)
            .expect("a block has at most 2²³ entries")
    }

    fn read(body: &mut Cursor) -> Result<Self, Damage> {
        match (body.size("the first near class", 256)?, body.size("the first far class", 256)?) {
            (first_near, first_far) if first_near <= first_far => Ok(Self { first_near, first_far }),
            (near, far) => Err(damage!("far classes start at {far}, before the near ones at {near}")),
        }
    }

    /// How many bytes follow a class.
    fn extra_bytes(self, class: usize) -> usize {
        usize::from(class >= self.first_near) + usize::from(class >= self.first_far)
    }

    fn first_rank(self, class: usize) -> usize {
        let near = class.clamp(self.first_near, self.first_far) - self.first_near;
        class.min(self.first_near) + (near << 8) + (class.saturating_sub(self.first_far) << 16)
    }
}

pub fn outline<const SPLIT: bool>(mut body: Cursor<'_>, len: usize) -> Result<Outline<'_>, Damage> {
    let classes = Classes::read(&mut body)?;
    let mut strings = Vec::new();
    for (k, name) in ["shared", "sizes", "spellings", "classes", "lows", "middles"].into_iter().enumerate() {
        if SPLIT && k >= 3 {
            strings.extend(parts::parse(&mut body, len, name)?);
        } else {
            strings.push((name.into(), strings::parse_sized(&mut body, len)?));
        }
    }
    let entries: usize = strings[0].1.iter().map(|section| section.len).sum();
    Ok(Outline {
        settings: format!("{entries} entries, {} with a class of their own", classes.first_near.min(entries)),
        strings,
    })
}
