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
    pub splitting: Splitting,
    pub effort: Effort,
    /// What share of the size a model must save for each doubling of the time.
    pub price_of_time: f32,
}

macro_rules! levels {
    ($($number:literal: $kib:literal, $memory:literal, $tier:ident, $search:ident, $splitting:ident, $effort:ident, $price:literal;)*) => {
        [$(Level {
            chunk: $kib << 10,
            memory: $memory,
            tier: Tier::$tier,
            search: Search::$search,
            splitting: Splitting::$splitting,
            effort: Effort::$effort,
            price_of_time: $price,
        }),*]
    };
}

static LEVELS: [Level; 9] = levels! {
    // KiB  memory  tier   search   sections  effort  price of time
    1:  512,  2, Plain,     OneTable,    Quick, Quick,    0.02;
    2: 2048,  4, Repeats,   OneTable,    Fine,  Quick,    0.02;
    3: 4096,  7, Structure, TwoTables,   Fine,  Quick,    0.02;
    4: 8192,  7, Structure, LargeTables, Fine,  Careful,  0.015;
    5: 8192,  7, Structure, Lazy,        Fine,  Careful,  0.01;
    6: 8192,  9, Language,  DeepLazy,    Finer, Thorough, 0.01;
    7: 8192,  9, Language,  Optimal,     Finer, Thorough, 0.005;
    8: 8192,  9, Language,  DeepOptimal, Finer, Thorough, 0.005;
    9: 8192, 11, Language,  Exhaustive,  Finer, Thorough, 0.002;
};

impl Level {
    pub const DEFAULT: &Self = &LEVELS[2];

    /// `number` is from 1 to 9.
    pub fn numbered(number: u32) -> &'static Self {
        &LEVELS[number as usize - 1]
    }
}
