//! The size of what a `.huf` file restores to, from its headers alone.

use std::io::{Seek, SeekFrom};

use anyhow::{Context, Result};

use super::files::input::Input;
use crate::buffer::Buffer;
use crate::frame::FrameReader;

/// Leaves `input` where it was. A stream is copied to a temporary file first.
pub fn of(input: &mut Input) -> Result<u64> {
    input.make_seekable()?;
    let start = input.stream_position().context(input.name.clone())?;
    let size = add_up_blocks(input).map_err(|error| input.blame(error))?;
    input.seek(SeekFrom::Start(start)).context(input.name.clone())?;
    Ok(size)
}

fn add_up_blocks(input: &mut Input) -> crate::Result<u64> {
    let (mut frames, mut body) = (FrameReader::new(input), Buffer::default());
    let mut size = 0;
    while let Some(block) = frames.next_block()? {
        size += block.len as u64;
        frames.skip_body(&block, &mut body)?;
    }
    Ok(size)
}
