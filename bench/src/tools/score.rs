//! What was measured, and its tables.

use std::time::Duration;

use super::contender::{Contender, Tool};
use crate::table::Table;

pub const DIRECTIONS: [&str; 2] = ["compress", "decompress"];

/// One contender on one input or on several. Arrays go by [`DIRECTIONS`].
#[derive(Clone, Default)]
pub struct Score {
    pub original: u64,
    pub packed: u64,
    pub times: [Duration; 2],
    pub peak_kib: [Option<u64>; 2],
}

impl Score {
    /// Sizes and times add up, and memory is the most that any input took.
    pub fn add(&mut self, other: &Self) {
        self.original += other.original;
        self.packed += other.packed;
        self.times = [0, 1].map(|direction| self.times[direction] + other.times[direction]);
        self.peak_kib = [0, 1].map(|direction| self.peak_kib[direction].max(other.peak_kib[direction]));
    }

    pub fn percent(&self) -> f64 {
        100.0 * self.packed as f64 / self.original as f64
    }

    /// In MB/s of original bytes.
    pub fn speed(&self, direction: usize) -> f64 {
        self.original as f64 / 1e6 / self.times[direction].as_secs_f64()
    }
}

/// A row for each contender.
pub fn table(title: &str, contenders: &[Contender], scores: &[Score]) -> Table {
    let timed = DIRECTIONS.map(|direction| [format!("{direction} ms"), "MB/s".into(), "MiB".into()]);
    let mut table = Table::new([title, "bytes", "size"].map(String::from).into_iter().chain(timed.concat()));
    for (contender, score) in contenders.iter().zip(scores) {
        let sized = [contender.to_string(), score.packed.to_string(), format!("{:.2}%", score.percent())];
        let timed = [0, 1].map(|direction| {
            [
                format!("{:.2}", score.times[direction].as_secs_f64() * 1e3),
                format!("{:.1}", score.speed(direction)),
                score.peak_kib[direction].map_or("-".into(), |kib| format!("{:.1}", kib as f64 / 1024.0)),
            ]
        });
        table.push([sized, timed[0].clone(), timed[1].clone()].concat());
    }
    table
}

/// How many times as fast each of our contenders, a column each, is as each row's.
pub fn ratios(contenders: &[Contender], scores: &[Score]) -> Table {
    let all = || contenders.iter().zip(scores);
    let ours = || all().filter(|(contender, _)| contender.tool == Tool::Huff);
    let mut table =
        Table::new(["against".into()].into_iter().chain(ours().map(|(ours, _)| ours.to_string())));
    for (contender, theirs) in all() {
        let cells = ours().map(|(_, ours)| {
            let [compress, decompress] =
                [0, 1].map(|direction| ours.speed(direction) / theirs.speed(direction));
            format!("{compress:.2} / {decompress:.2}")
        });
        table.push([contender.to_string()].into_iter().chain(cells));
    }
    table
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn totals_weigh_each_file_by_its_size_and_ratios_are_of_speeds() {
        let score = |original, packed, seconds: [u64; 2], kib| Score {
            original,
            packed,
            times: seconds.map(Duration::from_secs),
            peak_kib: [Some(kib), None],
        };
        let mut ours = score(1_000_000, 900_000, [1, 1], 7);
        ours.add(&score(3_000_000, 100_000, [1, 3], 5));
        assert_eq!((ours.percent(), ours.speed(0), ours.peak_kib), (25.0, 2.0, [Some(7), None]));
        let contenders = ["huff", "gzip"].map(|line| line.parse().unwrap());
        let ratios = ratios(&contenders, &[ours, score(4_000_000, 1, [6, 2], 1)]).to_string();
        assert!(ratios.ends_with("| gzip    | 3.00 / 0.50 |\n"), "{ratios}");
    }
}
