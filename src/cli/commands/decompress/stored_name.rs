//! `--name`: restoring a `.gz` under the name and the time in its header.

use std::path::Path;

use anyhow::Result;

use super::places::restore_file;
use crate::cli::files::input::Input;
use crate::cli::job::Job;
use crate::cli::restore::Restore;
use crate::gzip::Header;
use crate::system::disk;

/// Room for a header's longest extra field, and a name behind it.
const HEADER_ROOM: usize = 72 << 10;

pub fn restore(job: &Job, mut input: Input, restore: &Restore) -> Result<()> {
    // What is wrong with a damaged header is said when it is decoded.
    let header = Header::read(input.peek(HEADER_ROOM)?).unwrap_or_default();
    let stored = header.name.as_deref().map(disk::path_from_bytes);
    let target = job.target(|path| match stored.as_deref().and_then(Path::file_name) {
        Some(name) => Ok(path.with_file_name(name)),
        None => job.restored_name(path, restore.format.extension()),
    })?;
    let mut heritage = input.heritage()?;
    heritage.modified = header.modified.or(heritage.modified);
    restore_file(job, input, restore, &target, &heritage)
}
