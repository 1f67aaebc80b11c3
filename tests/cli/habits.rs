//! What people type because gzip and zstd taught them to.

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
