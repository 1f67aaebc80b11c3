//! What each level does. Nothing else asks for a level's number.

use super::matches::Search;
use crate::section::Splitting;

/// Which models a level tries. Each tier has those of the tiers before it too.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tier {
    /// Those that are hardly more than the Huffman coder.
    Plain,
    /// The search for repeats.
    Repeats,
    /// Those that find rows, pages or grids.
    Structure,
    /// Those that gain on prose, and are slower to restore.
    Language,
}

/// How many of its own codings a model tries, such as predictors for a column.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effort {
    Quick,
    Careful,
    Thorough,
}

#[derive(Debug)]
pub struct Level {
    /// How much input is coded at a time. Larger chunks remember more, and smaller ones stay in the cache.
    pub chunk: usize,
    /// The most memory that coding takes, in chunks.
    pub memory: usize,
    pub tier: Tier,
    pub search: Search,
    /// A block of up to this size is soon done whatever the effort, and gets at least [`Search::DeepLazy`].
    short_block: usize,
    pub splitting: Splitting,
    pub effort: Effort,
    /// What share of the size a model must save for each doubling of the time.
    pub price_of_time: f32,
}

macro_rules! levels {
    ($($number:literal: $chunk:literal, $memory:literal, $tier:ident, $search:ident, $short:literal, $splitting:ident, $effort:ident, $price:literal;)*) => {
        [$(Level {
            chunk: $chunk << 10,
            memory: $memory,
            tier: Tier::$tier,
            search: Search::$search,
            short_block: $short << 10,
            splitting: Splitting::$splitting,
            effort: Effort::$effort,
            price_of_time: $price,
        }),*]
    };
}

static LEVELS: [Level; 9] = levels! {
    // chunk memory tier      search       short sections effort  price of time
    // (KiB)                               (KiB)
    1:  512,  2,   Plain,     OneTable,      4,  Quick, Quick,    0.02;
    2: 2048,  4,   Repeats,   OneTable,      4,  Fine,  Quick,    0.02;
    3: 4096,  7,   Structure, TwoTables,   128,  Fine,  Quick,    0.02;
    4: 8192,  7,   Structure, LargeTables, 128,  Fine,  Careful,  0.015;
    5: 8192,  7,   Structure, Lazy,        128,  Fine,  Careful,  0.01;
    6: 8192,  9,   Language,  DeepLazy,    128,  Finer, Thorough, 0.01;
    7: 8192,  9,   Language,  Optimal,     128,  Finer, Thorough, 0.005;
    8: 8192,  9,   Language,  DeepOptimal, 128,  Finer, Thorough, 0.005;
    9: 8192, 11,   Language,  Exhaustive,  128,  Finer, Thorough, 0.002;
};

/// What the default level does with a short input in a series.
static SHORT_IN_SERIES: Level = Level { short_block: 0, ..LEVELS[2] };
static TINY_IN_SERIES: Level = Level { short_block: 0, tier: Tier::Repeats, ..LEVELS[2] };
/// Up to this size, setting up columns takes three times as long as a search of the whole input.
const TINY_INPUT: usize = 32 << 10;

impl Level {
    pub const DEFAULT: &Self = &LEVELS[2];

    /// `number` is from 1 to 9.
    pub fn numbered(number: u32) -> &'static Self {
        &LEVELS[number as usize - 1]
    }

    /// What stands for this level when an input of `len` bytes is one of many. A lone short input
    /// gets extra effort, since nobody notices a millisecond. In a series those add up.
    pub fn in_series(&'static self, len: usize) -> &'static Self {
        if !std::ptr::eq(self, Self::DEFAULT) || len > self.short_block {
            self
        } else if len > TINY_INPUT {
            &SHORT_IN_SERIES
        } else {
            &TINY_IN_SERIES
        }
    }

    /// The search for a block of `len` bytes.
    pub fn search_for(&self, len: usize) -> Search {
        if len <= self.short_block { self.search.max(Search::DeepLazy) } else { self.search }
    }

    /// The other searches that lower levels have for such a block, which this one should not lose to.
    pub fn lower_searches(&self, len: usize) -> Vec<Search> {
        if self.short_block == 0 {
            return Vec::new();
        }
        let lower = LEVELS.iter().filter(|lower| lower.search < self.search);
        let mut searches: Vec<_> = lower.map(|lower| lower.search_for(len)).collect();
        searches.dedup();
        searches.retain(|&search| search != self.search_for(len));
        searches
    }
}
