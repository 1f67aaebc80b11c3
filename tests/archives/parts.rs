//! Reading a part of an archive: `list` and `--only`.

use crate::common::{noise, prose};
use crate::in_both_formats;
use crate::sandbox::Sandbox;

#[test]
fn only_takes_patterns() {
    for options in ["", "-1", "--format zip"] {
        let sandbox = Sandbox::new();
        sandbox.ok(&format!(
            "mkdir -p dir/{{src/deep,doc}}; touch dir/{{a.rs,src/b.rs,src/deep/c.rs,doc/d.md,doc/e.md}}
             chmod 711 dir/src; huff compress {options} dir all"
        ));
        for (pattern, tree) in [
            ("*.rs", "a.rs src src/b.rs src/deep src/deep/c.rs"),
            ("./*.rs", "a.rs"),
            ("src/*.rs", "src src/b.rs"),
            ("src/**/c.*", "src src/deep src/deep/c.rs"),
            ("d?c", "doc doc/d.md doc/e.md"),
            ("doc/[a-d].md", "doc doc/d.md"),
        ] {
            sandbox.ok(&format!(
                "rm -rf out piped; huff decompress --only '{pattern}' all out
                 cat all | huff decompress --only '{pattern}' - piped"
            ));
            assert_eq!([sandbox.tree("out"), sandbox.tree("piped")], [tree; 2], "{options} {pattern}");
            if tree.contains("src") {
                assert_eq!([sandbox.mode("out/src"), sandbox.mode("piped/src")], [0o711; 2]);
            }
        }
        sandbox.run("huff decompress --only '*.py' all none").fails("has no entry \"*.py\"");
    }
}

#[test]
fn a_name_with_a_wildcard_in_it_stands_for_itself() {
    in_both_formats(|sandbox, format| {
        sandbox.ok(&format!(
            "mkdir dir; touch 'dir/[id].js' dir/i.js 'dir/[a'; huff compress --format {format} dir all
             huff decompress --only '[id].js' --only '[a' all out"
        ));
        assert_eq!(sandbox.tree("out"), "[a [id].js");
    });
}

#[test]
fn a_list_and_one_file_need_no_other_block() {
    let sandbox = Sandbox::new();
    sandbox.ok("mkdir -p dir/m");
    for name in ["dir/a", "dir/m/a", "dir/z"] {
        sandbox.write(name, noise(5 << 20));
    }
    sandbox.ok("echo wanted > dir/m/file; chmod 750 dir/m; huff compress -2 dir all");
    // Noise is stored, so this spoils each 2 MiB block but the one with the file.
    let mut packed = sandbox.read("all");
    for block in [0, 1, 2, 3, 4, 6] {
        packed[(2 * block + 1) << 20] ^= 1;
    }
    sandbox.write("all", packed);
    assert_eq!(sandbox.text("huff decompress --only m/file all out; cat out/m/file"), "wanted\n");
    assert_eq!((sandbox.mode("out/m"), sandbox.text("huff list all").lines().count()), (0o750, 8));
    sandbox.run("huff decompress --only z all spoilt").fails("is damaged");
}

#[test]
fn a_list_shows_local_times() {
    in_both_formats(|sandbox, format| {
        let script = format!(
            "mkdir dir; TZ=UTC touch -t 202402292359.30 dir/a; huff compress --format {format} dir all
             TZ=ABC-2 huff list all"
        );
        assert!(sandbox.text(&script).ends_with("  2024-03-01 01:59  a\n"));
    });
}

#[test]
fn a_directory_is_packed_against_its_earlier_archive() {
    let sandbox = Sandbox::new();
    sandbox.ok("mkdir dir");
    sandbox.write("dir/noise", noise(1 << 20));
    sandbox.write("dir/text", prose(100_000));
    sandbox.ok("huff compress dir monday; echo more >> dir/text; touch dir/a; huff compress --base monday dir tuesday");
    assert!(sandbox.metadata("tuesday").len() < 2000);
    sandbox.ok("huff decompress --base monday tuesday out; diff -r dir out; huff test --base monday tuesday
                huff decompress --base monday --only text tuesday part; cmp part/text dir/text");
    for list in ["huff list tuesday", "cat tuesday | huff list"] {
        let listing = sandbox.text(list);
        assert!(listing.contains("BLAKE3") && listing.ends_with(" text\n"), "{listing}");
    }
    sandbox.run("huff decompress tuesday none").fails("--base");
    sandbox.run("huff compress --append --base monday dir tuesday").fails("cannot have a base");
}

#[test]
fn a_plain_file_behind_an_archive_is_named_as_that() {
    let sandbox = Sandbox::new();
    sandbox.ok("mkdir dir; huff compress dir one");
    for len in [4, 512, 5000] {
        sandbox.write("plain", prose(len));
        sandbox.ok("cp one all; huff -c plain >> all");
        for command in ["list all", "test all", "decompress all out", "decompress --only a all out"] {
            sandbox.run(&format!("huff {command}")).fails("is followed by a plain file");
        }
    }
}
