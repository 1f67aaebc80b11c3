//! What people type because gzip and zstd taught them to.

use std::os::unix::fs::MetadataExt;

use crate::common::prose;
use crate::sandbox::Sandbox;

#[test]
fn without_a_command_every_name_is_an_input_and_is_kept() {
    let sandbox = Sandbox::new();
    sandbox.ok("echo a > a; echo b > b; huff -n a b");
    assert_eq!(sandbox.names(), "a a.huf b b.huf");
    assert_eq!(sandbox.text("huff -dc a.huf b.huf; huff -9c a b | huff -d"), "a\nb\na\nb\n");
    assert_eq!(sandbox.text("rm a b; huff -d a.huf b; cat a b"), "a\nb\n");
    sandbox.run("huff -d a.huf").fails("a: already exists");
    sandbox.run("rm *.huf; huff --rm missing a").fails("missing: No such file");
    assert_eq!(sandbox.names(), "a.huf b");
}

#[test]
fn what_has_the_suffix_is_not_compressed_again_unless_forced() {
    let sandbox = Sandbox::with(b"text");
    sandbox.run("mv in other; huff *").warns("in.huf: left alone");
    sandbox.ok("huff -f in.huf");
    assert_eq!(sandbox.names(), "in.huf in.huf.huf other other.huf");
}

#[test]
fn t_tests_and_l_lists() {
    let sandbox = Sandbox::with(b"text");
    assert_eq!(sandbox.ok("huff -t in.huf in.huf; huff -dt < in.huf"), b"");
    sandbox.run("huff -t in.huf in").fails("in: not in .huf format");
    assert_eq!(sandbox.text("huff -l in.huf"), sandbox.text("huff list in.huf"));
    assert_eq!(sandbox.names(), "in in.huf");
}

#[test]
fn dcf_passes_other_files_through() {
    let sandbox = Sandbox::with(b"text ");
    sandbox.ok(r"gzip -k in; : > empty; printf '\211H' > short");
    assert_eq!(
        sandbox.ok("echo piped | huff -dcf in.huf in empty in.gz - short"),
        b"text text text piped\n\x89H"
    );
    sandbox.run("huff -dc in").fails("not in .huf format");
    sandbox.run("huff decompress -cf in").fails("not in .huf format");
    sandbox.run("head -c 9 in.huf | huff -dcf").fails("truncated");
}

#[test]
fn a_command_wins_over_a_file_and_a_file_over_a_hint() {
    let sandbox = Sandbox::with(b"text");
    sandbox.ok("cp in test; cp in lsit; huff test in.huf; huff lsit");
    assert_eq!(sandbox.names(), "in in.huf lsit lsit.huf test");
    sandbox.ok("huff -- test; huff -f ./test; huff -f in test; huff -dc test.huf | cmp - in");
}

#[test]
fn a_level_above_9_is_the_highest() {
    let sandbox = Sandbox::with(&prose(20_000));
    let best = sandbox.ok("huff -9 < in");
    for level in ["-10", "-11", "-12 -T2", "-c19", "--ultra -22", "compress -11"] {
        assert!(sandbox.ok(&format!("huff {level} < in")) == best, "{level}");
    }
    assert!(sandbox.ok("huff -1 -1 -T12 < in") == sandbox.read("in.huf"));
    assert!(sandbox.text("huff inspect --text -11").contains("3 symbols"));
}

#[test]
fn a_suffix_may_be_in_capitals() {
    let sandbox = Sandbox::with(b"text");
    sandbox
        .ok("mv in.huf A.HUF; gzip < in > B.GZ; cp B.GZ C.TGZ; huff decompress --each --rm A.HUF B.GZ C.TGZ");
    assert_eq!(sandbox.text("cat A B C.tar"), "texttexttext");
}

#[test]
fn a_directory_as_out_gets_the_file_under_its_derived_name() {
    let sandbox = Sandbox::with(b"text");
    sandbox.ok(
        "mkdir packed back; huff compress ./in packed; huff decompress packed/in.huf back/; cmp in back/in",
    );
    sandbox.run("huff decompress in.huf back").fails("back/in: already exists; use -f");
    sandbox.ok("huff compress back packed; huff test packed/back.huf");
}

#[test]
fn o_names_the_output_and_makes_the_other_names_inputs() {
    let sandbox = Sandbox::with(b"text");
    sandbox.ok("huff compress -1 -o a.huf in; cmp a.huf in.huf; huff -o b.huf < in; huff decompress a.huf --output a");
    assert_eq!(
        sandbox.text("huff -d -o b b.huf; huff decompress -o - a.huf b.huf; cat a b"),
        "text".repeat(4)
    );
    sandbox.ok("mkdir all dir; cp in dir; huff dir; huff decompress -o all a.huf b.huf dir.huf");
    assert_eq!(sandbox.text("cat all/a all/b all/dir/in"), "text".repeat(3));
}

