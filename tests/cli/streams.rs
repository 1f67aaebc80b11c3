//! Input that trickles in, and repeats that lie far apart.

use std::io::{Read, Write};

use rustix::process::{Pid, Signal, kill_process};

use crate::common::{BLOCK, noise};
use crate::sandbox::{Outcome, Sandbox, wait_for};

#[test]
fn with_a_timeout_each_line_passes_through_both_ends_of_a_pipe() {
    let sandbox = Sandbox::new();
    for options in ["", "-1", "-9 -T4", "--long"] {
        // Without a limit, a line that is held back would hang the test.
        let mut child = sandbox.spawn(&format!("timeout 100 huff {options} --flush-timeout 10 | huff -d"));
        for line in [b"first\n", b"next!\n"] {
            let mut passed = [0; 6];
            child.stdin.as_mut().unwrap().write_all(line).unwrap();
            child.stdout.as_mut().unwrap().read_exact(&mut passed).unwrap();
            assert_eq!(&passed, line);
        }
        drop(child.stdin.take());
        Outcome::of(child).succeeds();
    }
}

#[test]
fn with_a_timeout_a_named_output_survives_a_kill() {
    let sandbox = Sandbox::new();
    let mut child = sandbox.spawn("exec huff compress --flush-timeout 10 - log.huf");
    child.stdin.as_mut().unwrap().write_all(b"line\n").unwrap();
    wait_for(|| (sandbox.run("huff -dc log.huf").output.stdout == b"line\n").then_some(()));
    kill_process(Pid::from_child(&child), Signal::KILL).unwrap();
    Outcome::of(child);
    assert_eq!(sandbox.run("huff -dc log.huf").fails("--salvage"), b"line\n");
    assert_eq!(sandbox.names(), "log.huf");
}

#[test]
fn long_finds_a_repeat_in_another_block() {
    let input = noise(2 * BLOCK).repeat(2);
    let sandbox = Sandbox::with(&input);
    sandbox.ok("huff compress -1 --long in far.huf; cat in | huff -1 --long=27 -T3 | cmp - far.huf");
    assert!(sandbox.read("far.huf").len() < input.len() * 51 / 100);
    assert!(sandbox.ok("huff -dc far.huf") == input);
    assert!(sandbox.ok("huff decompress -c --range 1600K:9 far.huf") == input[1600 << 10..][..9]);
}

#[test]
fn a_larger_window_has_to_be_allowed() {
    let sandbox = Sandbox::new();
    sandbox.write("in", noise(9 * BLOCK));
    sandbox.ok("mkdir dir; mv in dir; huff -1 --long=200M dir");
    for command in ["decompress -c", "-dc", "test", "-t", "list"] {
        assert_eq!(sandbox.run(&format!("huff {command} dir.huf")).fails("allow it with --long=256M"), b"");
        sandbox.ok(&format!("huff {command} --long=256M dir.huf > /dev/null"));
    }
}
