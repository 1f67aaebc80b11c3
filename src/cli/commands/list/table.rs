//! The listing for people: a row for each file, and under a directory's row its entries.

use std::io::{self, Write};
use std::path::Path;

use chrono::{DateTime, Datelike, Local, Timelike};

use super::entries::Texts;
use super::{Style, Summary};
use crate::archive::{Entry, Kind};
use crate::cli::message::{Name, percent};

#[derive(Default)]
pub struct Rows {
    /// The last minute that was printed, and its text. Neighbours often share it.
    minute: Option<(i64, String)>,
}

impl Style for Rows {
    fn entry(&mut self, out: &mut dyn Write, entry: &Entry) -> io::Result<()> {
        let (letter, size) = match *entry.kind() {
            Kind::File { size } => (b'-', size.to_string()),
            Kind::Directory => (b'd', String::new()),
            Kind::Link { .. } => (b'l', String::new()),
            Kind::HardLink { .. } => (b'h', String::new()),
            Kind::Fifo => (b'p', String::new()),
            Kind::Device { is_block, major, minor } => {
                (if is_block { b'b' } else { b'c' }, format!("{major},{minor}"))
            }
        };
        // In one piece, since a large archive has very many of these.
        let mut line = format!("{size:>13}    ").into_bytes();
        line.push(letter);
        line.extend(rights(entry.mode()));
        if let Some(owner) = entry.owner() {
            let show = |name: &str, id: u32| {
                if name.is_empty() { id.to_string() } else { Name::of(name).to_string() }
            };
            write!(
                line,
                "  {:<15}",
                format!("{}/{}", show(&owner.user, owner.user_id), show(&owner.group, owner.group_id))
            )?;
        }
        line.extend_from_slice(self.time(entry.attributes.modified.unix_seconds()).as_bytes());
        write_path(&mut line, entry.path())?;
        match entry.kind() {
            Kind::Directory => line.push(b'/'),
            Kind::Link { target } => write!(line, " -> {}", Name::of(target))?,
            Kind::HardLink { target } => write!(line, " link to {}", Name::of(target))?,
            _ => {}
        }
        line.push(b'\n');
        out.write_all(&line)
    }

    fn file(&self, out: &mut dyn Write, summary: &Summary, entries: Texts, first: bool) -> io::Result<()> {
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
        for base in summary.frames.iter().flat_map(|frames| &frames.bases) {
            writeln!(out, "{:>13} {base}", "base:")?;
        }
        entries.print(out, "")
    }
}

impl Rows {
    /// The local date and time to the minute, with the spaces around it.
    fn time(&mut self, seconds: i64) -> &str {
        let minute = seconds.div_euclid(60);
        self.minute.take_if(|(last, _)| *last != minute);
        &self.minute.get_or_insert_with(|| (minute, format!("  {}  ", local_time(seconds)))).1
    }
}

fn local_time(seconds: i64) -> String {
    let time = DateTime::from_timestamp(seconds, 0).filter(|time| (1..=9998).contains(&time.year()));
    let Some(time) = time.map(|time| time.with_timezone(&Local).naive_local()) else {
        return "????-??-?? ??:??".into();
    };
    format!(
        "{:04}-{:02}-{:02} {:02}:{:02}",
        time.year(),
        time.month(),
        time.day(),
        time.hour(),
        time.minute()
    )
}

fn write_path(line: &mut Vec<u8>, path: &Path) -> io::Result<()> {
    let bytes = path.as_os_str().as_encoded_bytes();
    if bytes.iter().all(|byte| matches!(byte, b' '..=b'~')) {
        line.write_all(bytes)
    } else {
        write!(line, "{}", Name::of(path))
    }
}

/// A mode as `ls` spells it.
fn rights(mode: u32) -> [u8; 9] {
    let mut letters = *b"rwxrwxrwx";
    for (place, letter) in letters.iter_mut().enumerate() {
        if mode & (0o400 >> place) == 0 {
            *letter = b'-';
        }
    }
    for (bit, place, letter) in [(0o4000, 2, b's'), (0o2000, 5, b's'), (0o1000, 8, b't')] {
        if mode & bit != 0 {
            letters[place] = if letters[place] == b'x' { letter } else { letter.to_ascii_uppercase() };
        }
    }
    letters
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
        let shown = [0o640, 0o4755, 0o2644, 0o1777]
            .map(|mode| String::from_utf8(super::rights(mode).into()).unwrap());
        assert_eq!(shown, ["rw-r-----", "rwsr-xr-x", "rw-r-Sr--", "rwxrwxrwt"]);
    }
}
