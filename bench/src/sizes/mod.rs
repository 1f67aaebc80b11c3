//! `sizes`: a guard against changes that make real files larger.

mod package;

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use huff::Options;
use huff::internals::{Choice, forcing};

use crate::table::Table;
use package::Package;

const LIST: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/sizes.txt");
const CACHE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/target/packages");
/// Longer files are cut, so that the guard stays quick.
const LONGEST: usize = 4 << 20;
const TOLERANCE_PERCENT: usize = 1;
const COLUMNS: [&str; 3] = ["default", "-9", "best forced"];

#[derive(clap::Args)]
pub struct Args {
    /// Make today's sizes the committed ones, in bench/sizes.txt
    #[arg(long)]
    update: bool,
}

pub fn run(args: &Args) -> Result<()> {
    let mut table = Table::new(["file", "bytes"].into_iter().chain(COLUMNS).chain(["model"]));
    let (mut package, mut updated, mut grown) = (None, String::new(), Vec::new());
    for line in fs::read_to_string(LIST)?.lines() {
        let mut line = line.to_owned();
        match line.split_whitespace().collect::<Vec<_>>()[..] {
            [] | ["#", ..] => {}
            [registry, name, digest] => {
                package = Some(Package::fetch(registry, name, digest, Path::new(CACHE))?)
            }
            [path, default, best, forced] => {
                let committed = [default.parse()?, best.parse()?, forced.parse()?];
                let mut original = package.as_ref().context("a file comes before any package")?.file(path)?;
                original.truncate(LONGEST);
                let (name, (sizes, model)) = (crate::short_name(Path::new(path)), measure(&original)?);
                let cells = sizes.iter().zip(committed).map(|(&size, committed)| cell(size, committed));
                table
                    .push([name.clone(), original.len().to_string()].into_iter().chain(cells).chain([model]));
                grown.extend(over(sizes, committed).map(|column| format!("{name} ({column})")));
                line = format!("    {path} {} {} {}", sizes[0], sizes[1], sizes[2]);
            }
            _ => bail!("{LIST}: {line:?} is neither a package nor a file"),
        }
        updated += &(line + "\n");
    }
    print!("{table}");
    if args.update {
        return Ok(fs::write(LIST, updated)?);
    }
    ensure!(grown.is_empty(), "over {TOLERANCE_PERCENT}% larger than committed: {}", grown.join(", "));
    Ok(())
}

/// The size for each of [`COLUMNS`], and the model that gave the last.
fn measure(original: &[u8]) -> Result<([usize; 3], String)> {
    let size = |options: Options| {
        let packed = huff::compress_with(original, &options)?;
        ensure!(huff::decompress(&packed)? == original, "{options:?} does not restore");
        Ok(packed.len())
    };
    let force = |choice| Ok((size(forcing(choice))?, format!("{choice:?}").to_lowercase()));
    let forced = Choice::forced().into_iter().map(force).collect::<Result<Vec<_>>>()?;
    let (least, model) = forced.into_iter().min().context("there is no model")?;
    Ok(([size(Options::new())?, size(Options::new().level(9))?, least], model))
}

/// The columns in which a size has grown by too much.
fn over(sizes: [usize; 3], committed: [usize; 3]) -> impl Iterator<Item = &'static str> {
    let has_grown =
        move |&column: &usize| 100 * sizes[column] > (100 + TOLERANCE_PERCENT) * committed[column];
    (0..COLUMNS.len()).filter(has_grown).map(|column| COLUMNS[column])
}

fn cell(size: usize, committed: usize) -> String {
    let change = 100.0 * (size as f64 / committed as f64 - 1.0);
    if size == committed { size.to_string() } else { format!("({change:+.1}%) {size}") }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_growth_beyond_the_tolerance_counts() {
        assert_eq!(Vec::from_iter(over([1010, 1011, 500], [1000; 3])), ["-9"]);
    }
}
