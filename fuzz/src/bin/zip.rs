//! Any bytes as a `.zip`. Its entries are listed and checked: nothing is unpacked.

#![no_main]

use huff::internals::{Zip, ZipReading};

/// bzip2 and zstd make megabytes of a few bytes, and nothing is learnt from more.
const MOST: u64 = 8 << 20;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Ok(zip) = Zip::of(input.to_vec(), input.len() as u64, &ZipReading::default()) else { return };
    // The target of a link is read too, and is no part of the total.
    let claimed = zip.totals().original.saturating_add(4096 * zip.entries().count() as u64);
    if claimed > MOST {
        return;
    }
    let watch = |done| {
        assert!(done <= claimed, "{done} bytes came out");
        Ok(())
    };
    let is_sound = zip.test(1, &watch).is_ok();
    if let Some(file) = zip.lone_file() {
        let mut contents = Vec::new();
        assert_eq!(zip.copy_file(&[], &mut contents).is_ok(), is_sound);
        let (len, size) = (contents.len() as u64, file.size());
        assert!(if is_sound { len == size } else { len <= size });
    }
});
