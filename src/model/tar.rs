//! Where the files lie in a piece of a tar stream. A wrong guess costs size and never correctness.

use std::ops::Range;

const HEADER: usize = 512;
const SIZE: Range<usize> = 124..136;
const MAGIC_AT: usize = 257;
const MAGIC: &[u8] = b"ustar";
/// How much of a piece shows whether it starts in text.
const OPENING: usize = 64;

/// The contents of the files of `piece`, in order, and what lies outside any. If it is no tar, that is all of it.
pub fn files(piece: &[u8]) -> Vec<Range<usize>> {
    let mut files = Vec::new();
    // Where the last file ended, and where the next header may be.
    let (mut end, mut at) = (0, first_place(piece));
    while let Some(header) = piece.get(at..at + HEADER) {
        if let Some(size) = file_size(header) {
            let unpadded = piece[end..at].iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1);
            files.push(end..end + unpadded);
            let start = at + HEADER;
            end = start + size.min(piece.len() - start);
            files.push(start..end);
            at += (end - start).next_multiple_of(HEADER);
        }
        at += HEADER;
    }
    files.push(end..piece.len());
    files.retain(|file| !file.is_empty());
    files
}

/// The first place where a header may be. Text is cut at the end of a line, and all else in step with
/// the headers, which spares searching it.
fn first_place(piece: &[u8]) -> usize {
    let starts_in_text = piece.iter().take(OPENING).all(|&byte| byte >= b'\t');
    if !starts_in_text {
        return 0;
    }
    let mut places = memchr::memmem::find_iter(piece, MAGIC).filter_map(|at| at.checked_sub(MAGIC_AT));
    places.find(|&at| file_size(&piece[at..]).is_some()).unwrap_or(piece.len())
}

fn file_size(header: &[u8]) -> Option<usize> {
    if !header[MAGIC_AT..].starts_with(MAGIC) {
        return None;
    }
    usize::from_str_radix(str::from_utf8(&header[SIZE]).ok()?.trim_matches([' ', '\0']), 8).ok()
}

/// For tests: a stream of `files`, with no more in their headers than is read here.
#[cfg(test)]
pub fn stream(files: &[&[u8]]) -> Vec<u8> {
    let mut stream = Vec::new();
    for file in files {
        let mut header = [0; HEADER];
        header[SIZE].copy_from_slice(format!("{:011o}\0", file.len()).as_bytes());
        header[MAGIC_AT..][..MAGIC.len()].copy_from_slice(MAGIC);
        stream.extend([&header[..], file].concat());
        stream.resize(stream.len().next_multiple_of(HEADER), 0);
    }
    stream
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn files_are_found_from_the_middle_of_a_text_to_a_cut_end() {
        let stream = stream(&[&[b'a'; 700], &[b'b'; 600], b"", &[b'c'; 900]]);
        assert_eq!(files(&stream[..2648]), [512..1212, 2048..2648]);
        assert_eq!(files(&stream[601..4500]), [0..611, 1447..2047, 3495..3899]);
    }
}
