//! Input that is damaged, cut short, foreign or hostile.

use crate::common::{self, BLOCK, skewed};
use crate::sandbox::Sandbox;

#[test]
fn every_proper_prefix_is_truncated() {
    let sandbox = Sandbox::with(&skewed(60));
    let packed = sandbox.read("in.huf");
    for len in 0..packed.len() {
        sandbox.write("cut", &packed[..len]);
        sandbox
            .run("huff decompress cut out")
            .fails(&format!("cut: truncated: the input ends after {len} bytes"));
    }
    for command in ["test", "list", "decompress --range 1M:1"] {
        sandbox.run(&format!("head -c 30 in.huf | huff {command}")).fails("standard input: truncated");
    }
    assert_eq!(sandbox.names(), "cut in in.huf");
}

#[test]
fn a_flipped_bit_names_its_block_and_no_wrong_byte_gets_out() {
    let input = skewed(3 * BLOCK);
    let sandbox = Sandbox::with(&input);
    for block in 0..3 {
        let mut packed = sandbox.read("in.huf");
        let middle = packed.len() * (2 * block + 1) / 6;
        packed[middle] ^= 0x10;
        sandbox.write("bad", packed);
        let words = format!("bad: block {} at offset", block + 1);
        assert!(sandbox.run("huff decompress -T3 -c bad").fails(&words) == input[..block * BLOCK]);
        sandbox.run("huff decompress bad out").fails(&words);
        sandbox.run("huff test in.huf bad in.huf").fails(&words);
    }
    assert_eq!(sandbox.names(), "bad in in.huf");
}

#[test]
fn only_zeros_may_follow_the_last_frame() {
    let sandbox = Sandbox::with(b"text");
    let len = sandbox.read("in.huf").len();
    assert_eq!(sandbox.ok("{ cat in.huf; head -c 10240 /dev/zero; } | huff -d"), b"text");
    for (tail, offset) in [("junk", len), (r"\0\0\0junk", len + 3)] {
        sandbox.ok(&format!("{{ cat in.huf; printf '{tail}'; }} > bad"));
        sandbox.run("huff decompress bad out").fails(&format!("trailing garbage at offset {offset}"));
    }
}

#[test]
fn foreign_input_is_named() {
    let sandbox = Sandbox::new();
    for (start, words) in [
        (&b"\xFD7zXZ\0"[..], "xz stream 1 at offset 0 is damaged"),
        (b"\x28\xB5\x2F\xFD", "zstd frame 1 at offset 0 is damaged"),
        (b"\x04\x22\x4D\x18", "but lz4"),
        (b"\x1F\x9D\x90", "but compress (.Z)"),
        (b"7z\xBC\xAF\x27\x1C", "but 7z"),
        (b"plain", "file: not in .huf format\n"),
    ] {
        sandbox.write("file", [start, b" and the rest"].concat());
        for command in ["decompress file out", "test file", "list file"] {
            sandbox.run(&format!("huff {command}")).fails(words);
        }
    }
    assert_eq!(sandbox.names(), "file");
}

#[test]
fn millions_of_tiny_sections_and_many_tiny_frames_are_read() {
    let sandbox = Sandbox::new();
    let (sections, original) = common::tiny_sections(3_000_000);
    sandbox.write("sections", sections);
    assert!(sandbox.ok("huff -d < sections") == original);
    sandbox.write("frames", huff::compress(b"x").unwrap().repeat(100_000));
    assert!(sandbox.ok("huff -d < frames") == [b'x'; 100_000]);
}

#[test]
fn sizes_that_lie_get_no_memory() {
    let sandbox = Sandbox::new();
    for (len, body_len, words) in
        [(1 << 60, 1, "its size"), (9, 1 << 40, "its coded size"), (8 << 20, 8 << 20, "truncated")]
    {
        sandbox.write("liar", [common::block_start(len, body_len), vec![0; 99]].concat());
        sandbox.run("ulimit -d 100000 2> /dev/null || true; huff test -T2 liar").fails(words);
    }
}
