//! Signals, writes that fail, and readers that leave.

use std::io::{Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::Child;
use std::sync::Arc;

use rustix::process::{Pid, Signal, kill_process};

use crate::common::{BLOCK, noise};
use crate::sandbox::{Outcome, Sandbox};

const SIGNALS: [Signal; 3] = [Signal::INT, Signal::TERM, Signal::HUP];

/// Starts `huff` with the default reaction to signals, even if the tests run under `nohup` or `&`.
fn start(sandbox: &Sandbox, arguments: &str) -> Child {
    for signal in SIGNALS {
        // A child inherits that a signal is ignored, but not that it is handled.
        signal_hook::flag::register_conditional_default(signal.as_raw(), Arc::new(true.into())).unwrap();
    }
    sandbox.spawn(&format!("exec huff {arguments}"))
}

#[track_caller]
fn assert_dies_of(child: Child, signal: Signal) {
    kill_process(Pid::from_child(&child), signal).unwrap();
    let outcome = Outcome::of(child);
    assert_eq!((outcome.output.status.signal(), &*outcome.stderr), (Some(signal.as_raw()), ""));
}

#[test]
fn a_signal_while_input_stalls_leaves_nothing_behind() {
    let sandbox = Sandbox::new();
    sandbox.ok("mkdir dir");
    sandbox.write("dir/file", noise(3 * BLOCK));
    sandbox.write("old", "old");
    for (arguments, input) in [
        ("compress -f -T1 - old", "cat dir/file"),
        ("compress -f -T4 - old", "cat dir/file"),
        ("compress --format gzip - new", "cat dir/file"),
        ("compress --format hbt - new", "cat dir/file"),
        ("compress --code-table table - new", "seq 999"),
        ("decompress -T4 - old", "huff < dir/file"),
        ("decompress - old", "huff --format gzip < dir/file"),
        ("decompress - new", "huff compress -c dir"),
    ] {
        let input = sandbox.ok(input);
        for signal in SIGNALS {
            let mut child = start(&sandbox, arguments);
            child.stdin.as_mut().unwrap().write_all(&input[..input.len() - 100]).unwrap();
            sandbox.wait_for_temporary();
            assert_dies_of(child, signal);
            assert_eq!((&*sandbox.names(), &*sandbox.read("old")), ("dir old", &b"old"[..]), "{arguments}");
        }
    }
}

#[test]
fn a_signal_during_the_work_leaves_nothing_behind() {
    let sandbox = Sandbox::new();
    sandbox.ok("mkdir dir; echo text > later");
    std::fs::File::create(sandbox.path("dir/sparse")).unwrap().set_len(1 << 40).unwrap();
    for arguments in ["compress /dev/zero out", "compress dir out", "compress --each dir later"] {
        let child = start(&sandbox, arguments);
        sandbox.wait_for_temporary();
        assert_dies_of(child, Signal::TERM);
        assert_eq!(sandbox.names(), "dir later");
    }
}

#[test]
fn a_signal_while_output_stalls_is_not_missed() {
    let sandbox = Sandbox::new();
    sandbox.ok("seq 200000 > list; mkfifo fifo");
    for arguments in ["compress -c /dev/zero", "compress --code-table - list out"] {
        let mut child = start(&sandbox, arguments);
        child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        assert_dies_of(child, Signal::INT);
    }
    let child = start(&sandbox, "compress --code-table fifo list out");
    sandbox.wait_for_temporary();
    assert_dies_of(child, Signal::INT);
    assert_eq!(sandbox.names(), "fifo list");
}

#[test]
fn a_hangup_that_was_ignored_stays_ignored() {
    let sandbox = Sandbox::new();
    let mut child = sandbox.spawn("trap '' HUP; exec huff compress - out");
    sandbox.wait_for_temporary();
    kill_process(Pid::from_child(&child), Signal::HUP).unwrap();
    child.stdin.take().unwrap().write_all(b"text").unwrap();
    Outcome::of(child).succeeds();
    assert_eq!(sandbox.ok("huff -d < out"), b"text");
}

#[test]
fn a_write_that_fails_leaves_no_output_and_keeps_the_input() {
    let sandbox = Sandbox::with(&noise(4 * BLOCK));
    sandbox.ok("mkdir dir; cp in dir; huff compress dir; echo old > old");
    for arguments in ["compress -T4", "compress --format gzip", "compress --format postorder"] {
        sandbox.run(&format!("ulimit -f 1000; huff {arguments} --rm -f in old")).fails("old: File too large");
    }
    sandbox.run("ulimit -f 1000; huff decompress --rm in.huf new").fails("new: File too large");
    sandbox.run("ulimit -f 1000; huff compress dir new").fails("new: File too large");
    sandbox.run("ulimit -f 1000; huff decompress dir.huf new").fails("new/in: File too large");
    assert_eq!((&*sandbox.names(), &*sandbox.read("old")), ("dir dir.huf in in.huf old", &b"old\n"[..]));
}

#[test]
fn a_failure_of_the_very_last_byte_counts() {
    let overhead = Sandbox::with(&noise(1000)).read("in.huf").len() - 1000;
    let sandbox = Sandbox::with(&noise(1025 - overhead));
    assert_eq!(sandbox.read("in.huf").len(), 1025);
    sandbox.run("ulimit -f 1; huff compress -1 --rm in out").fails("out: File too large");
    assert_eq!(sandbox.names(), "in in.huf");
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_reported_by_every_command() {
    let sandbox = Sandbox::with(b"text");
    for arguments in
        ["compress -c in", "decompress -c in.huf", "list in.huf", "man", "completions zsh", "--help"]
    {
        sandbox
            .run(&format!("huff {arguments} > /dev/full"))
            .fails("standard output: No space left on device");
    }
}

#[test]
fn a_failure_does_not_wait_for_input_that_stalls() {
    let sandbox = Sandbox::new();
    let input = noise(BLOCK);
    let mut damaged = Sandbox::with(&input).read("in.huf");
    damaged[99] ^= 1;
    for (script, input, words) in [
        ("ulimit -f 1; huff compress -1 -T4 - out", input, "File too large"),
        ("huff decompress -T4 - out", damaged, "block 1"),
    ] {
        let mut child = sandbox.spawn(script);
        // The child may have failed before the last bytes are written.
        let _ = child.stdin.as_mut().unwrap().write_all(&input);
        Outcome::of(child).fails(words);
        assert_eq!(sandbox.names(), "");
    }
}

#[test]
fn a_reader_that_leaves_ends_the_run_in_silence() {
    let sandbox = Sandbox::with(&noise(8 * BLOCK));
    sandbox.ok("seq 200000 > list");
    for arguments in [
        "compress -c in",
        "compress -c --format gzip in",
        "compress -c --format hbt in",
        "compress --code-table - list out",
        "decompress --each -c in.huf in.huf",
    ] {
        let status =
            sandbox.text(&format!("huff {arguments} | head -c1 > /dev/null || echo ${{PIPESTATUS[0]}}"));
        assert_eq!(status.trim(), (128 + Signal::PIPE.as_raw()).to_string(), "{arguments}");
    }
    assert_eq!(sandbox.names(), "in in.huf list");
}

#[test]
#[cfg(target_os = "linux")]
fn a_write_that_fails_only_when_the_file_is_closed_counts() {
    let sandbox = Sandbox::with(b"text");
    sandbox.write("old", "old");
    // With all below 40 taken, the input gets that descriptor and the output the next.
    let run = |arguments: &str| {
        let script = format!("for n in {{3..39}}; do eval \"exec $n< in\"; done; exec huff {arguments}");
        sandbox.refusing(&[libc::SYS_close], Some(41), libc::EDQUOT, &script)
    };
    for arguments in
        ["compress -f --rm in old", "compress -f --format gzip in old", "decompress -f in.huf old"]
    {
        run(&format!("{arguments} -T1")).fails("old: Disk quota exceeded");
    }
    run("decompress -T1 -c in.huf").fails("standard output: Disk quota exceeded");
    assert_eq!((&*sandbox.names(), &*sandbox.read("old")), ("in in.huf old", &b"old"[..]));
}
