//! Whole directories. The ways to escape from one are tested beside the code, in `archive`.

use std::os::unix::fs::MetadataExt;
use std::path::Path;

use crate::common::{BLOCK, noise};
use crate::sandbox::Sandbox;

/// A sandbox with a directory `dir` that has something of every kind in it.
fn tree() -> Sandbox {
    let sandbox = Sandbox::new();
    let long = "long".repeat(50);
    sandbox.ok(&format!(
        "mkdir -p dir/empty dir/sub/{long}; cd dir
         echo a > a; echo b > sub/b; echo deep > sub/{long}/{long}; touch nothing
         ln -s a link; ln -s nowhere dangling; ln -s loop loop
         touch -t 200102030405 a empty; chmod 750 a; chmod 555 sub"
    ));
    sandbox.write("dir/large", noise(2 * BLOCK));
    sandbox
}

/// The names, modes, times and contents of all under `path`.
fn snapshot(path: &Path) -> String {
    let file = path.symlink_metadata().unwrap();
    let contents = if file.is_dir() {
        let mut names: Vec<_> = path.read_dir().unwrap().map(|entry| entry.unwrap().file_name()).collect();
        names.sort();
        names.iter().map(|name| format!("\n{name:?} {}", snapshot(&path.join(name)))).collect()
    } else if file.is_symlink() {
        path.read_link().unwrap().display().to_string()
    } else {
        crc32fast::hash(&std::fs::read(path).unwrap()).to_string()
    };
    format!("{:o} {}.{} [{contents}]", file.mode(), file.mtime(), file.mtime_nsec())
}

#[test]
fn a_directory_comes_back_as_it_was() {
    let sandbox = tree();
    sandbox.ok("huff compress -3 dir/; huff decompress dir.huf named
         huff compress -c dir | huff decompress - piped/
         mkdir empty; huff decompress dir.huf empty
         cp dir.huf derived.huf; huff decompress derived.huf");
    for copy in ["named", "piped", "empty", "derived"] {
        assert_eq!(snapshot(&sandbox.path(copy)), snapshot(&sandbox.path("dir")), "{copy}");
    }
}

#[test]
fn a_stream_gets_a_directory_as_tar_and_a_tar_file_stays_a_file() {
    let sandbox = tree();
    sandbox.ok("huff compress dir; huff decompress dir.huf - > dir.tar
         mkdir copy; tar -xf dir.tar -C copy; cmp copy/large dir/large; cmp copy/sub/b dir/sub/b
         huff decompress dir.huf /dev/fd/1 | cmp - dir.tar
         huff compress dir.tar; huff decompress dir.tar.huf back; cmp back dir.tar");
}

#[test]
fn only_restores_a_part() {
    let sandbox = tree();
    sandbox.ok("huff compress dir; huff decompress --only sub/b --only ./empty/ dir.huf part");
    assert_eq!(sandbox.text("find part | sort | xargs"), "part part/empty part/sub part/sub/b\n");
    sandbox
        .run("huff decompress --only absent dir.huf other")
        .fails("dir.huf: the archive has no entry \"absent\"");
    sandbox.run("huff decompress --only a dir.huf -").misuses("--only restores into a directory");
    sandbox.run("huff < dir/a | huff decompress --only a - other").fails("holds a file");
    assert_eq!(sandbox.names(), "dir dir.huf part");
}

#[test]
fn a_directory_in_the_way_is_merged_only_by_force() {
    let sandbox = tree();
    sandbox.ok("huff compress dir; echo changed > dir/a; echo mine > dir/mine; echo text > file");
    sandbox.run("huff decompress dir.huf").fails("dir: exists and is not empty; use -f");
    sandbox.run("huff decompress -f dir.huf file").fails("file: exists and is not a directory");
    assert_eq!(
        sandbox.text("cat dir/a; huff decompress -f dir.huf; cat dir/a dir/mine"),
        "changed\na\nmine\n"
    );
    assert_eq!(sandbox.names(), "dir dir.huf file");
}

#[test]
fn damage_leaves_nothing_behind() {
    let sandbox = tree();
    let packed = sandbox.ok("huff compress -c dir");
    sandbox.write("cut", &packed[..packed.len() - 1]);
    sandbox.run("huff decompress cut copy").fails("cut: truncated");
    assert_eq!(sandbox.names(), "cut dir");
}

#[test]
fn the_archive_leaves_itself_out() {
    let sandbox = Sandbox::new();
    sandbox.write("a", "text");
    for command in ["huff compress . self", "huff compress . self", "huff compress -c . > self"] {
        assert_eq!(sandbox.text(&format!("{command}; huff -d < self | tar -tf -")), "./\na\n");
    }
    sandbox.run("huff compress .").fails("name the output");
}

#[test]
fn special_files_are_skipped_with_a_warning() {
    let sandbox = Sandbox::new();
    sandbox.run("mkdir dir; mkfifo dir/fifo; huff compress dir").warns("dir/fifo: skipped");
    assert_eq!(sandbox.text("huff compress -qc dir | huff -d | tar -tf -"), "./\n");
}

#[test]
fn an_archive_is_no_more_readable_than_its_directory() {
    let sandbox = Sandbox::new();
    sandbox.ok("umask 022; mkdir -m 700 private; mkdir -m 777 open; huff compress --each private open");
    assert_eq!(["private.huf", "open.huf"].map(|name| sandbox.metadata(name).mode() & 0o777), [0o600, 0o644]);
}

#[test]
fn rm_and_other_formats_refuse_a_directory() {
    let sandbox = tree();
    sandbox.run("huff compress --rm dir").fails("dir: is a directory, which --rm does not remove");
    sandbox.run("huff compress --format gzip dir").misuses("only .huf and .zip can hold");
    sandbox.run("huff compress dir; huff decompress --rm dir.huf copy").fails("--rm is for single files");
    assert_eq!(sandbox.names(), "dir dir.huf");
}
