//! `--salvage` on archives of many files. Every way to lose a part is tried beside the code.

use crate::common::noise;
use crate::sandbox::Sandbox;

const FILES: usize = 40;

/// A sandbox with a directory of 4 MB, the same as `all`, and in the middle of it a tar file.
fn packed(options: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.ok("mkdir dir inner");
    for (number, contents) in noise(FILES * 100_000).chunks(100_000).enumerate() {
        sandbox.write(format!("{}/{number:02}", if number % 4 == 0 { "inner" } else { "dir" }), contents);
    }
    sandbox.ok(&format!("huff compress -c inner | huff -d > dir/20.tar; huff compress {options} dir all"));
    sandbox
}

/// Salvages `damaged`, checks all that comes back, and returns how many files did, and what was said.
fn salvage(sandbox: &Sandbox, damaged: &[u8]) -> (usize, String) {
    sandbox.write("damaged", damaged);
    let outcome = sandbox.run("rm -rf out; huff decompress --salvage damaged out");
    assert_eq!(outcome.output.status.code(), Some(1), "{}", outcome.stderr);
    let restored = sandbox.tree("out");
    for name in restored.split_whitespace() {
        assert!(sandbox.read(&format!("out/{name}")) == sandbox.read(&format!("dir/{name}")), "{name}");
    }
    (restored.split_whitespace().count(), outcome.stderr)
}

#[test]
fn damage_anywhere_costs_only_the_entries_of_its_block() {
    let sandbox = packed("-1");
    let whole = sandbox.read("all");
    for at in (0..whole.len() - 4096).step_by(whole.len() / 7) {
        let mut damaged = whole.clone();
        damaged[at..at + 4096].fill(0);
        let (restored, said) = salvage(&sandbox, &damaged);
        // Two blocks at most, which hold parts of twelve files.
        assert!((31 - 12..31).contains(&restored) && said.contains("lost"), "at {at}: {restored}, {said}");
    }
}

#[test]
fn a_lost_tail_leaves_what_came_before_and_names_the_file_that_it_cuts() {
    let sandbox = packed("-1");
    let whole = sandbox.read("all");
    let (restored, said) = salvage(&sandbox, &whole[..whole.len() * 3 / 5]);
    assert!(restored == 15 && said.contains("out/20.tar: not restored"), "{restored}, {said}");
}

#[test]
fn a_zip_loses_only_the_file_that_is_damaged() {
    let sandbox = packed("--format zip");
    let mut damaged = sandbox.read("all");
    damaged[150_000] ^= 1;
    let (restored, said) = salvage(&sandbox, &damaged);
    assert!(restored == 30 && said.contains("out/02: not restored"), "{restored}, {said}");
}

#[test]
fn a_sound_archive_is_restored_in_silence() {
    for options in ["", "--format zip"] {
        packed(options).ok("huff decompress --salvage all out; diff -r out dir");
    }
}
