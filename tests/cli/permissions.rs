//! Nobody gains access through an output, and permissions that are merely odd stop nothing.

use std::os::unix::fs::MetadataExt;

use crate::sandbox::{NOBODY, Sandbox, is_root};

fn modes<const N: usize>(sandbox: &Sandbox, names: [&str; N]) -> [u32; N] {
    names.map(|name| sandbox.metadata(name).mode() & 0o7777)
}

#[test]
fn a_private_input_stays_private_however_it_comes_in() {
    let sandbox = Sandbox::new();
    let script = "umask 022; seq 9 > in; mkfifo -m 600 fifo; huff compress - open < in; chmod 600 in
                  huff compress - a < in; huff decompress - b < a; huff compress --format hbt - c < in
                  cat in > fifo & huff compress fifo d";
    sandbox.as_user(script).succeeds();
    assert_eq!(modes(&sandbox, ["open", "a", "b", "c", "d"]), [0o644, 0o600, 0o600, 0o600, 0o600]);
}

#[test]
#[ignore = "needs root"]
fn another_group_does_not_get_what_the_input_gave_to_its_own() {
    // Only root can give a user's file to a group that the user is not in.
    assert!(is_root());
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("mkdir -m 750 dir; seq 9 | tee shared barred > dir/a; chmod 640 shared; chmod 604 barred; chown -R {NOBODY}:4242 *"));
    sandbox.as_user("umask 022; huff compress -q --each dir shared barred").succeeds();
    assert_eq!(modes(&sandbox, ["dir.huf", "shared.huf", "barred.huf"]), [0o600; 3]);
    sandbox.ok("umask 022; huff compress -q dir kept.huf");
    assert_eq!((modes(&sandbox, ["kept.huf"]), sandbox.metadata("kept.huf").gid()), ([0o640], 4242));
}

#[test]
fn rm_works_into_a_directory_that_cannot_be_read() {
    let sandbox = Sandbox::new();
    sandbox.as_user("mkdir -m 333 box; echo text > in; huff compress --rm in box/in.huf").succeeds();
    assert_eq!((&*sandbox.names(), &*sandbox.text("huff -d < box/in.huf")), ("box", "text\n"));
}

#[test]
fn a_umask_without_any_rights_stops_no_file() {
    let sandbox = Sandbox::new();
    let script = "echo text > in; umask 777; huff compress --rm in; huff decompress in.huf; cat in";
    assert_eq!(sandbox.as_user(script).succeeds(), b"text\n");
}

#[test]
#[cfg(target_os = "linux")]
fn where_modes_and_owners_are_refused_a_file_is_written_and_stays_private() {
    let sandbox = Sandbox::with(b"text");
    let calls = [libc::SYS_fchmod, libc::SYS_fchown, libc::SYS_utimensat];
    sandbox
        .refusing(&calls, None, libc::EPERM, "huff compress in a; huff decompress a b; cmp b in")
        .succeeds();
    assert_eq!(modes(&sandbox, ["a", "b"]), [0o600; 2]);
}
