//! The listing for people: a row for each file, and under a directory's row its entries.

use std::io::{self, Read, Write};

use super::{Style, Summary};
use crate::archive::{Entry, Kind};
use crate::cli::message::{Name, percent};

pub struct Table;

impl Style for Table {
    fn entry(&self, out: &mut dyn Write, entry: &Entry, _: bool) -> io::Result<()> {
        let path = Name::of(&entry.path);
        let (letter, size, name) = match &entry.kind {
            Kind::File { size } => ('-', size.to_string(), path.to_string()),
            Kind::Directory => ('d', String::new(), format!("{path}/")),
            Kind::Link { target } => ('l', String::new(), format!("{path} -> {}", Name::of(target))),
        };
        let allowed =
            |(bit, right)| if entry.attributes.mode & (0o400_u32 >> bit) != 0 { right } else { '-' };
        let mode: String = [letter].into_iter().chain("rwxrwxrwx".chars().enumerate().map(allowed)).collect();
        writeln!(out, "{size:>13} {mode:>13}  {name}")
    }

    fn file(
        &self,
        out: &mut dyn Write,
        summary: &Summary,
        entries: &mut dyn Read,
        first: bool,
    ) -> io::Result<()> {
        if first {
            row(out, ["original", "compressed", "ratio", "blocks", "models", "name"])?;
        }
        let (blocks, models) = match &summary.frames {
            Some(frames) if frames.blocks() == 0 => ("0".into(), "-".into()),
            Some(frames) => {
                let models: Vec<_> = frames.models.keys().map(|model| model.name()).collect();
                (frames.blocks().to_string(), models.join(","))
            }
            None => ("-".into(), summary.format.to_string()),
        };
        let (original, compressed) = (summary.totals.original, summary.totals.compressed);
        let (ratio, name) = (percent(compressed, original), Name::of(&summary.path).to_string());
        row(out, [&original.to_string(), &compressed.to_string(), &ratio, &blocks, &models, &name])?;
        io::copy(entries, out).map(drop)
    }
}

fn row(
    out: &mut dyn Write,
    [original, compressed, ratio, blocks, models, name]: [&str; 6],
) -> io::Result<()> {
    writeln!(out, "{original:>13} {compressed:>13} {ratio:>7} {blocks:>7}  {models:<14}  {name}")
}
