//! Several inputs in one archive, what is left out of it, and names that promise another format.

use crate::sandbox::Sandbox;

const FORMATS: [&str; 2] = ["huf", "zip"];

#[test]
fn each_of_several_inputs_keeps_its_name() {
    for format in FORMATS {
        let sandbox = Sandbox::new();
        sandbox.ok(&format!(
            "mkdir css; echo a > index.html; echo b > css/main.css; echo c > css/main.bak; echo d > notes.tmp
             huff compress --format {format} -o site.{format} --exclude '*.bak' index.html css notes.tmp --exclude '*.tmp'
             huff -d site.{format}"
        ));
        assert_eq!(
            sandbox.text("find site -type f | sort | xargs grep ."),
            "site/css/main.css:b\nsite/index.html:a\n"
        );
    }
}

#[test]
fn several_inputs_that_cannot_be_packed_leave_nothing() {
    let sandbox = Sandbox::with(b"text");
    let before = sandbox.read("in.huf");
    sandbox.run("huff compress -o out in missing").fails("missing: No such file");
    sandbox.run("huff compress -o in.huf in in.huf").fails("the same file");
    sandbox.run("huff compress -o out in -").misuses("standard input has no name");
    sandbox.run("huff compress -o out --rm in in.huf").misuses("--rm is for single files");
    sandbox.run("huff compress -o out --format gzip in in.huf").misuses("holds one input");
    assert_eq!((&*sandbox.names(), sandbox.read("in.huf")), ("in in.huf", before));
}

#[test]
fn an_unreadable_file_fails_an_archive_unless_it_may_be_skipped() {
    for format in FORMATS {
        let sandbox = Sandbox::new();
        let pack = format!("huff compress --format {format} dir out");
        sandbox
            .as_user(&format!("mkdir dir; echo a > dir/a; {pack}; cp out old; : > dir/b; chmod 0 dir/b"))
            .succeeds();
        sandbox.as_user(&pack).fails("dir/b: Permission denied; use --skip-unreadable");
        assert_eq!(sandbox.read("out"), sandbox.read("old"));
        sandbox.as_user(&format!("{pack} --skip-unreadable")).warns("dir/b: ");
        assert_eq!(sandbox.text("huff decompress out copy; ls copy"), "a\n");
    }
}

#[test]
fn a_new_name_that_promises_another_format_gets_a_warning() {
    let sandbox = Sandbox::with(b"text");
    for (name, format) in [("a.gz", "gzip"), ("b.TGZ", "gzip"), ("c.zip", "zip")] {
        sandbox.run(&format!("huff compress -1 in {name}")).warns(&format!("use --format {format}"));
        sandbox.ok(&format!(
            "cmp {name} in.huf; huff compress in {name}; huff compress --format huf in new-{name}"
        ));
    }
}

#[test]
fn a_zip_of_one_file_gives_that_file_under_its_own_name_and_else_a_directory() {
    let sandbox = Sandbox::with(b"text");
    sandbox.ok("cp in a.txt; chmod +x a.txt; huff --format zip --rm a.txt; huff -d a.txt.zip; cmp a.txt in; test -x a.txt");
    assert_eq!(
        sandbox.text("huff decompress a.txt.zip dir; cat dir/a.txt; cat a.txt.zip | huff -d"),
        "texttext"
    );
    assert_eq!(sandbox.text("huff --format zip < in | huff -d"), "text");
}

#[test]
fn a_zip_is_recognised_behind_a_stub_and_gives_one_file_to_a_stream() {
    let sandbox = Sandbox::new();
    sandbox.ok("echo a > a; echo b > b; huff --format zip -o both.zip a b; cat <(echo stub) both.zip > run; huff -t run");
    assert_eq!(sandbox.text("huff decompress -c --only b run"), "b\n");
    assert!(sandbox.text("huff list --json run").contains(r#""format":"zip""#));
    sandbox.run("huff -dc both.zip").fails("2 files cannot go to one stream");
    sandbox.run("huff decompress --range 0:1 both.zip out").fails("--range needs");
}

#[test]
fn a_document_that_is_a_zip_inside_is_treated_as_a_document() {
    let sandbox = Sandbox::with(b"text");
    sandbox.ok("huff compress --format zip in a.docx; huff a.docx; huff decompress a.docx.huf a.docx");
    sandbox.run("huff compress --format zip in a.docx").fails("a.docx: already exists");
    assert_eq!(sandbox.ok("huff -dcf a.docx"), sandbox.read("a.docx"));
}
