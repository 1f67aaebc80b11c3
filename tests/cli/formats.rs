//! gzip, the classic model and the layouts of courses, as the commands offer them.

use crate::common::{self, BLOCK, prose};
use crate::sandbox::Sandbox;

const LAYOUTS: [&str; 3] = ["postorder", "postorder-text", "hbt"];

#[test]
fn gzip_reads_what_we_write_and_we_read_what_it_writes() {
    let sandbox = Sandbox::new();
    for (name, input) in common::awkward_inputs().into_iter().chain([("blocks", prose(3 * BLOCK))]) {
        sandbox.write(name, input);
        sandbox.ok(&format!(
            "huff compress --format gzip {name}; gzip -dc {name}.gz | cmp - {name}
             gzip -1 < {name} | huff -d | cmp - {name}"
        ));
    }
}

#[test]
fn gzip_files_are_recognised_by_their_first_bytes() {
    let sandbox = Sandbox::new();
    sandbox.ok("{ printf one | gzip; printf two | gzip; } > a.gz; cp a.gz b.tgz; cp a.gz c");
    assert_eq!(sandbox.text("huff test c; huff decompress --each a.gz b.tgz; cat a b.tar"), "onetwoonetwo");
    sandbox.ok("huff compress --format gzip a c");
    sandbox.run("huff decompress --range 0:1 a.gz out").fails("--range needs the blocks of a .huf file");
    sandbox.run("head -c 20 a.gz | huff decompress - out").fails("truncated");
    let mut damaged = sandbox.read("a.gz");
    *damaged.last_mut().unwrap() ^= 1;
    sandbox.write("c", damaged);
    sandbox.run("huff decompress c out").fails("c: gzip member 2");
    assert_eq!(sandbox.names(), "a a.gz b.tar b.tgz c");
}

#[test]
fn gzip_has_levels_and_takes_6_unless_told() {
    let sandbox = Sandbox::with(&prose(99_000));
    let written = |option: &str| {
        sandbox.ok(&format!("huff --format gzip {option} < in | tee out; gzip -d < out | cmp - in"))
    };
    assert!(written("") == written("-6") && written("--model bytes") == written("-1"));
    assert!(written("-9").len() <= written("-2").len() && written("-2").len() < written("-1").len());
}

#[test]
fn bytes_after_gzip_data_get_a_warning_and_are_not_removed() {
    let sandbox = Sandbox::new();
    let len = sandbox.ok("printf text | gzip | tee a.gz; echo signature >> a.gz").len();
    sandbox
        .run("huff decompress a.gz")
        .warns(&format!("a.gz: ignored what follows the gzip data, from offset {len}"));
    sandbox.run("huff test a.gz").warns("a.gz: ignored");
    sandbox.ok("huff decompress -q --rm a.gz b");
    assert_eq!((&*sandbox.names(), &*sandbox.read("a")), ("a a.gz b", &b"text"[..]));
}

#[test]
fn a_second_member_with_a_damaged_magic_number_is_damage() {
    let sandbox = Sandbox::new();
    sandbox.ok("{ printf one | gzip; printf X; printf two | gzip | tail -c +2; } > a.gz");
    for command in ["-t", "-d --rm"] {
        sandbox.run(&format!("huff {command} a.gz")).fails("a.gz: gzip member 2 at offset 23 is damaged");
    }
    assert_eq!(sandbox.names(), "a.gz");
}

#[test]
fn zstd_is_read_where_gzip_is() {
    let sandbox = Sandbox::new();
    // One frame with a window of 2 to the power of `log`, and one block that is stored.
    let frame = |log: u8| [&b"\x28\xB5\x2F\xFD\0"[..], &[(log - 10) << 3], b"\x21\0\0text"].concat();
    sandbox.write("a.zst", frame(27).repeat(2));
    let script = "cp a.zst b.tzst; huff -t a.zst; huff -d a.zst b.tzst; cat a b.tar; huff -dcf < a.zst";
    assert_eq!(sandbox.text(script), "text".repeat(6));
    assert!(sandbox.text("huff list --json a.zst").contains("\"format\":\"zstd\""));
    sandbox.run("huff decompress b.tzst a.zst").fails("is a compressed file");
    sandbox.run("huff compress --format zstd a").misuses("zstd");
    sandbox.write("far.zst", frame(28));
    sandbox.run("huff -d far.zst").fails("over the limit of 128 MiB; allow it with --long=256M");
    sandbox.ok("huff decompress --long=256M far.zst");
}

#[test]
fn a_format_that_is_not_read_is_named_and_not_passed_through() {
    let sandbox = Sandbox::new();
    for (head, words) in
        [(&b"\x1F\x9D\x90"[..], "(.Z); try gzip -d"), (b"7z\xBC\xAF\x27\x1C", "7z; try 7z x")]
    {
        sandbox.write("a", head);
        for command in ["-d", "-t", "-l", "-dcf"] {
            assert_eq!(sandbox.run(&format!("huff {command} a")).fails(words), b"");
        }
    }
}

