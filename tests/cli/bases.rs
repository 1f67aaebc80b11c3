//! `--base`.

use crate::common::noise;
use crate::sandbox::Sandbox;

/// `mon`, `tue` and `wed`, each a little longer than the one before.
fn with_nights() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("mon", noise(300_000));
    sandbox.ok("{ echo tue; cat mon; } > tue; { cat tue; echo wed; } > wed");
    sandbox
}

#[test]
fn a_chain_of_differences_restores() {
    let sandbox = with_nights();
    sandbox.ok("huff mon; cat tue | huff --patch-from mon > tue.huf; huff compress --base tue.huf --base mon.huf wed");
    assert!(sandbox.read("tue.huf").len() < 1000 && sandbox.read("wed.huf").len() < 1000);
    sandbox.ok("huff -dc --base mon.huf tue.huf | cmp - tue; huff test --base tue wed.huf; huff -t --base mon tue.huf
                huff decompress --base tue.huf --base mon wed.huf back; cmp back wed
                huff decompress -c --salvage --base tue wed.huf | cmp - wed");
    assert_eq!(sandbox.ok("huff decompress -c --base tue --range -4: wed.huf"), b"wed\n");
}

#[test]
fn a_missing_or_wrong_base_is_named_and_nothing_is_written() {
    let sandbox = with_nights();
    sandbox.ok("huff --base mon tue; huff --base tue wed");
    let before = sandbox.names();
    sandbox.run("huff decompress tue.huf out").fails("name it with --base");
    assert_eq!(sandbox.run("huff -dc --base wed tue.huf").fails("the one needed has 300000 bytes"), b"");
    sandbox.run("huff decompress --base tue.huf wed.huf out").fails("the base tue.huf: needs the base");
    sandbox.run("huff compress --base absent mon").fails("the base absent: No such file or directory\n");
    sandbox.run("huff compress --base mon --format gzip tue").misuses("--base needs the .huf format");
    sandbox.run("huff compress --base - tue").misuses("standard input");
    assert_eq!(sandbox.names(), before);
}

#[test]
fn a_base_is_never_replaced_or_removed() {
    let sandbox = with_nights();
    sandbox.ok("huff mon; huff --base mon tue; ln -s mon.huf link; mkdir dir");
    let before = sandbox.ok("cat mon mon.huf");
    for line in [
        "compress -f --base mon.huf tue mon.huf",
        "compress -f --base mon.huf tue link",
        "compress -f --base mon.huf dir mon.huf",
        "compress -f --base tue.huf --base mon.huf wed mon.huf",
        "-f --base mon.huf mon",
        "-c --base mon tue >> mon",
        "decompress -f --base mon tue.huf mon",
    ] {
        sandbox.run(&format!("huff {line}")).fails("is the base");
    }
    sandbox.run("huff compress --rm --base mon mon a").warns("mon: kept, because it is the base");
    sandbox.run("huff decompress --rm --base mon.huf mon.huf b").warns("it is the base");
    assert!(sandbox.ok("cat mon mon.huf") == before);
}

#[test]
fn a_directory_takes_its_earlier_archive() {
    let sandbox = with_nights();
    sandbox.ok("mkdir dir; mv mon dir; huff compress dir old.huf; echo new > dir/new
                huff compress --base old.huf dir new.huf; huff decompress --base old.huf new.huf back; diff -r dir back");
    assert!(sandbox.read("new.huf").len() < 2000);
}
