//! Destinations that exist, and restoring only a part.

use super::*;

#[test]
fn without_force_only_an_empty_directory_will_do() {
    let scratch = Scratch::new();
    scratch.write("in/a", "text");
    fs::create_dir(scratch.path("out")).unwrap();
    scratch.unpack(&scratch.pack("in"), false, &[]).unwrap();
    assert_eq!(scratch.snapshot("out"), scratch.snapshot("in"));

    let error = scratch.unpack(&stream(&[]), false, &[]).unwrap_err();
    assert!(matches!(error.into(), Error::NotEmpty { path } if path == scratch.path("out")));
}

#[test]
fn a_file_is_no_destination() {
    let scratch = Scratch::new();
    scratch.write("out", "mine");
    assert!(scratch.unpack(&stream(&[]), true, &[]).unwrap_err().to_string().ends_with("is not a directory"));
    assert_eq!(scratch.read("out"), "mine");
}

#[test]
fn a_destination_that_is_a_link_stays_one() {
    let scratch = Scratch::new();
    scratch.write("in/a", "text");
    fs::create_dir(scratch.path("real")).unwrap();
    scratch.link("out", "real");
    scratch.unpack(&scratch.pack("in"), false, &[]).unwrap();
    assert!(scratch.path("out").is_symlink());
    assert_eq!(scratch.snapshot("real"), scratch.snapshot("in"));
}

#[test]
fn entries_replace_their_namesakes_and_nothing_else() {
    let scratch = Scratch::new();
    for path in ["out/locked/same", "out/locked/mine", "out/was-file"] {
        scratch.write(path, "old");
    }
    fs::create_dir(scratch.path("out/was-directory")).unwrap();
    scratch.set_mode("out/locked", 0o500);
    let new = ["locked/same", "was-file/a", "was-directory", "fresh/a"];
    let entries =
        [directory("locked", 0o555), directory("fresh", 0o500), new.map(|path| file(path, "new")).concat()];
    scratch.unpack(&stream(&entries), true, &[]).unwrap();
    assert_eq!(new.map(|path| scratch.read(&format!("out/{path}"))), ["new"; 4]);
    assert_eq!(scratch.read("out/locked/mine"), "old");
    assert_eq!((scratch.mode("out/locked"), scratch.mode("out/fresh")), (0o555, 0o500));
    assert_eq!(scratch.names(""), ["out"]);
}

#[test]
fn a_conflict_or_damage_changes_nothing() {
    let scratch = Scratch::new();
    for path in ["out/a", "out/locked/full/mine", "out/z"] {
        scratch.write(path, "old");
    }
    scratch.set_mode("out/locked", 0o500);
    let before = scratch.snapshot("out");
    let error = scratch
        .unpack(&stream(&["a", "locked/full", "z"].map(|path| file(path, "new"))), true, &[])
        .unwrap_err();
    assert!(matches!(error.into(), Error::File { path, .. } if path == scratch.path("out/locked/full")));
    scratch.unpack(&file("a", "new"), true, &[]).unwrap_err();
    assert_eq!(scratch.snapshot("out"), before);
    assert_eq!(scratch.names(""), ["out"]);
}

#[test]
fn the_parent_of_a_destination_that_exists_may_be_read_only() {
    let scratch = Scratch::new();
    scratch.write("in/a", "text");
    fs::create_dir(scratch.path("out")).unwrap();
    scratch.set_mode("", 0o500);
    scratch.unpack(&scratch.pack("in"), false, &[]).unwrap();
    assert_eq!(scratch.snapshot("out"), scratch.snapshot("in"));
}

fn sample() -> Vec<u8> {
    let files = ["a/b/one", "a/b/two", "a/bc", "top"].map(|path| file(path, path));
    stream(&[directory(".", 0o751), directory("a", 0o750), directory("a/b", 0o500), files.concat()])
}

#[test]
fn only_restores_a_part_with_the_directories_above_it() {
    let scratch = Scratch::new();
    scratch.unpack(&sample(), false, &["./a/b/"]).unwrap();
    assert_eq!([scratch.names("out"), scratch.names("out/a")], [["a"], ["b"]]);
    assert_eq!(scratch.names("out/a/b"), ["one", "two"]);
    assert_eq!([scratch.mode("out"), scratch.mode("out/a")], [0o751, 0o750]);
}

#[test]
fn only_leaves_the_modes_of_directories_that_it_passes_through() {
    let scratch = Scratch::new();
    scratch.write("out/a/mine", "old");
    scratch.set_mode("out/a", 0o555);
    scratch.unpack(&sample(), true, &["a/b/two", "top"]).unwrap();
    assert_eq!(scratch.names("out/a/b"), ["two"]);
    assert_eq!(scratch.read("out/top"), "top");
    assert_eq!([scratch.mode("out/a"), scratch.mode("out/a/b")], [0o555, 0o500]);
}

#[test]
fn only_must_find_its_path() {
    let scratch = Scratch::new();
    for path in ["a/b/on", "top/below", "../a"] {
        let error = scratch.unpack(&sample(), false, &["top", path]).unwrap_err();
        assert_eq!(error.to_string(), format!("the archive has no entry {path:?}"));
        assert_eq!(scratch.names(""), [""; 0]);
    }
}