#[test]
fn a_gzip_comment_may_be_long() {
    let sandbox = Sandbox::new();
    let plain = sandbox.ok("printf text | gzip");
    const HAS_COMMENT: u8 = 16;
    sandbox.write(
        "a.gz",
        [&plain[..3], &[HAS_COMMENT], &plain[4..10], &[b'c'; 70_000], &[0], &plain[10..]].concat(),
    );
    assert_eq!(sandbox.ok("huff decompress -c a.gz"), b"text");
}

#[test]
fn the_classic_model_records_its_choices() {
    let sandbox = Sandbox::with(&[&prose(999), "é€".as_bytes(), &[0xFF]].concat());
    sandbox.ok("for option in --alphabet={bytes,bits:3,bits:32,utf8,words} --end={count,eof} \
                       --header={preorder,preorder-split,postorder,codewords,counts,table}; do
             huff compress $option in out
             huff decompress out - | cmp - in
             [[ $(huff list out) = *classic* ]]
         done");
    assert_eq!(
        sandbox.text("printf aab | huff --alphabet utf8 --header table --end eof | grep -ac '^b = '"),
        "1\n"
    );
}

#[test]
fn layouts_round_trip_by_name_and_by_pipe() {
    let sandbox = Sandbox::new();
    common::awkward_inputs().into_iter().for_each(|(name, input)| sandbox.write(format!("in-{name}"), input));
    for layout in LAYOUTS {
        sandbox.ok(&format!(
            "for input in in-*; do
                 rm -f out back; huff compress --format {layout} $input out
                 cat $input | huff --format {layout} | cmp - out
                 huff decompress --format {layout} out back; cmp back $input
                 cat out | huff -d --format {layout} | cmp - $input
             done; rm out"
        ));
    }
}

#[test]
fn the_text_layout_is_as_the_course_describes_it() {
    let written = Sandbox::new().ok("printf 'go go gophers' | huff --format postorder-text");
    let sizes = [41_u32, 24, 13].map(u32::to_le_bytes).concat();
    assert_eq!(written, [&sizes[..], b"1g1o01s1 01e1h01p1r00000", b"\x1a\x34\x7b\x73\xe0"].concat());
}

#[test]
fn a_layout_is_suggested_and_guarded_by_its_sizes() {
    for layout in LAYOUTS {
        let sandbox = Sandbox::with(&prose(500));
        let extension = layout.trim_end_matches("-text");
        let huff =
            |arguments: &str| sandbox.run(&format!("f=in.{extension}; huff {arguments} --format {layout}"));
        huff("compress --rm in").succeeds();
        sandbox.run(&format!("huff decompress in.{extension}")).fails(&format!("fit --format {layout}\n"));
        huff("decompress $f").succeeds();
        huff("test $f").succeeds();
        assert!(String::from_utf8(huff("list $f").succeeds()).unwrap().contains(" 500 "));
        huff("compress in in.huf").fails("already exists");
        huff("decompress <(cat $f) $f").fails("is a compressed file");
        huff("decompress <(head -c 99 $f) out").fails("/dev/fd/");
        assert!(!sandbox.path("out").exists());
    }
}

#[test]
fn a_list_of_integers_keeps_its_values() {
    let sandbox = Sandbox::new();
    sandbox.write("list", "7\r\n007\r\n\r\n 999999 \r\n7\r\n0\r\n");
    sandbox.ok("huff compress --code-table table list; cat list | huff compress --code-table - - piped | cmp - table");
    assert_eq!(sandbox.read("piped"), sandbox.read("list.bits"));
    sandbox.ok("rm list; huff decompress --code-table table list.bits");
    assert_eq!(sandbox.read("list"), b"7\n7\n999999\n7\n0\n");
    sandbox.ok("for values in '' 5; do
             printf \"$values${values:+\\n}\" > list; huff compress -fq --code-table table list
             huff decompress -c --code-table table list.bits | cmp - list
         done");
}

#[test]
fn codewords_and_their_table_appear_together_or_not_at_all() {
    let sandbox = Sandbox::new();
    sandbox.ok("seq 500 > list; { seq 5; echo six; } > bad; echo precious > notes");
    sandbox.run("huff compress --code-table table bad out").fails("bad: line 6");
    sandbox.run("ulimit -f 1; huff compress --code-table table list out").fails("table: File too large");
    sandbox.run("huff compress --code-table no/table list out").fails("no/table: No such file");
    sandbox
        .run("huff compress --code-table notes list out")
        .fails("notes: already exists and is not a code table");
    sandbox.run("huff compress --code-table table list notes").fails("notes: already exists");
    sandbox.run("huff compress -f --code-table list list out").fails("the same file");
    sandbox.run("huff compress --code-table ./out list out").misuses("the same place");
    sandbox.run("huff compress --code-table - -c list").misuses("the same place");
    sandbox.run("huff decompress --code-table notes list out").fails("notes: line 1");
    assert_eq!(sandbox.names(), "bad list notes");
    sandbox.ok("huff compress --code-table table list out");
    sandbox.run("huff decompress -f --code-table table out table").fails("the same file");
}
