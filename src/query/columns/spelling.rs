//! Text as spreadsheets may save it, turned into UTF-8 with line feeds.

use std::borrow::Cow;

use encoding_rs::{Decoder, Encoding, UTF_8};

/// Text whose first this many bytes have a carriage return and no line feed ends its lines with the former.
const LONE_RETURNS_WITHIN: usize = 64 << 10;

/// How a file differs from the usual.
#[derive(Default)]
pub struct Spelling {
    utf16: Option<Decoder>,
    has_lone_returns: bool,
}

impl Spelling {
    /// Judges a file by its `start`, which may be all of it. Returns the length of its byte-order mark
    /// too, or `None` if more of the file is needed.
    pub fn of(start: &[u8], is_all: bool) -> Option<(Self, usize)> {
        let sample = &start[..start.len().min(LONE_RETURNS_WITHIN)];
        let has_line_feed = sample.contains(&b'\n');
        if !has_line_feed && !is_all && sample.len() < LONE_RETURNS_WITHIN {
            return None;
        }
        let (encoding, mark) = Encoding::for_bom(start).unwrap_or((UTF_8, 0));
        let utf16 = (encoding != UTF_8).then(|| encoding.new_decoder_without_bom_handling());
        Some((Self { utf16, has_lone_returns: !has_line_feed && sample.contains(&b'\r') }, mark))
    }

    pub fn is_usual(&self) -> bool {
        self.utf16.is_none() && !self.has_lone_returns
    }

    /// The next bytes of the file in the usual spelling.
    pub fn convert<'a>(&mut self, bytes: &'a [u8]) -> Cow<'a, [u8]> {
        let mut text = Cow::Borrowed(bytes);
        if let Some(decoder) = &mut self.utf16 {
            let room = decoder.max_utf8_buffer_length(bytes.len()).expect("a piece is far below 2 GiB");
            let mut decoded = String::with_capacity(room);
            // With that much room it takes all.
            let _ = decoder.decode_to_string(bytes, &mut decoded, false);
            text = decoded.into_bytes().into();
        }
        if self.has_lone_returns {
            text.to_mut().iter_mut().filter(|byte| **byte == b'\r').for_each(|byte| *byte = b'\n');
        }
        text
    }
}
