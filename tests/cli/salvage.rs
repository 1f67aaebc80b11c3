//! `decompress --salvage`, and the errors that point to it.

use crate::common::{BLOCK, noise, skewed};
use crate::sandbox::Sandbox;

/// A sandbox in which `bad.huf` is `in.huf` with 4 KiB of zeros from `place(its length)` on.
fn damaged(input: &[u8], place: fn(usize) -> usize) -> Sandbox {
    let sandbox = Sandbox::with(input);
    let mut packed = sandbox.read("in.huf");
    let start = place(packed.len());
    packed[start..start + 4096].fill(0);
    sandbox.write("bad.huf", packed);
    sandbox
}

#[test]
fn a_lost_block_becomes_zeros_and_is_named() {
    let mut input = skewed(3 * BLOCK);
    let sandbox = damaged(&input, |len| len / 2);
    input[BLOCK..2 * BLOCK].fill(0);
    for command in ["decompress", "test", "inspect"] {
        sandbox.run(&format!("huff {command} bad.huf")).fails("--salvage");
    }
    let words = format!("bad.huf: lost bytes {BLOCK} to {} ({BLOCK} bytes)", 2 * BLOCK - 1);
    sandbox.run("huff decompress -q --salvage --rm bad.huf").fails(&words);
    assert!(sandbox.read("bad") == input);
    assert!(sandbox.run("cat bad.huf | huff -d --salvage").fails("lost bytes") == input);
    assert_eq!(sandbox.names(), "bad bad.huf in in.huf");
}

#[test]
fn a_file_without_its_start_is_still_salvaged() {
    let mut input = skewed(3 * BLOCK);
    let sandbox = damaged(&input, |_| 0);
    input[..BLOCK].fill(0);
    sandbox.run("huff decompress bad.huf").fails("--salvage");
    assert!(sandbox.run("huff decompress -c --salvage bad.huf").fails("lost bytes 0 to") == input);
}

#[test]
fn a_lost_tail_is_a_loss_and_a_sound_file_has_none() {
    let input = skewed(2 * BLOCK);
    let sandbox = Sandbox::with(&input);
    assert!(sandbox.ok("huff decompress -c --salvage in.huf") == input);
    let cut = sandbox.run("head -c -999 in.huf | huff decompress --salvage");
    assert!(cut.output.status.code() == Some(1) && cut.stderr.contains(&BLOCK.to_string()), "{}", cut.stderr);
    let (sound, rest) = cut.output.stdout.split_at(BLOCK);
    assert!(sound == &input[..BLOCK] && rest.iter().all(|&byte| byte == 0));
}

#[test]
fn what_cannot_be_salvaged_is_refused() {
    let sandbox = Sandbox::with(&noise(9000));
    sandbox.run("huff decompress --salvage in out").fails("in: not in .huf format");
    sandbox.run("gzip < in | huff decompress --salvage - out").fails("and this is gzip");
    assert_eq!(sandbox.names(), "in in.huf");
}

#[test]
fn the_whole_entries_of_a_directory_are_restored_and_the_others_named() {
    for format in ["huf", "zip"] {
        let sandbox = Sandbox::new();
        sandbox.ok("mkdir dir; echo a > dir/a; echo c > dir/c");
        sandbox.write("dir/b", noise(3 * BLOCK));
        let mut packed = sandbox.ok(&format!("huff compress -1 -c --format {format} dir"));
        packed[3 * BLOCK / 2] ^= 1;
        sandbox.write("bad", packed);
        sandbox.run("huff decompress bad copy").fails("--salvage");
        let outcome = sandbox.run("huff decompress --salvage bad copy");
        assert!(
            outcome.output.status.code() == Some(1) && outcome.stderr.contains("b: "),
            "{}",
            outcome.stderr
        );
        assert_eq!(sandbox.text("cat copy/*"), "a\nc\n");
    }
}
