//! `huff recompress`.

use std::os::unix::fs::MetadataExt;

use crate::sandbox::Sandbox;

/// A table in `t`, of which gzip makes far more than we do.
fn with_table() -> Sandbox {
    let sandbox = Sandbox::new();
    let rows = (0..20_000).map(|row| format!("{row},item{},{}\n", row % 7, 1000 + 3 * row));
    sandbox.write("t", String::from_iter(rows));
    sandbox
}

#[test]
fn a_gz_becomes_a_huf_with_its_mode_and_time() {
    let sandbox = with_table();
    sandbox.ok("gzip < t > a.csv.gz; chmod 640 a.csv.gz; touch -d @1000000000 a.csv.gz");
    let line = sandbox.text("huff recompress a.csv.gz; huff -dc a.csv.huf | cmp - t");
    let (old, new) = (sandbox.metadata("a.csv.gz"), sandbox.metadata("a.csv.huf"));
    let saving = format!("1 recompressed; saved {} bytes of {} (", old.len() - new.len(), old.len());
    assert!(line.starts_with(&saving) && line.lines().count() == 1, "{line}");
    assert_eq!((new.mode() & 0o777, new.mtime()), (0o640, 1_000_000_000));
}

#[test]
fn a_tree_is_moved_over_and_a_bad_file_stops_nothing() {
    let sandbox = with_table();
    sandbox.ok("mkdir -p dir/sub; gzip < t | tee dir/sub/b.tgz > dir/c.gz; head -c 999 dir/c.gz > dir/a.gz
                huff -1 < t > dir/old.huf; huff < t > dir/new.huf; cp t dir");
    let line = sandbox.run("huff recompress -r --rm dir").fails("dir/a.gz: ");
    assert!(line.starts_with(b"3 recompressed, 1 left alone, 1 failed; saved "));
    let files = sandbox.text("cd dir; find * -type f | sort | xargs");
    assert_eq!(files, "a.gz c.huf new.huf old.huf sub/b.tar.huf t\n");
    sandbox.ok("cd dir; for file in c old sub/b.tar; do cmp $file.huf new.huf; done");
}

#[test]
fn a_file_is_left_alone_if_nothing_is_gained() {
    let sandbox = with_table();
    sandbox.ok("gzip < t > a.gz; huff < t > b.huf; cp b.huf b");
    let line = sandbox.text("huff recompress --rm --model bytes a.gz b.huf; cmp b b.huf");
    assert_eq!(
        (&*line, &*sandbox.names()),
        ("0 recompressed, 2 left alone; saved 0 bytes\n", "a.gz b b.huf t")
    );
}

#[test]
fn a_second_run_finishes_the_first_and_trusts_no_namesake() {
    let sandbox = with_table();
    sandbox.ok("gzip < t > a.gz; huff recompress -q a.gz");
    assert!(sandbox.text("huff recompress --rm a.gz").starts_with("0 recompressed, 1 done before"));
    assert_eq!(sandbox.names(), "a.huf t");
    for namesake in ["head -c -1 t | huff >", "cat t t | huff >", "tr 1 2 < t | huff >", "cp t", "ln -s b.gz"]
    {
        sandbox.ok(&format!("gzip < t > b.gz; rm -f b.huf; {namesake} b.huf"));
        sandbox.run("huff recompress --rm b.gz").fails("b.huf: already exists with other contents");
    }
    sandbox.run("huff recompress -f --rm b.gz").fails("the same file");
    sandbox.ok("rm b.huf; cp t b.huf; huff recompress -qf --rm b.gz; cmp a.huf b.huf");
    assert_eq!(sandbox.names(), "a.huf b.huf t");
}

#[test]
fn a_gz_with_other_bytes_behind_it_is_never_removed() {
    let sandbox = with_table();
    sandbox.ok("{ gzip < t; echo signature; } > a.gz");
    for _first_and_second_run in 0..2 {
        sandbox.run("huff recompress --rm a.gz").warns("a.gz: kept, because other bytes follow");
    }
    assert_eq!(sandbox.names(), "a.gz a.huf t");
}

#[test]
fn an_older_archive_stays_an_archive() {
    let sandbox = with_table();
    let line = sandbox
        .text("mkdir dir; cp t dir; huff -1 dir; huff recompress dir.huf; huff decompress dir.huf back");
    assert!(line.starts_with("1 recompressed"), "{line}");
    sandbox.ok("diff -r dir back");
}

#[test]
fn what_is_no_compressed_stream_is_refused() {
    let sandbox = with_table();
    sandbox.run("huff recompress t").fails("t: not in .huf format");
    sandbox.run("huff --format zip t; huff recompress t.zip").fails("is a .zip");
    sandbox.run("gzip < t > plain; huff recompress plain").fails("does not end in .gz");
    sandbox.run("huff recompress -").misuses("needs files");
}

#[test]
fn compressing_a_gz_works_as_before_and_names_the_command() {
    let sandbox = with_table();
    sandbox.run("gzip t; huff t.gz").warns("huff recompress");
    sandbox.ok("huff -dc t.gz.huf | cmp - t.gz");
}
