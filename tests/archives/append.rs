//! `--append`: nothing that an archive has is lost, whatever happens meanwhile.

use crate::common::{noise, prose};
use crate::in_both_formats;
use crate::sandbox::Sandbox;

const TREE: &str = "mkdir -p dir/sub; echo old > dir/a; echo kept > dir/sub/b; echo new > a; echo more > c";

#[test]
fn new_names_are_added_and_namesakes_are_superseded() {
    for first in ["", "-1", "--format zip"] {
        let sandbox = Sandbox::new();
        sandbox.ok(&format!("{TREE}; huff compress {first} dir all; cp all before"));
        sandbox.ok("huff compress --append a all; huff compress --append -o all c; huff test all");
        sandbox.ok("huff decompress all out; cat all | huff decompress - piped; diff -r out piped");
        sandbox
            .ok("huff decompress --only a all part; huff decompress --salvage all saved; diff -r out saved");
        assert_eq!(sandbox.tree("out"), "a c sub sub/b");
        assert_eq!(sandbox.text("cat out/a out/c out/sub/b part/*"), "new\nmore\nkept\nnew\n");
        for list in ["huff list all", "cat all | huff list"] {
            assert_eq!(sandbox.text(&format!("{list} | grep -c ' a$'")), "1\n", "{first}");
        }
        assert!(first.contains("zip") || sandbox.read("all").starts_with(&sandbox.read("before")));
    }
}

#[test]
fn tar_gets_one_stream_with_all_that_was_appended() {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("{TREE}; huff compress dir all; cp all one; huff compress --append -o all a c"));
    let stream = sandbox.ok("huff decompress all - | tee all.tar");
    assert_eq!(stream.len() % 10_240, 0);
    assert_eq!(
        sandbox.text("mkdir out; tar -xf all.tar -C out; cat out/a out/c out/sub/b"),
        "new\nmore\nkept\n"
    );
    // Archives that are merely put behind each other stand for their contents, as any frames do.
    assert_eq!(sandbox.ok("cat one one | huff -d"), sandbox.ok("huff -d < one").repeat(2));
}

#[test]
fn an_archive_that_is_not_there_is_made() {
    in_both_formats(|sandbox, format| {
        sandbox.ok(&format!(
            "umask 022; {TREE}; huff compress --append a all.{format}; huff decompress all.{format}"
        ));
        assert_eq!((&*sandbox.tree("all"), sandbox.mode(&format!("all.{format}"))), ("a", 0o644));
        assert!(
            sandbox
                .text(&format!("huff list --json all.{format}"))
                .contains(&format!(r#""format":"{format}""#))
        );
        sandbox.run("huff compress --append missing other").fails("missing: No such file");
        assert_eq!(sandbox.names(), format!("a all all.{format} c dir"));
    });
}

#[test]
fn what_would_spoil_the_archive_is_refused() {
    in_both_formats(|sandbox, format| {
        sandbox.ok(&format!("{TREE}; huff compress --format {format} dir all; cp all before; huff c"));
        sandbox.run("touch sub; huff compress --append sub all").fails("\"sub\" would replace a directory");
        sandbox
            .run("rm a; mkdir a; touch a/x; huff compress --append a/x all")
            .fails("lies behind a link or a file");
        sandbox.run("huff compress --append all all").fails("the same file");
        sandbox.run("huff compress --append c c.huf").fails("c.huf: is not an archive of a directory");
        sandbox.run("huff compress --append --rm c all").misuses("--rm");
        sandbox.run("huff compress --append -c dir").misuses("cannot add to a stream");
        sandbox.run("huff compress --append - all < c").misuses("has no name");
        let other = if format == "huf" { "zip" } else { "huf" };
        sandbox.run(&format!("huff compress --append --format {other} c all")).fails("takes no other format");
        assert!(sandbox.read("all") == sandbox.read("before"));
        // A directory with an entry of its own may take a file's place.
        sandbox.ok("huff compress --append -o all a c; huff decompress all out");
        assert_eq!(sandbox.tree("out"), "a a/x c sub sub/b");
    });
}

#[test]
fn a_run_that_dies_at_any_byte_leaves_the_old_entries() {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("{TREE}; huff compress dir all; cp all before; huff compress --append a all"));
    let (old_len, mut unfinished) = (sandbox.read("before").len(), sandbox.read("all"));
    unfinished[old_len] = 0xF6;
    for len in
        (old_len..old_len + 8).chain((old_len + 8..unfinished.len()).step_by(23)).chain([unfinished.len()])
    {
        sandbox.write("all", &unfinished[..len]);
        let script = "huff decompress -f all out; cat out/a; huff compress --append c all
                      huff decompress -f --only c --only a all part; cat part/*; rm -r part";
        assert_eq!(sandbox.text(script), "old\nold\nmore\n", "{len}");
    }
}

#[test]
fn a_full_disk_leaves_the_archive_as_it_was() {
    in_both_formats(|sandbox, format| {
        sandbox.write("big", noise(60 << 10));
        sandbox.ok(&format!(
            "mkdir dir; cp big dir/old; huff compress --format {format} dir all; cp all before"
        ));
        // The new entries fit by themselves at the second limit, but not behind the old.
        for limit in [30, 90] {
            let script = format!("trap '' XFSZ; ulimit -f {limit}; huff compress --append big all");
            sandbox.run(&script).fails("File too large");
            assert!(sandbox.read("all") == sandbox.read("before"));
            assert_eq!(sandbox.names(), "all before big dir");
        }
    });
}

#[test]
fn runs_at_once_do_not_mix() {
    in_both_formats(|sandbox, format| {
        sandbox.write("text", prose(200_000));
        sandbox.ok(&format!(
            "for n in 1 2 3 4 5 6; do cp text $n; huff compress --append $n all.{format} & runs+=($!); done
             for run in ${{runs[@]}}; do wait $run; done; huff decompress all.{format}; cmp text all/6"
        ));
        assert_eq!(sandbox.tree("all"), "1 2 3 4 5 6");
    });
}

#[test]
fn an_archive_keeps_its_mode_unless_a_secret_is_added() {
    in_both_formats(|sandbox, format| {
        sandbox.ok(&format!(
            "umask 022; {TREE}; huff compress --format {format} dir all; chmod 664 all; ln -s all link"
        ));
        sandbox.ok("huff compress --append a link");
        assert_eq!(sandbox.mode("all"), 0o664);
        sandbox.ok("chmod 600 c; huff compress --append c link");
        assert_eq!((sandbox.mode("all"), sandbox.metadata("link").is_symlink()), (0o600, true));
    });
}