#[test]
fn r_takes_each_file_under_a_directory() {
    let sandbox = Sandbox::new();
    let files = || sandbox.text("find dir ! -type d | sort | xargs");
    sandbox.ok(
        "mkdir -p dir/sub empty; echo a > dir/a; echo b > dir/sub/b; huff -r --rm dir empty; huff -r dir",
    );
    assert_eq!(files(), "dir/a.huf dir/sub/b.huf\n");
    sandbox.ok("echo c | gzip > dir/c.gz; echo d > dir/d; huff -tr dir; huff test -r dir");
    assert_eq!(sandbox.text("huff -dcr dir; huff -lr dir | grep -c dir/"), "a\nc\nb\n3\n");
    sandbox.ok("huff decompress -r --rm dir");
    assert_eq!(files(), "dir/a dir/c dir/d dir/sub/b\n");
    sandbox.run("ln -s .. dir/loop; huff compress -r dir").warns("dir/loop: skipped");
    sandbox.run("huff -r -o out dir").misuses("without -r");
}

#[test]
fn r_goes_on_after_a_directory_that_cannot_be_read() {
    let sandbox = Sandbox::new();
    sandbox.as_user("mkdir -p dir; mkdir -m 0 dir/a; echo b > dir/b; huff -r dir").fails("dir/a: Permission");
    assert_eq!(sandbox.text("huff -dc dir/b.huf"), "b\n");
}

#[test]
fn s_sets_the_suffix_both_ways() {
    let sandbox = Sandbox::new();
    sandbox.ok("echo a > a; echo b > b; huff --rm -S .z a; huff compress --rm -S_12 b");
    assert_eq!(sandbox.names(), "a.z b_12");
    sandbox.run("huff -S .z a.z").warns("left alone");
    assert_eq!(sandbox.text("huff -d -S .z a; huff -dr --suffix=_12 .; cat a b"), "a\nb\n");
    sandbox.run("huff -S '' a").misuses("a suffix is");
}

#[test]
fn n_keeps_the_name_and_the_time_in_a_gz() {
    let sandbox = Sandbox::new();
    for (compress, restore) in [("huff -N --format gzip", "gzip -dN"), ("gzip", "huff -dN")] {
        let script = format!(
            "mkdir -p dir; echo text > a; touch -d @1000000000 a; {compress} -c a > dir/b.gz; {restore} dir/b.gz
             cmp a dir/a; rm -f dir/b.gz"
        );
        sandbox.ok(&script);
        assert_eq!(sandbox.metadata("dir/a").mtime(), 1_000_000_000);
        sandbox.ok("rm -r dir");
    }
    // A stored name cannot lead out of the directory.
    sandbox.ok(
        r"mkdir dir; { printf '\37\213\10\10\0\0\0\0\0\3../up\0'; gzip -n < a | tail -c +11; } > dir/c.gz
                 huff -dN dir/c.gz; cmp a dir/up; huff -N a; huff -dNf a.huf",
    );
    assert_eq!(sandbox.names(), "a a.huf dir");
}

#[test]
fn the_name_of_a_link_to_the_program_chooses_what_it_does() {
    let sandbox = Sandbox::with(b"text ");
    sandbox.ok("for name in zcat huffcat gunzip unhuff; do ln -s $(which huff) $name; done; gzip < in > a.gz; cp in test");
    assert_eq!(sandbox.text("./zcat test a.gz; ./huffcat < in.huf; ./unhuff -c in.huf"), "text ".repeat(4));
    sandbox.ok("./gunzip a.gz; cmp a in");
}

#[test]
fn a_range_with_a_minus_counts_from_the_end() {
    let input = prose(1_200_000);
    let sandbox = Sandbox::with(&input);
    assert!(sandbox.ok("huff decompress -c --range -64K: in.huf") == input[input.len() - (64 << 10)..]);
    assert!(
        sandbox.ok("cat in.huf in.huf | huff decompress --range=-19:4") == input[input.len() - 19..][..4]
    );
    assert!(sandbox.ok("huff decompress -c --range -1G: in.huf") == input);
}

#[test]
fn a_file_named_like_a_newer_command_is_still_compressed() {
    for command in ["cat", "grep", "recompress"] {
        let sandbox = Sandbox::with(b"text");
        sandbox.ok(&format!(
            "cp in {command}; cp in x; huff {command} x; huff {command} -19f; huff -f {command}"
        ));
        assert!(sandbox.names().ends_with("x x.huf"));
        assert_eq!(
            sandbox.text(&format!("rm {command}; huff {command} -dc; huff -dc {command}")),
            "texttext"
        );
    }
    let sandbox = Sandbox::new();
    let line = sandbox.text("touch recompress; mkdir dir; huff recompress -r dir");
    assert!(line.starts_with("0 recompressed"), "an option that is new selects the command");
}
