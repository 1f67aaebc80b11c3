//! Any bytes as the index of a directory, whole and in pieces. What parses is written and parsed again.

#![no_main]

use huff::internals::{IndexParser, IndexWriter};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let parse = |index: &[u8], len: u64, piece_size: usize| {
        let (mut parser, mut entries) = (IndexParser::new(0..len), Vec::new());
        let pushed = index.chunks(piece_size).try_for_each(|piece| {
            parser.push(piece, |listed| {
                entries.push((listed.entry, listed.range));
                Ok(())
            })
        });
        (pushed.and_then(|()| parser.finish()).map_err(|error| error.to_string()), entries)
    };
    const LONGEST: u64 = 1 << 62;
    let whole = parse(input, LONGEST, usize::MAX);
    assert_eq!(whole, parse(input, LONGEST, 1 + input.len() % 61));

    let (mut writer, mut end) = (IndexWriter::default(), 0);
    for (entry, range) in &whole.1 {
        assert!(range.start == end && range.end - range.start >= 512 + entry.size());
        end = range.end;
        writer.add(&huff::internals::Listed { entry: entry.clone(), range: range.clone() });
    }
    if let Some(index) = writer.finish(end + 1024) {
        assert_eq!(parse(&index, end + 1024, usize::MAX), (Ok(()), whole.1));
    }
});
