//! Special files, odd names, modes and times.

use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::time::{Duration, SystemTime};

use crate::common::{BLOCK, prose};
use crate::sandbox::{Outcome, Sandbox};

#[test]
fn the_input_may_be_any_stream() {
    let sandbox = Sandbox::with(&prose(BLOCK + 1));
    sandbox.ok("mkfifo fifo");
    for (command, from, to) in [("compress -1", "in", "in.huf"), ("decompress", "in.huf", "in")] {
        sandbox.ok(&format!(
            "cat {from} > fifo & huff {command} fifo a; wait
             huff {command} <(cat {from}) b
             cat {from} | huff {command} /dev/stdin c
             for out in a b c; do cmp $out {to}; rm $out; done"
        ));
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_file_that_claims_to_be_empty_is_read_all_the_same() {
    let sandbox = Sandbox::new();
    for format in ["huf", "gzip", "hbt"] {
        let script = format!("huff compress --format {format} -c /proc/version | huff -d --format {format}");
        assert_eq!(sandbox.ok(&script), std::fs::read("/proc/version").unwrap());
        // This one gives its bytes only to the first read, however little that asks for.
        let setting = "/proc/sys/fs/file-max";
        sandbox.ok(&format!(
            "huff --format {format} -c {setting} | huff -d --format {format} | cmp - <(cat {setting})"
        ));
    }
}

#[test]
fn a_fifo_is_written_in_place() {
    let sandbox = Sandbox::with(&prose(BLOCK + 1));
    sandbox.ok("mkfifo -m 622 fifo; cmp fifo in.huf & huff compress -1 in fifo; wait $!");
    sandbox.run("cat fifo & head -c 99 in.huf | huff decompress -f - fifo").fails("truncated");
    let fifo = sandbox.metadata("fifo");
    assert!(fifo.file_type().is_fifo() && fifo.mode() & 0o777 == 0o622);
}

#[test]
fn an_open_descriptor_is_written_in_place() {
    let sandbox = Sandbox::with(b"text");
    sandbox.ok("printf old- > log; huff decompress in.huf /dev/fd/3 3>> log");
    assert_eq!(sandbox.read("log"), b"old-text");
    assert_eq!(sandbox.ok("huff decompress in.huf /dev/fd/1"), b"text");
}

#[test]
fn a_link_stays_and_its_target_is_replaced() {
    let sandbox = Sandbox::with(b"text");
    sandbox.ok(
        "mkdir dir; echo old > dir/file; ln -s file dir/link; ln -s dir/link link; ln -s dir/new dangling",
    );
    sandbox
        .ok("huff decompress in.huf link; cmp dir/file in; huff decompress in.huf dangling; cmp dir/new in");
    assert!(["link", "dir/link", "dangling"].iter().all(|name| sandbox.metadata(name).is_symlink()));
}

#[test]
fn any_name_works() {
    let sandbox = Sandbox::with(b"text");
    let longest = "n".repeat(255);
    sandbox.ok(&format!("huff compress in {longest}; huff decompress {longest} - | cmp - in"));
    sandbox.run(&format!("huff compress {longest}")).fails("File name too long");
    // macOS has no names that are not UTF-8.
    let not_utf8 = if cfg!(target_os = "linux") { r"$'\xff\xfe'" } else { "é" };
    for name in ["-f", "'a b'", r"$'a\nb'", ".hidden", "compress", not_utf8] {
        sandbox.ok(&format!(
            "cp in ./{name}; huff compress --rm -- {name}; huff decompress -- {name}.huf; cmp in ./{name}"
        ));
    }
}

#[test]
fn names_cannot_drive_the_terminal() {
    let sandbox = Sandbox::new();
    sandbox
        .run(r"huff compress $'a\n\e[2J\xff\xc2\x9b\xc3\xa9'")
        .fails(r"huff: a\n\u{1b}[2J\xff\u{9b}é: No such file");
    let wrong = sandbox.run(r"huff compress --model $'a\r\n\a\e[2J'");
    assert!(!wrong.stderr.trim_end().contains(char::is_control));
    wrong.misuses("--model");
}

#[test]
fn mode_and_time_are_inherited() {
    let sandbox = Sandbox::with(b"text");
    let time = SystemTime::UNIX_EPOCH + Duration::new(1_000_000_000, 123_456_789);
    std::fs::File::open(sandbox.path("in")).unwrap().set_modified(time).unwrap();
    let time = sandbox.metadata("in").modified().unwrap();
    for (mode, inherited) in [(0o400, 0o400), (0o666, 0o666), (0o4751, 0o751)] {
        sandbox.ok(&format!("umask 077; chmod {mode:o} in; huff compress in out; huff decompress out back"));
        for file in ["out", "back"].map(|name| sandbox.metadata(name)) {
            assert_eq!((file.mode() & 0o7777, file.modified().unwrap()), (inherited, time));
        }
    }
}

#[test]
fn from_a_pipe_the_umask_decides() {
    let sandbox = Sandbox::new();
    sandbox.ok("umask 027; echo text | huff compress - a; huff compress <(echo text) b");
    assert_eq!(["a", "b"].map(|name| sandbox.metadata(name).mode() & 0o777), [0o640; 2]);
}

#[test]
fn a_private_file_is_private_on_the_way() {
    let sandbox = Sandbox::new();
    // The codewords are held up in their temporary file until the table's FIFO has a reader.
    sandbox.ok("seq 9 > in; chmod 600 in; mkfifo table");
    let child = sandbox.spawn("umask 0; huff compress --code-table table in out");
    assert_eq!(sandbox.metadata(&sandbox.wait_for_temporary()).mode() & 0o777, 0o600);
    sandbox.ok("cat table");
    Outcome::of(child).succeeds();
}
