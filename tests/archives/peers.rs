//! Other programs open what we write, and we open what they write.

use crate::common::{noise, prose};
use crate::sandbox::Sandbox;

/// Commands that check all of `all.zip`. From a pipe, a reader goes by the local headers alone.
const CHECKS: &str =
    "export LC_ALL=C.UTF-8; unzip -tq all.zip > log; 7z t all.zip > log; test $(grep -ci warning log) = 0
    python3 -c 'import sys, zipfile; sys.exit(zipfile.ZipFile(\"all.zip\").testzip())'
    bsdtar -xOf all.zip > /dev/null; cat all.zip | bsdtar -xOf - > /dev/null; jar t < all.zip > log";

fn sample() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.ok("mkdir -p dir/empty dir/sub; touch dir/nothing");
    sandbox.write("dir/naïve 文.txt", prose(1_200_000));
    sandbox.write("dir/sub/noise", noise(700_000));
    sandbox.write("dir/sub/run", "#!/bin/sh");
    sandbox.ok("chmod 755 dir/sub/run; touch -d @1000000000 dir/sub/run");
    sandbox
}

#[test]
#[ignore = "needs unzip, 7z, bsdtar, python3 and jar"]
fn they_restore_our_zip() {
    sample().ok(&format!(
        "huff compress --format zip dir all.zip; {CHECKS}
         unzip -q all.zip -d unzip; 7z x -o7z all.zip > log; python3 -m zipfile -e all.zip python
         mkdir bsdtar jar; bsdtar -xf all.zip -C bsdtar; (cd jar; jar xf ../all.zip)
         for copy in unzip 7z python bsdtar jar; do diff -r dir $copy; done"
    ));
}

#[test]
#[ignore = "needs unzip and bsdtar"]
fn they_restore_our_links_modes_and_times_in_any_zone() {
    let script =
        "export TZ=EAST-5 LC_ALL=C.UTF-8; ln -s sub/run dir/link; huff compress --format zip dir all.zip
                  unzip -q all.zip -d unzip; mkdir bsdtar; bsdtar -xf all.zip -C bsdtar
                  for copy in unzip bsdtar; do readlink $copy/link; stat -c '%a %Y' $copy/sub/run; done";
    assert_eq!(sample().text(script), "sub/run\n755 1000000000\n".repeat(2));
}

#[test]
#[ignore = "needs unzip, 7z, bsdtar, python3 and jar"]
fn they_accept_an_empty_file_an_empty_directory_and_a_stream() {
    for input in ["dir/nothing", "dir/empty", "- < dir/sub/noise"] {
        sample().ok(&format!("huff compress --format zip -o all.zip {input}; {CHECKS}"));
    }
}

#[test]
#[ignore = "needs unzip, 7z, bsdtar, python3 and jar"]
fn they_accept_70_000_entries() {
    let script = format!(
        "mkdir dir; (cd dir; seq 70000 | xargs touch); huff compress --format zip dir all.zip; {CHECKS}
         huff test all.zip; wc -l < log; unzip -Z1 all.zip | wc -l"
    );
    assert_eq!(Sandbox::new().text(&script), "70000\n70000\n");
}

#[test]
#[ignore = "needs zip, 7z, bsdtar, python3 and jar"]
fn we_restore_theirs() {
    let sandbox = sample();
    for write in [
        "zip -qr ../all.zip .",
        "zip -qr -0 -X ../all.zip .",
        "zip -qr - . | cat > ../all.zip",
        "zip -qr -fz ../all.zip .; echo comment | zip -qz ../all.zip",
        "zip -qr -fz - . > ../part; cat sub/noise ../part > ../all.zip",
        "zip -qr - . > ../part; cat sub/noise ../part > ../all.zip; zip -qA ../all.zip",
        "7z a ../all.zip .",
        "7z a -mm=Deflate64 ../all.zip .",
        "7z a -mm=BZip2 ../all.zip .",
        "7z a -mm=LZMA ../all.zip .",
        "7z a -mm=LZMA:eos=off ../all.zip .",
        "7z a -mm=XZ ../all.zip .",
        "bsdtar --format zip -cf - . | cat > ../all.zip",
        "bsdtar --format zip --options zip64 -cf ../all.zip .",
        "python3 -m zipfile -c ../all.zip *",
        "jar cfM ../all.zip .",
    ] {
        sandbox.ok(&format!(
            "rm -rf all.zip out; (export LC_ALL=C.UTF-8; cd dir; {write}) > log
             huff test all.zip; huff decompress all.zip out; diff -r dir out"
        ));
    }
}

#[test]
#[ignore = "needs zip, unzip, 7z, bsdtar, python3 and jar"]
fn they_accept_their_zip_after_we_have_added_to_it() {
    for write in ["zip -qr all.zip dir", "zip -qr -fz all.zip dir", "jar cfM all.zip dir"] {
        sample().ok(&format!(
            "export LC_ALL=C.UTF-8; {write}; echo changed > dir/sub/run; echo added > dir/new
             huff compress --append -o all.zip dir/sub/run dir/new; {CHECKS}
             7z x -oout all.zip > log; diff -r dir out/dir"
        ));
    }
}

#[test]
#[ignore = "needs zip and 7z"]
fn what_we_cannot_read_is_named() {
    let sandbox = sample();
    for (write, reason) in [
        ("zip -qr -P secret all.zip dir", "is encrypted"),
        ("7z a -psecret -mem=AES256 all.zip dir", "is encrypted"),
        ("7z a -mm=PPMd all.zip dir", "(PPMd)"),
        ("zip -qr -s 500k all.zip dir", "split"),
    ] {
        sandbox.run(&format!("rm -f all.z*; {write} > log; huff decompress all.zip out")).fails(reason);
    }
}

#[test]
#[ignore = "needs zstd, xz and bzip2"]
fn we_restore_their_streams() {
    let sandbox = sample();
    for write in [
        "zstd -1",
        "zstd -19 --no-check",
        "zstd --long",
        "xz -0 -T2 --block-size=300k",
        "xz --x86 --lzma2 -C sha256",
        "bzip2 -1",
    ] {
        sandbox.ok(&format!(
            "for file in dir/*.txt dir/sub/noise dir/nothing; do {write} < \"$file\"; done > all
             huff -d < all | cmp - <(cat dir/*.txt dir/sub/noise)"
        ));
    }
    sandbox.run("echo text | zstd --long=28 > far.zst; huff test far.zst").fails("allow it with --long=256M");
    sandbox.ok("huff test --long=256M far.zst");
}

/// Each program reads 5 GiB, which takes minutes.
mod huge {
    use super::*;

    #[test]
    #[ignore = "slow, and needs unzip, 7z, bsdtar, python3 and jar"]
    fn they_accept_an_entry_of_5_gibibytes() {
        let sandbox = Sandbox::new();
        let run = |script: &str| assert!(sandbox.shell(script).status().unwrap().success(), "{script}");
        run(
            "mkdir dir; truncate -s 5G dir/huge; echo text > dir/next; huff compress --format zip dir all.zip",
        );
        run(CHECKS);
        run("huff decompress all.zip out; cmp out/next dir/next");
        assert_eq!(sandbox.metadata("out/huge").len(), 5 << 30);
        run("cat dir/huge | huff compress --format zip - all.zip");
        run(CHECKS);
    }
}
