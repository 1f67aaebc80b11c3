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
    /// How many the tool may use.
    pub threads: [u32; 2],
}

impl Score {
    /// Sizes and times add up, and memory is the most that any input took.
    pub fn add(&mut self, other: &Self) {
        self.original += other.original;
        self.packed += other.packed;
        self.times = [0, 1].map(|direction| self.times[direction] + other.times[direction]);
        self.peak_kib = [0, 1].map(|direction| self.peak_kib[direction].max(other.peak_kib[direction]));
        self.threads = other.threads;
    }

    pub fn total(scores: &[Self]) -> Self {
        let mut total = Self::default();
        scores.iter().for_each(|score| total.add(score));
        total
    }

    /// Geometric means, so that every input counts alike in the size and the speeds.
    pub fn mean(scores: &[Self]) -> Self {
        let mean = |of: &dyn Fn(&Self) -> f64| {
            (scores.iter().map(|score| of(score).ln()).sum::<f64>() / scores.len() as f64).exp()
        };
        Self {
            original: mean(&|score| score.original as f64).round() as u64,
            packed: mean(&|score| score.packed as f64).round() as u64,
            times: [0, 1].map(|direction| {
                Duration::from_secs_f64(mean(&|score| score.times[direction].as_secs_f64()))
            }),
            ..Self::total(scores)
        }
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
    let timed = DIRECTIONS
        .map(|direction| [format!("{direction} ms"), "MB/s".into(), "threads".into(), "MiB".into()]);
    let mut table = Table::new([title, "bytes", "size"].map(String::from).into_iter().chain(timed.concat()));
    for (contender, score) in contenders.iter().zip(scores) {
        let sized = [contender.to_string(), score.packed.to_string(), format!("{:.2}%", score.percent())];
        let timed = [0, 1].map(|direction| {
            [
                format!("{:.2}", score.times[direction].as_secs_f64() * 1e3),
                format!("{:.*}", if score.speed(direction) < 10.0 { 2 } else { 1 }, score.speed(direction)),
                score.threads[direction].to_string(),
                score.peak_kib[direction].map_or("-".into(), |kib| format!("{:.1}", kib as f64 / 1024.0)),
            ]
        });
        table.push(sized.into_iter().chain(timed.concat()));
    }
    table
}

/// How many times as fast ours are.
pub fn speed_ratios(contenders: &[Contender], scores: &[Score]) -> Table {
    ratios(contenders, scores, |ours, theirs| {
        [0, 1].map(|direction| format!("{:.2}", ours.speed(direction) / theirs.speed(direction)))
    })
}

/// How many times as large our outputs are: the geometric mean, and the most on any input.
pub fn size_ratios(contenders: &[Contender], scores: &[Vec<Score>]) -> Table {
    ratios(contenders, scores, |ours, theirs| {
        let ratio = |ours: &Score, theirs: &Score| ours.packed as f64 / theirs.packed as f64;
        let worst = ours.iter().zip(theirs).map(|(ours, theirs)| ratio(ours, theirs)).fold(0.0, f64::max);
        [ratio(&Score::mean(ours), &Score::mean(theirs)), worst].map(|ratio| format!("{ratio:.3}"))
    })
}

/// A column for each of our contenders, and a row for each contender that it is held against.
fn ratios<S>(contenders: &[Contender], scores: &[S], cell: impl Fn(&S, &S) -> [String; 2]) -> Table {
    let all = || contenders.iter().zip(scores);
    let ours = || all().filter(|(contender, _)| contender.tool == Tool::Huff);
    let mut table =
        Table::new(["against".into()].into_iter().chain(ours().map(|(ours, _)| ours.to_string())));
    for (contender, theirs) in all() {
        let cells = ours().map(|(_, ours)| cell(ours, theirs).join(" / "));
        table.push([contender.to_string()].into_iter().chain(cells));
    }
    table
}

#[cfg(test)]
mod tests {
    use super::*;

    fn score(original: u64, packed: u64, seconds: [u64; 2], kib: u64) -> Score {
        Score {
            original,
            packed,
            times: seconds.map(Duration::from_secs),
            peak_kib: [Some(kib), None],
            threads: [1; 2],
        }
    }

    #[test]
    fn a_total_weighs_each_input_by_its_size_and_a_mean_weighs_all_alike() {
        let scores = [score(1_000_000, 900_000, [1, 1], 7), score(4_000_000, 400_000, [1, 3], 5)];
        let (total, mean) = (Score::total(&scores), Score::mean(&scores));
        assert_eq!((total.percent(), total.speed(0), total.peak_kib), (26.0, 2.5, [Some(7), None]));
        assert_eq!((mean.percent(), mean.speed(0), mean.peak_kib), (30.0, 2.0, [Some(7), None]));
    }

    #[test]
    fn ratios_are_ours_to_theirs() {
        let contenders = ["huff", "gzip"].map(|line| line.parse().unwrap());
        let ours = vec![score(900, 100, [2, 4], 1), score(900, 400, [2, 4], 1)];
        let theirs = vec![score(900, 800, [6, 2], 1), score(900, 200, [6, 2], 1)];
        let speeds = speed_ratios(&contenders, &[Score::mean(&ours), Score::mean(&theirs)]).to_string();
        assert!(speeds.ends_with("| gzip    | 3.00 / 0.50 |\n"), "{speeds}");
        let sizes = size_ratios(&contenders, &[ours, theirs]).to_string();
        assert!(sizes.ends_with("| gzip    | 0.500 / 2.000 |\n"), "{sizes}");
    }
}
