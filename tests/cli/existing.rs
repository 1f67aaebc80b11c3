//! When the output exists, or is the input, and when the input is to be removed.

use std::io::Write;

use crate::sandbox::{Outcome, Sandbox};

#[test]
fn the_two_plain_commands_work_again_and_again() {
    let sandbox = Sandbox::with(b"text");
    sandbox.ok("touch out; for round in 1 2 3; do huff compress in out; huff decompress out in; done");
    assert_eq!((&*sandbox.names(), &*sandbox.read("in")), ("in in.huf out", &b"text"[..]));
}

#[test]
fn a_pattern_that_matches_two_files_destroys_neither() {
    let sandbox = Sandbox::new();
    sandbox
        .ok("echo a > a.txt; echo b > b.txt; huff compress --each *.txt; huff compress --format gzip b.txt");
    let before = sandbox.ok("cat *");
    sandbox.run("huff compress *.txt").fails("b.txt: already exists and is not in huf format; use -f");
    sandbox.run("huff compress a.txt b.txt.gz").fails("not in huf format");
    sandbox.run("huff compress --format gzip a.txt b.txt.huf").fails("not in gzip format");
    sandbox.run("huff decompress *.huf").fails("b.txt.huf: already exists and is a compressed file; use -f");
    sandbox.run("huff decompress a.txt.huf b.txt.gz").fails("is a compressed file");
    assert_eq!(sandbox.ok("cat *"), before);
    sandbox.ok("huff compress -f *.txt; cmp b.txt a.txt.huf; huff decompress -f *.huf; cmp b.txt.huf a.txt");
}

#[test]
fn a_derived_name_is_replaced_only_by_force() {
    let sandbox = Sandbox::with(b"text");
    sandbox.run("huff compress in").fails("in.huf: already exists; use -f");
    sandbox.run(": > in; huff decompress in.huf").fails("in: already exists; use -f");
    sandbox.run("rm in; ln -s nowhere in; huff decompress in.huf").fails("in: already exists");
    assert_eq!(
        sandbox.ok("rm in; touch in; huff decompress -f in.huf; huff compress -f in; cat in"),
        b"text"
    );
}

#[test]
fn a_file_that_appears_during_the_work_is_not_replaced() {
    let sandbox = Sandbox::new();
    let mut child = sandbox.spawn("huff compress - out");
    sandbox.wait_for_temporary();
    sandbox.write("out", "precious");
    drop(child.stdin.take());
    Outcome::of(child).fails("out: File exists");
    assert_eq!((&*sandbox.names(), &*sandbox.read("out")), ("out", &b"precious"[..]));
}

#[test]
fn the_input_is_never_the_output() {
    for (command, file) in [("compress", "in"), ("decompress", "in.huf"), ("compress --format hbt", "in")] {
        let sandbox = Sandbox::with(b"text");
        let before = sandbox.read(file);
        sandbox.ok(&format!("ln {file} hard; ln -s {file} soft"));
        for names in
            ["$f $f", "$f ./$f", "$f hard", "$f soft", "soft $f", "-c $f >> $f", "- $f < $f", "< $f >> $f"]
        {
            for force in ["", "-f"] {
                sandbox.run(&format!("f={file}; huff {command} {force} {names}")).fails("the same file");
            }
        }
        assert_eq!((&*sandbox.names(), sandbox.read(file)), ("hard in in.huf soft", before));
    }
}

#[test]
fn bad_input_leaves_the_output_as_it_was() {
    let sandbox = Sandbox::with(b"text");
    sandbox.run("huff compress -f missing in.huf").fails("huff: missing: No such file or directory\n");
    sandbox.run("huff decompress -f missing in").fails("missing: No such file");
    sandbox.run("head -c 18 in.huf > cut; huff decompress -f --rm cut in").fails("cut: truncated");
    sandbox.ok("huff -d < in.huf | cmp - in");
    assert_eq!((&*sandbox.names(), &*sandbox.read("in")), ("cut in in.huf", &b"text"[..]));
}

#[test]
fn an_output_that_cannot_be_made_is_named() {
    let sandbox = Sandbox::with(b"text");
    sandbox.run("huff compress in no/out").fails("huff: no/out: No such file or directory\n");
    sandbox.run("mkdir dir; huff compress -f - dir < in").fails("dir: is a directory");
    sandbox.run("ln -s loop loop; huff compress -f in loop").fails("loop: Too many levels");
    sandbox.run("huff compress in absent/").fails("absent/: no such directory");
    sandbox.run("huff decompress in.huf absent/").fails("absent/: no such directory");
    assert_eq!(sandbox.names(), "dir in in.huf loop");
}

#[test]
fn rm_removes_the_input_after_success() {
    let sandbox = Sandbox::new();
    sandbox.ok("echo text > a; huff compress --rm a");
    assert_eq!(sandbox.names(), "a.huf");
    sandbox.ok("huff decompress --rm a.huf; huff compress --rm -k a b; huff compress -k --rm b c");
    assert_eq!((&*sandbox.names(), &*sandbox.read("a")), ("a c", &b"text\n"[..]));
}

#[test]
fn rm_keeps_an_input_that_no_file_stands_for() {
    let sandbox = Sandbox::with(b"text");
    sandbox.run("huff compress --rm -c in").warns("in: kept, because the output is not a regular file");
    sandbox.run("mkfifo fifo; cat fifo & huff compress --rm in fifo; wait").warns("in: kept");
    sandbox.run("huff decompress --rm --range 0:2 in.huf part").warns("in.huf: kept, because only a part");
    sandbox.run("ln -s in link; huff compress --rm link out").warns("link: kept");
    sandbox.ok("huff compress -q --rm -c in; huff compress --rm - out < in");
    assert_eq!(sandbox.names(), "fifo in in.huf link out part");
}

#[test]
fn rm_keeps_an_input_that_is_a_fifo() {
    let sandbox = Sandbox::new();
    let mut child = sandbox.spawn("mkfifo fifo; cat > fifo & huff compress --rm fifo out; wait");
    let _ = child.stdin.take().unwrap().write_all(b"text");
    Outcome::of(child).warns("fifo: kept, because it is not a regular file");
    assert_eq!(sandbox.names(), "fifo out");
}

#[test]
fn each_goes_on_after_a_failure() {
    let sandbox = Sandbox::new();
    sandbox.run("echo a > a; echo c > c; huff compress --each --rm a b c").fails("b: No such file");
    assert_eq!(sandbox.names(), "a.huf c.huf");
    assert_eq!(sandbox.run("huff decompress --each -c a.huf b.huf c.huf").fails("b.huf"), b"a\nc\n");
}
