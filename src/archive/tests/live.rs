//! A tree that changes while it is packed.

use super::*;

const LARGE: usize = 300_000;

/// Packs a tree, with `change` made when the start of its file `a` has been read, and unpacks it.
/// Returns the warnings.
fn packed_during(change: impl FnOnce(&Scratch)) -> (Scratch, String) {
    let scratch = Scratch::new();
    scratch.write("in/a", vec![7; LARGE]);
    scratch.write("in/b", "small");
    scratch.write("in/c/inner", "");
    scratch.write("in/z", "last");
    let (mut stream, mut warnings) = (vec![0; 9000], String::new());
    let mut packer = scratch.packer("in", |Warning { path, reason, .. }| {
        warnings += &format!("{}: {reason}\n", path.strip_prefix(&scratch.0).unwrap().display());
    });
    packer.read_exact(&mut stream).unwrap();
    change(&scratch);
    packer.read_to_end(&mut stream).unwrap();
    drop(packer);
    scratch.unpack(&stream, false, &[]).unwrap();
    assert_eq!(scratch.read("out/z"), "last");
    (scratch, warnings)
}

#[test]
fn a_file_that_grows_is_stored_as_long_as_it_was() {
    let (scratch, warnings) = packed_during(|scratch| scratch.write("in/a", vec![7; LARGE + 1]));
    assert_eq!(warnings, "in/a: it grew while it was read; stored its first 300000 bytes\n");
    assert!(fs::read(scratch.path("out/a")).unwrap() == [7; LARGE]);
}

#[test]
fn a_file_that_shrinks_is_filled_up_with_zeros() {
    let (scratch, warnings) = packed_during(|scratch| scratch.write("in/a", [7; 10_000]));
    assert_eq!(warnings, "in/a: it shrank while it was read; stored 10000 bytes and zeros up to 300000\n");
    assert!(fs::read(scratch.path("out/a")).unwrap() == [vec![7; 10_000], vec![0; LARGE - 10_000]].concat());
}

#[test]
fn what_goes_is_named_and_left_out() {
    let (scratch, warnings) = packed_during(|scratch| {
        fs::remove_file(scratch.path("in/b")).unwrap();
        fs::remove_dir_all(scratch.path("in/c")).unwrap();
    });
    let gone = "skipped, because it went while the directory was read";
    assert_eq!(warnings, format!("in/b: {gone}\nin/c: {gone}\n"));
    assert_eq!(scratch.names("out"), ["a", "z"]);
}

#[test]
fn what_is_replaced_is_stored_as_what_it_has_become() {
    let (scratch, warnings) = packed_during(|scratch| {
        fs::remove_file(scratch.path("in/b")).unwrap();
        fs::rename(scratch.path("in/c"), scratch.path("in/b")).unwrap();
        scratch.link("in/c", "b");
    });
    assert_eq!(warnings, "");
    assert!(scratch.path("out/b/inner").is_file() && scratch.path("out/c").is_symlink());
}
