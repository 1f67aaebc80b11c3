//! Any bytes as a `.zip`. Its entries are listed and checked: nothing is unpacked.

#![no_main]

use huff::internals::Zip;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Ok(zip) = Zip::of(input.to_vec(), input.len() as u64) else { return };
    let claimed = zip.totals().original;
    // DEFLATE expands by 1,032 at most. More would mean that entries share their bytes.
    let most = 1032 * input.len() as u64;
    let watch = |done| {
        assert!(done <= most, "{done} bytes came out");
        Ok(())
    };
    let is_sound = zip.test(1, &watch).is_ok();
    assert!(!is_sound || claimed <= most);
    if let Some(file) = zip.lone_file() {
        let mut contents = Vec::new();
        assert_eq!(zip.copy_file(&[], &mut contents, &watch).is_ok(), is_sound);
        let (len, size) = (contents.len() as u64, file.kind.size());
        assert!(if is_sound { len == size } else { len <= size });
    }
});
