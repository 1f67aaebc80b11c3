//! The parts of the formats that only the command reaches.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use assert_cmd::Command;

use crate::plain::Decoder;
use crate::{assert_restores, golden, samples};

/// The output of `huff`, which runs among the golden files.
fn huff(arguments: &[&str], input: &[u8]) -> Vec<u8> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_huff"));
    command.current_dir(golden::path("")).args(arguments).write_stdin(input);
    command.assert().success().get_output().stdout.clone()
}

#[test]
fn every_classic_choice_agrees() {
    let original = [samples::prose(300, 100), samples::awkward_text(), samples::noise(1001)].concat();
    for alphabet in ["bytes", "bits:1", "bits:3", "bits:8", "bits:13", "bits:32", "utf8", "words"] {
        for header in ["preorder", "preorder-split", "postorder", "codewords", "counts", "table"] {
            for end in ["count", "eof"] {
                let arguments = ["compress", "--alphabet", alphabet, "--header", header, "--end", end];
                let file = huff(&arguments, &original);
                assert_restores(&mut Decoder::default(), &file, &original, &arguments.join(" "));
            }
        }
    }
}

#[test]
fn golden_files_of_other_formats_restore() {
    for extension in ["gz", "postorder", "postorder-text", "hbt"] {
        let (format, name) = (extension.replace("gz", "gzip"), format!("skewed.{extension}"));
        assert!(
            huff(&["decompress", "-c", "--format", &format, &name], b"") == samples::skewed(3000),
            "{name}"
        );
    }
    let list = huff(&["decompress", "-c", "--code-table", "integers.table", "integers.bits"], b"");
    assert_eq!(list, b"0\n2245\n0\n999999\n2245\n0\n34\n");
}

#[test]
fn golden_directory_unpacks() {
    let scratch = tempfile::tempdir().unwrap();
    let root = scratch.path().join("root");
    huff(&["decompress", "directory.huf", root.to_str().unwrap()], b"");

    assert_eq!(fs::read_dir(&root).unwrap().count(), 3);
    assert_eq!(fs::read_dir(root.join("empty")).unwrap().count(), 0);
    assert_eq!(fs::read_link(root.join("link")).unwrap(), Path::new("empty"));
    let file = root.join("long".repeat(30));
    assert_eq!(fs::read(&file).unwrap(), samples::awkward_text());
    let metadata = fs::metadata(file).unwrap();
    assert_eq!(metadata.mode() & 0o777, 0o640);
    assert_eq!((metadata.mtime(), metadata.mtime_nsec()), (1_000_000_000, 250_000_000));
}

#[test]
fn golden_appended_archive_unpacks_and_its_indexes_are_read() {
    let (scratch, archive) = (tempfile::tempdir().unwrap(), "archives/appended.huf");
    let root = scratch.path().join("root");
    huff(&["decompress", archive, root.to_str().unwrap()], b"");

    assert_eq!(fs::read_dir(&root).unwrap().count(), 4);
    assert_eq!(fs::read(root.join("index.html")).unwrap(), b"<h1>Hello</h1>\n");
    assert_eq!(fs::metadata(root.join("again.html")).unwrap().nlink(), 2);
    assert_eq!(fs::read(root.join("notes.txt")).unwrap(), b"new\n");
    assert_eq!(huff(&["cat", "--only", "*/*.css", archive], b""), b"p { margin: 0 }\n");
    assert_eq!(huff(&["cat", "--only", "notes.txt", archive], b""), b"new\n");
}
