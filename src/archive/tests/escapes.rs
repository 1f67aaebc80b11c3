//! Each way in which an archive might reach the directory `outside`, which lies beside `out`.

use ::tar::EntryType;

use super::*;

/// Unpacks what `entries` makes of the absolute path of `outside`, into a new directory and into
/// one that exists. Checks that nothing outside changes, and returns the error, if any.
fn attempt(entries: impl Fn(&Path) -> Vec<Vec<u8>>) -> Option<String> {
    let scratch = Scratch::new();
    scratch.write("outside/victim", "safe");
    let (before, stream) = (scratch.snapshot("outside"), stream(&entries(&scratch.path("outside"))));
    let error = scratch.unpack(&stream, false, &[]).err().map(|error| error.to_string());
    assert_eq!(scratch.path("out").exists(), error.is_none());
    scratch.write("out/old", "");
    assert_eq!(scratch.unpack(&stream, true, &[]).err().map(|error| error.to_string()), error);
    assert_eq!(scratch.snapshot("outside"), before);
    assert_eq!(scratch.names(""), ["out", "outside"]);
    error
}

fn assert_refused(reason: &str, entries: impl Fn(&Path) -> Vec<Vec<u8>>) {
    let error = attempt(entries).expect("a refusal");
    assert!(error.contains(reason), "{error}");
}

#[test]
fn by_a_parent_component() {
    let long = format!("{}../outside/victim", "./".repeat(80));
    for path in ["../outside/victim", "a/../../outside/victim", "../new", &long] {
        assert_refused("leads out of the directory", |_| vec![directory("a", 0o755), file(path, "evil")]);
    }
    assert_refused("leads out of the directory", |_| vec![directory("..", 0o777)]);
    assert_refused("leads out of the directory", |_| vec![link("../new", "anywhere")]);
}

#[test]
fn by_an_absolute_path() {
    assert_refused("leads out of the directory", |outside| vec![file(outside.join("victim"), "evil")]);
}

#[test]
fn by_a_pax_path() {
    assert_refused("leads out of the directory", |_| {
        vec![pax("26 path=../outside/victim\n"), file("a", "evil")]
    });
}

#[test]
fn through_a_link_to_a_directory() {
    assert_refused("behind a link", |_| vec![link("a", "../outside"), file("a/victim", "evil")]);
    assert_refused("behind a link", |outside| vec![link("a", outside), directory("a/new/deep", 0o755)]);
    assert_refused("behind a link", |_| vec![link("a", "."), link("b", "a/.."), link("b/new", "x")]);
}

#[test]
fn through_a_link_from_an_earlier_stream() {
    assert_refused("behind a link", |outside| vec![stream(&[link("a", outside)]), file("a/victim", "evil")]);
}

#[test]
fn by_writing_over_a_link() {
    assert_eq!(attempt(|outside| vec![link("a", outside.join("victim")), file("a", "evil")]), None);
    assert_eq!(attempt(|outside| vec![link("a", outside.join("new")), file("a", "evil")]), None);
}

#[test]
fn by_the_mode_and_time_of_a_link() {
    assert_eq!(attempt(|outside| vec![link("a", outside.join("victim"))]), None);
    assert_eq!(
        attempt(|outside| vec![link("a", outside), directory("a", 0o777), file("a/victim", "evil")]),
        None
    );
}

#[test]
fn by_turning_a_directory_into_a_link() {
    assert_refused("would replace a directory", |outside| vec![directory("a", 0o777), link("a", outside)]);
    assert_refused("would replace a directory", |outside| vec![link(".", outside), file("victim", "evil")]);
}

#[test]
fn by_a_hard_link() {
    let leads_out = "is a hard link that leads out";
    assert_refused(leads_out, |_| vec![hard_link("a", "../outside/victim"), file("a", "evil")]);
    assert_refused(leads_out, |outside| vec![hard_link("a", outside.join("victim"))]);
    assert_refused("is no file before it", |outside| {
        vec![link("way", outside), hard_link("a", "way/victim")]
    });
    // `old` is in the destination, and no part of the archive.
    for target in ["old", ".", "", "b"] {
        assert_refused("is no file before it", |_| vec![directory("b", 0o755), hard_link("a", target)]);
    }
    assert_refused("to itself", |_| vec![file("a", "text"), hard_link("a", "./a")]);
    // This gives a second symbolic link, and not a second name of what that leads to.
    let through =
        |outside: &Path| vec![link("a", outside.join("victim")), hard_link("b", "a"), file("b", "evil")];
    assert_eq!(attempt(through), None);
}

#[test]
fn by_an_unknown_kind_of_file() {
    assert_refused("is not a file", |_| {
        vec![altered(file("a", ""), |header| header.set_entry_type(EntryType::GNUSparse))]
    });
}

#[test]
fn through_links_that_stand_in_the_destination() {
    let scratch = Scratch::new();
    scratch.write("outside/victim", "safe");
    scratch.write("out/old", "");
    scratch.link("out/named", "../outside");
    scratch.link("out/implied", "../outside");
    scratch.link("out/soft", "../outside/victim");
    fs::hard_link(scratch.path("outside/victim"), scratch.path("out/hard")).unwrap();
    let before = scratch.snapshot("outside");
    let files = ["named/victim", "implied/victim", "soft", "hard"];
    let entries = [directory("named", 0o777), files.map(|path| file(path, "new")).concat()];
    scratch.unpack(&stream(&entries), true, &[]).unwrap();
    assert_eq!(scratch.snapshot("outside"), before);
    assert_eq!(files.map(|path| scratch.read(&format!("out/{path}"))), ["new"; 4]);
}
