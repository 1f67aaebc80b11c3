//! Where to cut text, so that no row lies in two blocks.

/// A row's end is looked for in the last of this many parts of a chunk.
const REACH_PARTS: usize = 8;
/// A quoted field is taken to have no more lines than this.
const MOST_QUOTED_LINES: usize = 1000;

/// The end of the last line within reach, passing over those that end inside a quoted field.
pub fn last_row_end(text: &[u8]) -> Option<usize> {
    let reach = text.len() - text.len() / REACH_PARTS;
    let line_break =
        [b'\n', b'\r'].into_iter().find(|&byte| memchr::memchr(byte, &text[reach..]).is_some())?;
    let mut ends = memchr::memrchr_iter(line_break, &text[reach..]).map(|at| reach + at + 1);
    let last = ends.next()?;
    let quotes = |bytes: &[u8]| memchr::memchr_iter(b'"', bytes).count();
    if quotes(&text[..last]).is_multiple_of(2) {
        return Some(last);
    }
    // If no line near the end closes the quotes, they are no table's, and any line will do.
    let mut later = last;
    for end in ends.take(MOST_QUOTED_LINES) {
        if !quotes(&text[end..later]).is_multiple_of(2) {
            return Some(end);
        }
        later = end;
    }
    Some(last)
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_row_ends_outside_quotes_and_may_end_with_a_carriage_return() {
        let rows = "1,\"two\nlines\"\n".repeat(20);
        let end = |rest: &str| super::last_row_end(format!("{rows}{rest}").as_bytes());
        assert_eq!(["", "2,x", "2,\"a\nb\nc"].map(end), [Some(rows.len()); 3]);
        assert_eq!(super::last_row_end(format!("\"{}b", "a\n".repeat(50)).as_bytes()), Some(101));
        assert_eq!(super::last_row_end(format!("{}b", "a\r".repeat(50)).as_bytes()), Some(100));
        assert_eq!(super::last_row_end(&[b'a'; 100]), None);
    }
}
