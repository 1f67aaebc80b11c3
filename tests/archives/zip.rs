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
