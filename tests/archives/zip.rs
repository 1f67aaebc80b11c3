//! The commands on a `.zip`. What other writers make, and what is refused, is tested beside the code.

use crate::common::{noise, prose};
use crate::sandbox::Sandbox;

fn sample() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.ok("mkdir -p dir/sub dir/empty; touch dir/nothing; ln -s text dir/link");
    sandbox.write("dir/text", prose(600_000));
    sandbox.write("dir/sub/noise", noise(9000));
    sandbox.ok("huff compress --format zip dir");
    sandbox
}

#[test]
fn a_directory_comes_back_from_a_file_from_a_pipe_and_from_behind_a_stub() {
    sample().ok("huff test dir.zip; cp dir.zip derived.zip; huff decompress derived.zip
         huff compress --format zip -T1 -c dir | tee piped.zip | huff decompress - piped; cmp piped.zip dir.zip
         cat dir/sub/noise dir.zip > stub.exe; huff decompress stub.exe behind
         for copy in derived piped behind; do diff -r dir $copy; test -L $copy/link; done");
}

#[test]
fn a_part_is_listed_restored_or_written_to_a_stream() {
    let sandbox = sample();
    let listing: serde_json::Value = serde_json::from_slice(&sandbox.ok("huff list --json dir.zip")).unwrap();
    assert_eq!((&listing[0]["format"], &listing[0]["original_size"]), (&"zip".into(), &609_000.into()));
    assert_eq!(listing[0]["entries"][1]["target"], "text");
    sandbox.ok(
        "huff decompress --only sub dir.zip part; huff decompress --only text -c dir.zip | cmp - dir/text",
    );
    assert_eq!(sandbox.tree("part"), "sub sub/noise");
    sandbox.run("huff decompress -c dir.zip").fails("3 files cannot go to one stream");
    sandbox.run("huff decompress --only absent dir.zip other").fails("has no entry \"absent\"");
}

#[test]
fn one_file_comes_back_as_a_file() {
    sample().ok("cp dir/text a.txt; chmod +x a.txt; huff compress --format zip --rm a.txt; huff decompress a.txt.zip; cmp a.txt dir/text
         huff compress --format zip < a.txt | huff -d | cmp - a.txt");
}

#[test]
fn damage_leaves_nothing_behind() {
    let sandbox = sample();
    let mut bytes = sandbox.read("dir.zip");
    sandbox.write("cut", &bytes[..bytes.len() - 1]);
    bytes[5000] ^= 1;
    sandbox.write("flipped", bytes);
    for command in ["decompress -o out", "test"] {
        sandbox.run(&format!("huff {command} cut")).fails("cut: truncated");
        sandbox
            .run(&format!("huff {command} flipped"))
            .fails("\"sub/noise\" is damaged: its checksum is wrong; huff decompress --salvage");
    }
    assert_eq!(sandbox.names(), "cut dir dir.zip flipped");
}

#[test]
fn a_time_without_a_zone_is_local() {
    let sandbox = Sandbox::new();
    let mut bytes = sandbox.ok("TZ=UTC touch -t 200109090146.40 a; huff compress --format zip -c a");
    // The last field before the end is the time in UTC. With another tag, it is as if Windows had left it out.
    let field = bytes.len() - 22 - 9;
    bytes[field] = b'?';
    sandbox.write("a.zip", bytes);
    assert!(sandbox.text("TZ=EAST-2 huff list --json a.zip").contains("\"modified\":999992800"));
}

#[test]
fn an_epub_has_its_type_at_offset_38() {
    let sandbox = Sandbox::new();
    let kind = "application/epub+zip".repeat(5);
    sandbox.write("mimetype", &kind);
    sandbox.ok("mkdir META-INF OEBPS; touch META-INF/container.xml
         huff compress --format zip -o b.epub mimetype OEBPS META-INF");
    assert_eq!(sandbox.read("b.epub")[30..138], *format!("mimetype{kind}").as_bytes());
    let names = sandbox.text("huff list b.epub | grep -o '[A-Za-z./-]*$' | tail -n 4 | tr -d / | xargs");
    assert_eq!(names, "mimetype OEBPS META-INF META-INFcontainer.xml\n");
}

/// Makes `a.zip` of one file, and gives it `name` in both headers as MS-DOS would.
fn with_name(name: &[u8]) -> Sandbox {
    let (sandbox, stand_in) = (Sandbox::new(), "x".repeat(name.len()));
    let mut bytes =
        sandbox.ok(&format!("echo text > {stand_in}; huff compress --format zip -c {stand_in}; rm x*"));
    for at in Vec::from_iter(memchr::memmem::find_iter(&bytes, &stand_in)) {
        bytes[at..][..name.len()].copy_from_slice(name);
    }
    let system = memchr::memmem::find(&bytes, b"PK\x01\x02").unwrap() + 5;
    bytes[system] = 0;
    sandbox.write("a.zip", bytes);
    sandbox
}

#[test]
fn a_guess_at_the_names_is_said_once_and_can_be_overruled() {
    let sandbox = with_name(b"\x89\xEF\x8B\x63\x82\xCC\x97\x5C\x92\xE8\x95\x5C");
    for command in ["test a.zip", "list a.zip", "decompress a.zip out", "decompress a.zip 会議の予定表"]
    {
        sandbox.run(&format!("huff {command} > /dev/null")).warns("a.zip: its names seem to be in Shift_JIS");
        sandbox.ok(&format!("rm -rf out 会*; huff {command} --names shift-jis"));
    }
    sandbox.ok("huff decompress -q a.zip guessed; huff decompress --names gbk a.zip stated");
    assert_eq!([sandbox.tree("guessed"), sandbox.tree("stated")], ["会議の予定表", "夛媍偺梊掕昞"]);
    sandbox.run("huff list --names klingon a.zip").misuses("not an encoding of names");
}

#[test]
fn a_leading_slash_gets_a_warning() {
    let sandbox = with_name(b"/project/a.txt");
    sandbox.run("huff decompress a.zip").warns("dropped the leading slash or drive from \"project/a.txt\"");
    assert_eq!(sandbox.read("a/project/a.txt"), b"text\n");
}

#[test]
fn a_launcher_and_a_signature_together_are_passed_over() {
    let sandbox = sample();
    sandbox.ok(
        "{ echo '#!/bin/sh'; cat dir.zip; echo signed; } > run; huff decompress run out; diff -r dir out",
    );
    sandbox.run("tar -cf dir.tar dir.zip; huff test dir.tar").fails("not in .huf format");
}

#[test]
fn a_damaged_name_fails_every_command() {
    let sandbox = sample();
    let mut bytes = sandbox.read("dir.zip");
    let at = memchr::memmem::rfind(&bytes, b"nothing").unwrap();
    bytes[at] ^= 1;
    sandbox.write("dir.zip", bytes);
    for command in ["test", "list", "decompress -o out", "decompress --only text -o out"] {
        sandbox.run(&format!("huff {command} dir.zip")).fails("its own header calls it \"nothing\"");
    }
    sandbox.run("huff decompress --salvage dir.zip out").fails("out/nothing: its name may be wrong");
    sandbox.ok("diff -r dir out");
}
