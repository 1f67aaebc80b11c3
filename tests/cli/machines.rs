//! Containers, sockets, sparse files and limits on memory.

use std::io::{Read, Write};
use std::os::fd::OwnedFd;
use std::os::unix::fs::MetadataExt;
use std::os::unix::net::UnixStream;

use crate::common::noise;
#[cfg(target_os = "linux")]
use crate::common::{BLOCK, prose};
use crate::sandbox::{Outcome, Sandbox};

#[test]
fn a_socket_is_reached_by_the_name_of_its_descriptor() {
    let sandbox = Sandbox::with(b"text");
    for script in
        ["huff decompress /dev/stdin /dev/stdout", "huff decompress /dev/fd/5 /dev/fd/6 5<&0 6>&1 >&2"]
    {
        let (mut ours, theirs) = UnixStream::pair().unwrap();
        let theirs = OwnedFd::from(theirs);
        let child = sandbox.shell(script).stdin(theirs.try_clone().unwrap()).stdout(theirs).spawn().unwrap();
        ours.write_all(&sandbox.read("in.huf"))
            .and_then(|()| ours.shutdown(std::net::Shutdown::Write))
            .unwrap();
        Outcome::of(child).succeeds();
        let mut restored = Vec::new();
        ours.read_to_end(&mut restored).unwrap();
        assert_eq!(restored, b"text");
    }
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "needs a system that gives namespaces of processes"]
fn as_process_1_a_signal_ends_the_run_with_its_usual_status() {
    const CONTAINER: &str = "unshare --user --map-root-user --pid --fork";
    let sandbox = Sandbox::with(&noise(8 * BLOCK));
    let script = format!("{CONTAINER} huff -d < in.huf | head -c1 > /dev/null || echo ${{PIPESTATUS[0]}}");
    assert_eq!(sandbox.text(&script), "141\n");
    for arguments in ["compress - out", "compress"] {
        // The shell leaves its number in the outer namespace behind, and then becomes `huff`.
        let inner =
            format!("read -r pid _ < /proc/self/stat; echo $pid > pid; exec huff {arguments} > /dev/null");
        let mut child = sandbox.spawn(&format!("exec {CONTAINER} bash -c '{inner}'"));
        child.stdin.as_mut().unwrap().write_all(&noise(4 * BLOCK)).unwrap();
        sandbox.ok("kill -TERM $(cat pid); rm pid");
        let outcome = Outcome::of(child);
        assert_eq!((outcome.output.status.code(), &*outcome.stderr), (Some(143), ""));
        assert_eq!(sandbox.names(), "in in.huf");
    }
}

#[test]
fn a_sparse_file_comes_back_sparse() {
    let sandbox = Sandbox::new();
    sandbox.write("in", "start");
    std::fs::File::options().write(true).open(sandbox.path("in")).unwrap().set_len(20 << 20).unwrap();
    sandbox.ok("huff -1 in; huff -1 --format gzip in; huff decompress in.huf a; huff decompress in.gz b; huff -dc in.huf > c");
    let allocated = |name| sandbox.metadata(name).blocks() * 512;
    for name in ["a", "b", "c"] {
        assert!(
            sandbox.read(name) == sandbox.read("in") && allocated(name) <= allocated("in") + (1 << 20),
            "{name}"
        );
    }
}

#[test]
fn zeros_are_written_where_a_hole_would_keep_old_bytes_or_misplace_new_ones() {
    let sandbox = Sandbox::with(&[0; 20_000]);
    sandbox.write("old", noise(20_000));
    sandbox.ok("huff -dc in.huf 1<> old; cmp old in
                { huff -dc in.huf in.huf; echo end; } > joined; cat in in <(echo end) | cmp - joined
                huff -dc in.huf >> appended; cmp appended in");
}

#[test]
#[cfg(target_os = "linux")]
fn too_little_memory_is_one_line_and_leaves_nothing() {
    let sandbox = Sandbox::new();
    sandbox.write("in", prose(8 * BLOCK));
    sandbox.run("ulimit -d 6000; huff compress -9 in").fails("out of memory");
    sandbox.ok("mkdir dir; cp in dir; huff compress -2 dir; rm -r dir");
    sandbox.run("ulimit -d 3000; huff decompress dir.huf").fails("out of memory");
    assert_eq!(sandbox.names(), "dir.huf in");
}

#[test]
#[cfg(target_os = "linux")]
fn a_limit_on_memory_means_fewer_threads() {
    let sandbox = Sandbox::new();
    sandbox.write("in", prose(BLOCK).repeat(64));
    for limit in ["-v 100000", "-d 60000"] {
        sandbox.ok(&format!(
            "ulimit {limit}; huff compress -2 -T8 in out; huff decompress -T8 -c out | cmp - in"
        ));
    }
}
