//! A program that links the library must not fail over `HUFF_KERNEL`. The variable is read once, so
//! the test starts itself again with it set.

use std::process::Command;

#[test]
fn the_library_passes_over_an_unknown_kernel() {
    if std::env::var_os("HUFF_KERNEL").is_some_and(|name| name == "abacus") {
        let original = b"go go gophers".repeat(100);
        assert_eq!(huff::decompress(&huff::compress(&original).unwrap()).unwrap(), original);
        return;
    }
    let again = Command::new(std::env::current_exe().unwrap()).env("HUFF_KERNEL", "abacus").output().unwrap();
    let report = String::from_utf8_lossy(&again.stdout);
    assert!(again.status.success() && report.contains("1 passed"), "{report}");
}
