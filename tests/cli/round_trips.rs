//! What goes in comes out: by name, by pipe, on every kernel, and in parts.

use crate::common::{self, BLOCK, noise, prose, skewed};
use crate::sandbox::Sandbox;

/// The kernels that this CPU can run.
fn kernels(sandbox: &Sandbox) -> Vec<&'static str> {
    let runs = |kernel: &&str| {
        let outcome = sandbox.run(&format!("HUFF_KERNEL={kernel} huff"));
        let runs = outcome.output.status.success();
        if !runs {
            outcome.fails("which this CPU cannot run");
        }
        runs
    };
    ["portable", "avx2", "avx512", "neon", "abacus"].into_iter().filter(runs).collect()
}

#[test]
fn awkward_inputs_and_lengths_come_back_from_every_kernel() {
    let sandbox = Sandbox::new();
    let kernels = kernels(&sandbox);
    assert!(kernels.contains(&"portable") && !kernels.contains(&"abacus"));
    let letters = skewed(2 * BLOCK);
    let lengths = common::awkward_lengths().into_iter().map(|len| (len.to_string(), letters[..len].to_vec()));
    let awkward = common::awkward_inputs().into_iter().map(|(name, input)| (name.to_owned(), input));
    sandbox.ok("mkdir originals");
    lengths.chain(awkward).for_each(|(name, input)| sandbox.write(format!("originals/{name}"), input));
    for kernel in kernels {
        sandbox.ok(&format!(
            "export HUFF_KERNEL={kernel}
             huff compress -1 --each -c originals/* > {kernel}.huf
             cmp {kernel}.huf portable.huf
             huff decompress -c {kernel}.huf | cmp - <(cat originals/*)"
        ));
    }
}

#[test]
fn every_level_and_model_comes_back_from_every_kernel() {
    let sandbox = Sandbox::with(&[prose(60_000), skewed(30_000), noise(5000)].concat());
    for kernel in kernels(&sandbox) {
        sandbox.ok(&format!(
            "export HUFF_KERNEL={kernel}
             for option in -{{1..9}} --fast --best --model={{auto,bytes,planes,matches,words}}; do
                 huff compress $option in out
                 huff decompress out - | cmp - in
             done"
        ));
    }
}

#[test]
fn the_last_level_counts_and_threads_do_not() {
    let sandbox = Sandbox::with(&prose(3 * BLOCK));
    sandbox.ok("for threads in 0 1 2 9 100000; do cat in | huff -1 -T $threads | cmp - in.huf; done");
    sandbox.ok("huff -9 -1 < in | cmp - in.huf");
    assert!(sandbox.ok("huff < in") == sandbox.ok("huff -3 < in"));
    assert!(sandbox.ok("huff --model bytes < in") == sandbox.ok("huff -1 --model bytes < in"));
    assert!(sandbox.ok("huff -1 -3 < in").len() < sandbox.read("in.huf").len());
}

#[test]
fn names_are_derived_and_the_input_is_kept() {
    let sandbox = Sandbox::new();
    sandbox.write("a.txt", "text");
    assert_eq!(sandbox.ok("huff compress a.txt; mv a.txt b.txt; huff decompress -k a.txt.huf"), b"");
    assert_eq!((&*sandbox.names(), &*sandbox.read("a.txt")), ("a.txt a.txt.huf b.txt", &b"text"[..]));
    sandbox.run("cp a.txt.huf c; huff decompress c").fails("c: does not end in .huf");
}

#[test]
fn standard_streams_have_several_spellings() {
    let sandbox = Sandbox::with(&prose(2 * BLOCK + 1));
    for (command, from, to) in [("compress -1", "in", "in.huf"), ("decompress", "in.huf", "in")] {
        sandbox.ok(&format!(
            "cat {from} | huff {command} | cmp - {to}
             cat {from} | huff {command} - - | cmp - {to}
             cat {from} | huff {command} - out; cmp out {to}; rm out
             huff {command} -c {from} | cmp - {to}
             huff {command} {from} - | cmp - {to}"
        ));
    }
    assert_eq!(sandbox.names(), "in in.huf");
}

#[test]
fn the_bare_filter_serves_tar() {
    let sandbox = Sandbox::with(&prose(9000));
    sandbox.ok("huff -c9 -T2 < in | huff -dcq - | cmp - in");
    for filter in ["huff", "huff -6 --model words", "huff --format gzip"] {
        sandbox.ok(&format!(
            "tar --use-compress-program '{filter}' -cf packed in
             mkdir copy; tar --use-compress-program '{filter}' -xf packed -C copy
             cmp copy/in in; rm -r copy"
        ));
    }
}

#[test]
fn joined_frames_are_restored_in_order() {
    let sandbox = Sandbox::new();
    assert_eq!(
        sandbox.ok("{ printf one | huff; huff < /dev/null; printf two | huff -9; } | huff -d"),
        b"onetwo"
    );
}

#[test]
fn sizes_beyond_32_bits_are_counted_in_bounded_memory() {
    let sandbox = Sandbox::new();
    sandbox.write("zeros", huff::compress(&vec![0; 8 << 20]).unwrap().repeat(513));
    // Where the limit is not enforced, as on macOS, the sizes are still checked.
    let limited = "ulimit -d 100000 2> /dev/null || true";
    sandbox.run(&format!("{limited}; huff test -v -T2 zeros")).warns("4303355904 bytes");
    assert_eq!(sandbox.ok("huff decompress --range 4303355900:9 zeros -"), [0; 4]);
}

#[test]
fn a_range_is_cut_from_files_pipes_and_joined_frames() {
    let input = prose(3 * BLOCK);
    let sandbox = Sandbox::with(&input);
    let (joined, end) = (input.repeat(2), 6 * BLOCK);
    sandbox.ok("cat in.huf <(huff < /dev/null) in.huf > joined");
    for (start, len) in
        [(0, 0), (0, 1), (BLOCK - 1, 2), (BLOCK, BLOCK), (3 * BLOCK - 9, 99), (end - 5, 99), (end + 1, 1)]
    {
        let expected = &joined[start.min(end)..(start + len).min(end)];
        assert!(sandbox.ok(&format!("huff decompress --range {start}:{len} joined -")) == expected);
        assert!(
            sandbox.ok(&format!("huff decompress --range {start}:{len} < <(cat joined 2>&-)")) == expected
        );
    }
    assert!(sandbox.ok("huff decompress -c --range 1M: in.huf") == input[1 << 20..]);
}

#[test]
fn a_range_decodes_only_its_own_blocks() {
    let input = skewed(3 * BLOCK);
    let sandbox = Sandbox::with(&input);
    let mut packed = sandbox.read("in.huf");
    for place in [1000, packed.len() - 1000] {
        packed[place] ^= 1;
    }
    sandbox.write("in.huf", packed);
    assert!(sandbox.ok("huff decompress -c --range 512K:512K in.huf") == input[BLOCK..2 * BLOCK]);
    sandbox.run("huff decompress -c --range 0:1 in.huf").fails("block 1");
}
