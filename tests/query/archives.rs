//! The files of an archive: what is decoded for them, and which of them count.

use std::fs;
use std::path::Path;

use huff::query::{Error, Extract, Flow, Input, Pattern, Search, Summary};

use crate::texts::{self, Random};
use crate::transcript;

fn sh(directory: &Path, command: &str) {
    let (success, printed) = transcript::run(command, directory);
    assert!(success, "{printed}");
}

/// Each matching line after its entry's path.
fn search(pattern: &str, input: Input) -> (String, Summary) {
    let mut found = String::new();
    let summary = Search::new(Pattern::new(pattern).unwrap()).run(input, |line| {
        found += &format!("{}:{}\n", line.entry.unwrap().display(), line.text.escape_ascii());
        Ok(Flow::More)
    });
    (found, summary.unwrap())
}

#[test]
fn the_shortcuts_hold_inside_a_large_entry() {
    let scene = tempfile::tempdir().unwrap();
    let (tree, open) = (scene.path().join("d"), || Input::open(scene.path().join("d.huf")).unwrap());
    fs::create_dir(&tree).unwrap();
    let table = texts::table(300_000, ',', usize::MAX, &mut Random::new(1));
    fs::write(tree.join("big.csv"), &table).unwrap();
    sh(scene.path(), "echo needle > d/a; echo needle 2 > d/z; huff compress --model records d");

    let (found, summary) = search("needle", open());
    assert_eq!((&*found, summary.blocks_restored), ("a:needle\nz:needle 2\n", 2));
    assert!(summary.blocks_spared >= 2, "{summary:?}");

    let (found, summary) = search("needle", open().only(["z"]));
    assert_eq!((&*found, summary.blocks_restored, summary.blocks_spared), ("z:needle 2\n", 1, 0));

    let (mut output, mut expected, town) = (Vec::new(), Vec::new(), Extract::columns(["town"]));
    let summary = town.write(open().only(["*.csv"]), &mut output).unwrap();
    town.write(Input::from_reader(&table[..]), &mut expected).unwrap();
    assert!(output == expected && summary.blocks_spared >= 2, "{summary:?}");
}

#[test]
fn an_entry_that_was_superseded_is_not_searched() {
    let scene = tempfile::tempdir().unwrap();
    for (name, options) in [("d.huf", ""), ("fast.huf", "-1"), ("d.zip", "--format zip")] {
        sh(
            scene.path(),
            &format!("mkdir -p d; echo old | tee d/a > d/b; huff compress {options} d -o {name}"),
        );
        sh(scene.path(), &format!("rm d/b; echo new > d/a; huff compress --append {options} d -o {name}"));
        let found = search("", Input::open(scene.path().join(name)).unwrap()).0;
        let mut found = Vec::from_iter(found.lines());
        found.sort_unstable();
        assert_eq!(found, ["a:new", "b:old"], "{name}");
    }
    sh(scene.path(), "huff cat d.huf > d.tar; huff -dc d.huf | cmp - d.tar");
    sh(scene.path(), "echo launcher | cat - d.zip > run.zip; test $(huff grep -h new run.zip) = new");
}

#[test]
fn an_entry_that_cannot_be_cut_is_named_after_the_others_are() {
    let scene = tempfile::tempdir().unwrap();
    sh(scene.path(), r"mkdir d; printf 'a,b\n1,2\n' > d/1; printf 'c;a\n3;4\n' > d/2; huff compress d");
    let (input, mut output) = (Input::open(scene.path().join("d.huf")).unwrap().only(["*"]), Vec::new());
    let error = Extract::columns(["c", "a"]).write(input, &mut output).unwrap_err();
    assert!(matches!(&error, Error::Entry { path, .. } if path == Path::new("1")), "{error}");
    assert_eq!(output, b"c;a\n3;4\n");
}
