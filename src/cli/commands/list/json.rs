//! The listing for programs. `docs/cli.md` describes the fields, which never change their meaning.

use std::io::{self, Write};
use std::path::Path;

use serde_json::{Map, Value, json};

use super::entries::Texts;
use super::summary::Frames;
use super::{Style, Summary};
use crate::archive::{Entry, Kind, Owner};
use crate::cli::message::is_unprintable;

pub struct Json;

impl Style for Json {
    fn entry(&mut self, out: &mut dyn Write, entry: &Entry) -> io::Result<()> {
        let mut object = json!({
                    "type": match entry.kind {
                        Kind::File { .. } => "file",
                        Kind::Directory => "directory",
                        Kind::Link { .. } => "symlink",
        Kind::HardLink { .. } => "hardlink",
        Kind::Fifo => "fifo",
        Kind::Device { is_block: true, .. } => "block_device",
        Kind::Device { is_block: false, .. } => "character_device",
                    },
                    "size": entry.kind.size(),
                    "mode": entry.attributes.mode,
                    "modified": entry.attributes.modified.unix_seconds(),
                });
        set_path(&mut object, "path", &entry.path);
        if let Some(target) = entry.kind.target() {
            set_path(&mut object, "target", target);
        }
        if let Kind::Device { major, minor, .. } = entry.kind {
            object["device"] = json!({"major": major, "minor": minor});
        }
        if let Some(Owner { user_id, group_id, user, group }) = entry.owner() {
            object["owner"] = json!({"uid": user_id, "gid": group_id, "user": user, "group": group});
        }
        write!(out, "\n    {}", text(&object))
    }

    fn file(&self, out: &mut dyn Write, summary: &Summary, entries: Texts, first: bool) -> io::Result<()> {
        let (original, compressed) = (summary.totals.original, summary.totals.compressed);
        let frames = summary.frames.as_ref();
        let models = |frames: &Frames| {
            frames
                .models
                .iter()
                .map(|(model, &blocks)| (model.name().into(), blocks.into()))
                .collect::<Map<_, _>>()
        };
        let mut object = json!({
            "format": summary.format.to_string(),
            "original_size": original,
            "compressed_size": compressed,
            "ratio": (original > 0).then(|| compressed as f64 / original as f64),
            "frames": frames.map(|frames| frames.count),
            "blocks": frames.map(Frames::blocks),
            "models": frames.map(models),
            "directory": summary.is_directory,
        });
        if let Some(base) = frames.and_then(|frames| frames.bases.first()) {
            let digest: String = base.digest.iter().map(|byte| format!("{byte:02x}")).collect();
            object["base"] = json!({"size": base.size, "digest": digest});
        }
        set_path(&mut object, "file", &summary.path);
        // The object is left open, so that any number of entries can be copied in.
        let object = text(&object);
        write!(out, "{}\n  {}", if first { "[" } else { "," }, &object[..object.len() - 1])?;
        if summary.is_directory {
            write!(out, ",\"entries\":[")?;
            entries.print(out, ",")?;
            write!(out, "\n  ]")?;
        }
        write!(out, "}}")
    }

    fn end(&self, out: &mut dyn Write, empty: bool) -> io::Result<()> {
        writeln!(out, "{}", if empty { "[]" } else { "\n]" })
    }
}

/// JSON has only Unicode, so a path that is not gets a second field with its exact bytes.
fn set_path(object: &mut Value, field: &str, path: &Path) {
    object[field] = path.to_string_lossy().into();
    if path.to_str().is_none() {
        object[format!("{field}_bytes")] = path.as_os_str().as_encoded_bytes().into();
    }
}

/// Escapes also the control characters that JSON would allow, since this may reach a terminal.
fn text(value: &Value) -> String {
    let mut text = String::new();
    for character in value.to_string().chars() {
        if is_unprintable(character) {
            text += &format!("\\u{:04x}", u32::from(character));
        } else {
            text.push(character);
        }
    }
    text
}
