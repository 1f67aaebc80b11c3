//! The searches that the levels choose among, and the settings of each.

use super::parse::{LazySettings, OptimalSettings, Parser};

/// How hard to look for repeats, from the quickest search to the deepest.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Search {
    OneTable,
    TwoTables,
    LargeTables,
    Lazy,
    DeepLazy,
    Optimal,
    DeepOptimal,
    Exhaustive,
}

pub struct Settings {
    pub parser: Parser,
    /// How many bits a string must save by being split by its contexts, for each cycle that it then takes
    /// to read. `None` never splits. It falls with the depth, so a close case never makes a deeper search the larger.
    pub bits_per_cycle: Option<f32>,
    /// Whether literals may be split too, and the low bits of distances have a string.
    pub thorough: bool,
    /// The usual size, as a share of what [`Search::QUICK`] gives.
    pub size: f32,
    /// The usual time to code and to restore.
    pub cycles_per_byte: f32,
}

impl Search {
    /// The search of trials.
    pub const QUICK: Self = Self::TwoTables;

    pub fn settings(self) -> Settings {
        let (bits_per_cycle, size, cycles_per_byte) = match self {
            Self::OneTable => (None, 1.1, 6.0),
            Self::TwoTables => (None, 1.0, 10.0),
            Self::LargeTables => (Some(0.04), 0.97, 13.0),
            Self::Lazy => (Some(0.03), 0.9, 22.0),
            Self::DeepLazy => (Some(0.024), 0.87, 30.0),
            Self::Optimal => (Some(0.014), 0.8, 150.0),
            Self::DeepOptimal => (Some(0.010), 0.78, 200.0),
            Self::Exhaustive => (Some(0.007), 0.77, 270.0),
        };
        let parser = self.parser();
        Settings {
            parser,
            bits_per_cycle,
            thorough: matches!(parser, Parser::Optimal(_)),
            size,
            cycles_per_byte,
        }
    }

    pub fn cycles_per_byte(self) -> f32 {
        self.settings().cycles_per_byte
    }

    fn parser(self) -> Parser {
        match self {
            Self::OneTable => Parser::Greedy([15, 0]),
            Self::TwoTables => Parser::Greedy([16, 18]),
            Self::LargeTables => Parser::Greedy([17, 19]),
            Self::Lazy => Parser::Lazy(LazySettings { key: 7, rows_log: 15, depth: 3, enough: 32, edge: 16 }),
            Self::DeepLazy => {
                Parser::Lazy(LazySettings { key: 7, rows_log: 16, depth: 12, enough: 64, edge: 32 })
            }
            Self::Optimal => Parser::Optimal(OptimalSettings {
                tables: [(10, 1), (13, 1), (15, 2), (17, 2), (16, 2), (15, 2), (14, 1), (14, 1)],
                enough: 64,
                skim: 6,
            }),
            Self::DeepOptimal => Parser::Optimal(OptimalSettings {
                tables: [(11, 1), (14, 2), (16, 3), (18, 4), (17, 4), (17, 4), (16, 2), (16, 2)],
                enough: 128,
                skim: 12,
            }),
            Self::Exhaustive => Parser::Optimal(OptimalSettings {
                tables: [(12, 1), (15, 2), (17, 6), (19, 8), (18, 8), (18, 8), (17, 8), (17, 8)],
                enough: 512,
                skim: 32,
            }),
        }
    }
}
