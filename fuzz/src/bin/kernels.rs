//! The kernels against each other: count, encode, decode, and decode after damage.

#![no_main]

use huff::internals::{Buffer, Counts, Cursor, MAX_SECTION, SectionWriter, decode_section};
use huff_fuzz::agreed;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&[low, middle, high, shape, place, garbage], pattern)) = input.split_first_chunk() else {
        return;
    };
    if pattern.is_empty() {
        return;
    }
    // The pattern is repeated up to a size that gets 64 lanes. Only its first copy keeps all its
    // bits, which makes rare symbols and so deep trees.
    let size = u32::from_le_bytes([low, middle, high, 0]) as usize % MAX_SECTION + 1;
    let rest: Vec<u8> = pattern.iter().map(|byte| byte & shape).collect();
    let bytes = [pattern, &rest.repeat(size / rest.len())].concat()[..size].to_vec();

    let mut counts = Counts::default();
    counts.add(&bytes);
    assert_eq!(agreed(|kernel, _| kernel.count(&bytes)), counts);

    let mut writer = SectionWriter::default();
    let mut section = agreed(|kernel, fill| {
        let mut out = Buffer::default();
        out.spare(size).fill(fill);
        writer.section(kernel, &bytes, &mut out);
        out.to_vec()
    });
    let decode = |section: &[u8]| {
        agreed(|kernel, fill| {
            let mut out = vec![fill; size];
            decode_section(kernel, &mut Cursor::new(section), &mut out).map(|len| out[..len].to_vec())
        })
    };
    assert!(decode(&section).is_ok_and(|restored| restored == bytes));

    let start = section.len() * usize::from(place) / 256;
    section[start..].fill(garbage);
    _ = decode(&section);
});
