//! Slips that would cost a file: a backup replaced by nothing, and streams that are not what they seem.

use crate::common::prose;
use crate::sandbox::Sandbox;

const FORMATS: [&str; 6] = ["huf", "gzip", "zip", "postorder", "postorder-text", "hbt"];

#[test]
fn an_empty_input_over_a_file_with_contents_warns_once() {
    let sandbox = Sandbox::with(b"text");
    for format in FORMATS {
        let compress = format!("huff compress --format {format}");
        sandbox.ok(&format!("rm -f out; {compress} - out < in"));
        sandbox.run(&format!("true | {compress} - out")).warns("out: replacing it, though it has contents");
        sandbox.ok(&format!("true | {compress} -f - out"));
    }
    sandbox.run("true | huff compress --flush-timeout 5 - in.huf").warns("the input is empty");
    sandbox.run("huff decompress in.huf in").warns("the output is empty");
    sandbox
        .run("seq 3 | huff compress --code-table t - a; true | huff compress --code-table t - b")
        .warns("t: ");
}

#[test]
fn an_archive_over_one_with_other_names_warns() {
    for format in ["huf", "zip"] {
        let sandbox = Sandbox::new();
        let compress = format!("huff compress --format {format} -o old.{format}");
        sandbox.ok("mkdir dir empty; for name in a b c d dir/c dir/e; do echo $name > $name; done");
        for inputs in ["c d", "c", "dir", "empty"] {
            sandbox.ok(&format!("rm -f old.*; {compress} a b"));
            sandbox.run(&format!("{compress} {inputs}")).warns("shares no name");
        }
        sandbox.ok(&format!("{compress} a b c; {compress} c d; {compress} dir; {compress} a b ./c"));
    }
}

#[test]
fn no_clobber_replaces_nothing() {
    let sandbox = Sandbox::with(b"text");
    sandbox.ok("mkdir dir; echo a > dir/a; huff dir; huff --format zip dir; seq 3 | huff compress --code-table t - bits");
    let before = sandbox.ok("cat in* dir.* t");
    for line in [
        "compress --no-clobber - in.huf < in",
        "-f --no-clobber in",
        "compress --no-clobber dir dir.huf",
        "compress --no-clobber --format zip -o dir.zip in t",
        "decompress --no-clobber in.huf t",
        "decompress --no-clobber --salvage in.huf t",
        "decompress --no-clobber dir.zip t",
        "compress --no-clobber --code-table t in new",
    ] {
        sandbox.run(&format!("huff {line}")).fails("already exists, and --no-clobber keeps it");
    }
    sandbox.run("huff decompress --no-clobber dir.huf dir").fails("dir: ");
    assert_eq!(sandbox.ok("cat in* dir.* t"), before);
    sandbox.ok("huff --no-clobber -o new in; huff --no-clobber -o /dev/null in; huff --no-clobber -f in");
}

#[test]
fn verifying_changes_no_byte() {
    let sandbox = Sandbox::with(&prose(100_000));
    for format in FORMATS {
        let huff = format!("huff --format {format} -c");
        sandbox.ok(&format!("{huff} in > plain; {huff} --verify in | cmp - plain"));
    }
    sandbox.ok(
        "seq 99 | huff compress --verify --code-table t - bits; huff decompress -c --code-table t bits | cmp - <(seq 99)
                mkdir dir; cp in dir; tar -I 'huff --verify' -cf a dir; tar -I 'huff --verify' -xf a
                huff --verify dir; huff --verify --format zip dir; huff test dir.*",
    );
}

#[test]
fn a_descriptor_shares_its_position_with_the_shell() {
    let sandbox = Sandbox::with(b"text\n");
    for name in ["/dev/stdout", "/dev/fd/1", "/dev/fd/5 5>&1"] {
        let script = format!("{{ echo a; huff decompress in.huf {name}; echo b; }} > out; cat out");
        assert_eq!(sandbox.text(&script), "a\ntext\nb\n");
    }
    let script =
        "{ huff compress in /dev/stdout; huff compress in /dev/stdout; cat in.huf; } > out; huff -d < out";
    assert_eq!(sandbox.text(script), "text\n".repeat(3));
}

#[test]
fn a_closed_stream_is_an_error_for_whatever_needs_it() {
    let sandbox = Sandbox::with(b"text");
    for line in
        ["-c in", "-dc in.huf", "decompress in.huf /dev/stdout", "list in.huf", "inspect in", "man", "-V"]
    {
        sandbox.run(&format!("huff {line} >&-")).fails(": is closed");
    }
    for name in ["-", "/dev/stdin"] {
        sandbox.run(&format!("huff compress {name} in.huf <&-")).fails(": is closed");
    }
    sandbox.ok("huff compress in out <&- >&- 2>&-; huff test out >&-; huff -c in 1<> /dev/null");
    assert_eq!(sandbox.ok("huff -dc in.huf out"), b"texttext");
}

#[test]
fn too_few_descriptors_leave_nothing_behind() {
    for line in ["compress --rm in out", "decompress --rm in.huf out", "compress --format zip in out"] {
        let mut statuses = Vec::new();
        for limit in 4..10 {
            let sandbox = Sandbox::with(b"text");
            let outcome = sandbox.run(&format!("ulimit -n {limit}; exec huff {line}"));
            statuses.push(outcome.output.status.success());
            if !outcome.output.status.success() {
                outcome.fails("Too many open files");
                assert_eq!(sandbox.names(), "in in.huf", "{line} with {limit}");
            }
        }
        assert_eq!((statuses[0], statuses[5]), (false, true), "{line}");
    }
}
