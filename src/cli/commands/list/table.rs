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
        let mode = format!("{letter}{}", rights(entry.attributes.mode));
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

/// A mode as `ls` spells it. Archives from elsewhere may hold set-id bits, which must not stay hidden.
fn rights(mode: u32) -> String {
    let triple = |(class, special): (u32, [char; 2])| {
        let (bits, is_special) = (mode >> (3 * class), mode & (0o1000 << class) != 0);
        let letter = |bit: u32, letters: [char; 2]| letters[usize::from(bits & bit != 0)];
        [
            letter(4, ['-', 'r']),
            letter(2, ['-', 'w']),
            letter(1, if is_special { special } else { ['-', 'x'] }),
        ]
    };
    [(2, ['S', 's']), (1, ['S', 's']), (0, ['T', 't'])].into_iter().flat_map(triple).collect()
}

fn row(
    out: &mut dyn Write,
    [original, compressed, ratio, blocks, models, name]: [&str; 6],
) -> io::Result<()> {
    writeln!(out, "{original:>13} {compressed:>13} {ratio:>7} {blocks:>7}  {models:<14}  {name}")
}

#[cfg(test)]
mod tests {
    #[test]
    fn special_bits_are_shown() {
        let shown = [0o640, 0o4755, 0o2644, 0o1777].map(super::rights);
        assert_eq!(shown, ["rw-r-----", "rwsr-xr-x", "rw-r-Sr--", "rwxrwxrwt"]);
    }
}
