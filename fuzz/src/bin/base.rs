//! Any bytes as the difference from any others, and that frame with a byte changed and its checksums put right.

#![no_main]

use std::io::Cursor;

use huff::{Base, DecodeOptions, Options};
use huff_fuzz::{in_small_blocks, plain, stretch};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&[setting, blocks, copies, share, place, change], pattern)) = input.split_first_chunk() else {
        return;
    };
    let bytes = stretch(pattern, copies);
    let (old, new) = bytes.split_at(bytes.len() * usize::from(share) / 256);
    let base = Base::new(Cursor::new(old.to_vec())).unwrap();
    let mut options = Options::new().level(u32::from(setting % 4) + 1).base(base.clone()).verify(true);
    if setting & 4 != 0 {
        options = options.long(1 << 10);
    }
    let mut file = in_small_blocks(new, 1 + new.len() / (1 + usize::from(blocks % 16)), &options);
    let options = DecodeOptions::new().base(base).window_limit(Options::MAX_WINDOW);
    assert!(huff::decompress_with(&file, &options).unwrap() == new);

    let at = file.len() * usize::from(place) / 256;
    file[at] ^= change;
    let expected = plain::decode_resealed_with_base(&mut file, old);
    let found = huff::decompress_with(&file, &options);
    assert_eq!(found.as_ref().ok(), expected.as_ref().ok(), "{found:?} against {expected:?}");
});
