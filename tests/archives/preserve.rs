//! `--preserve`, and the warning without it. The scripts need `setfacl`, `setfattr` and GNU tar.

#![cfg(target_os = "linux")]

use std::os::unix::fs::MetadataExt;

use crate::in_both_formats;
use crate::sandbox::{NOBODY, Sandbox, is_root};

/// What anyone can make.
const TREE: &str =
    "umask 022; mkdir -p dir/sub; cd dir; echo text > a; ln a sub/b; ln a z; mkfifo -m 640 fifo
    ln -s a link; ln -P link link2; touch marked listed; setfattr -n 'user.a=b%25' -v 0x0a00ff marked
    setfattr -n user.empty marked; chmod 444 marked; chmod 600 listed; setfacl -m u:nobody:rw,g:4242:r listed
    setfacl -m u:4243:rx -m d:g:4242:rwx sub; setfattr -n user.note -v text sub; cd ..";
/// What only root can add.
const ROOTS: &str =
    "cd dir; mknod -m 620 null c 1 3; mknod disk b 259 70000; touch tool; chown 3000000:4242 tool
    chmod 6755 tool; chown -h nobody link fifo sub .; chmod 2755 sub; setfattr -h -n trusted.note -v text link
    setfattr -n security.capability -v 0x0100000200200000000000000000000000000000 tool; cd ..";

impl Sandbox {
    /// All that there is to say about the tree at `root`.
    fn state(&self, root: &str) -> String {
        self.text(&format!(
            "cd {root}; find . | sort | xargs stat -c '%N %A %u:%g %h %s %t,%T %y'
             find . | sort | xargs getfattr -hd -m - -e hex"
        ))
    }

    fn comes_back_as_from_tar(&self) {
        self.ok("huff compress --preserve dir all; huff test all; huff decompress --preserve all out
                 mkdir merged by-tar; setfacl -m d:u:4244:rwx merged; huff decompress --preserve - merged < all
                 huff decompress --preserve --only '*' all parts
                 huff decompress all - | tar --xattrs --xattrs-include='*' --acls -xpC by-tar");
        let original = self.state("dir");
        for root in ["out", "merged", "parts"] {
            assert_eq!(self.state(root), original, "{root}");
        }
        // GNU tar gives a directory without a default list one that says what its mode does.
        let without_root_list = |root| {
            self.ok(&format!("setfacl -k {root}"));
            self.state(root)
        };
        assert_eq!(without_root_list("by-tar"), without_root_list("dir"));
    }
}

#[test]
#[ignore = "needs the acl and attr packages"]
fn links_attributes_lists_and_fifos_come_back() {
    let sandbox = Sandbox::new();
    sandbox.ok(TREE);
    sandbox.comes_back_as_from_tar();
    let listing = sandbox.text("huff list all");
    assert!(listing.contains(" z link to a\n") && listing.contains(" prw-r----- "), "{listing}");
}

#[test]
#[ignore = "needs root"]
fn owners_set_id_bits_capabilities_and_devices_come_back_only_when_asked() {
    assert!(is_root());
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("{TREE}; {ROOTS}"));
    sandbox.comes_back_as_from_tar();
    sandbox.run("huff decompress all plain").warns("FIFOs or devices (3); --preserve restores them");
    assert_eq!((sandbox.mode("plain/tool"), sandbox.metadata("plain/tool").uid()), (0o755, 0));
    assert_eq!(sandbox.tree("plain"), "a link link2 listed marked sub sub/b tool z");
    assert_eq!(sandbox.text("getfattr -Rhd -m - plain"), "");

    // Without its owner, a file must not run as whoever has unpacked it.
    let script = format!("chown {NOBODY} all");
    sandbox.ok(&script);
    sandbox
        .as_user("huff decompress --preserve all mine")
        .warns("mine: restored, but the system refused owners");
    assert_eq!((sandbox.mode("mine/tool"), sandbox.metadata("mine/tool").uid()), (0o755, NOBODY));
}

#[test]
#[ignore = "needs root"]
fn root_hears_that_owners_are_left_out() {
    assert!(is_root());
    let sandbox = Sandbox::new();
    sandbox.ok("mkdir dir; touch dir/a dir/b; huff compress dir quiet; chown nobody dir/a; chgrp 4242 dir/b");
    sandbox.run("huff compress dir").warns("dir: left out owners (2); a .huf made with --preserve");
}

#[test]
#[ignore = "needs the acl and attr packages"]
fn one_warning_says_what_is_left_out() {
    in_both_formats(|sandbox, format| {
        sandbox.ok(&format!("{TREE}; rm dir/fifo; touch dir/tool; chmod u+s dir/tool"));
        sandbox.run(&format!("huff compress --format {format} dir all")).warns(
            "dir: left out set-id bits (1), hard links (3), extended attributes (2), access control lists (2); a .huf",
        );
        assert_eq!(
            sandbox.text("huff decompress all out; stat -c %h out/a out/z; cat out/z"),
            "1\n1\ntext\n"
        );
    });
    let sandbox = Sandbox::new();
    sandbox.run("mkdir dir; huff compress --preserve --format zip dir").misuses("--preserve needs the .huf");
    // A second name outside the tree costs nothing.
    sandbox.ok("touch a; ln a dir/a; huff compress dir");
}

#[test]
fn a_hard_link_by_itself_gets_the_contents_that_it_had() {
    for level in ["-1", "-3"] {
        let sandbox = Sandbox::new();
        sandbox.ok(&format!(
            "mkdir dir; echo old > dir/a; ln dir/a dir/b; ln dir/a dir/c; huff compress {level} --preserve dir all"
        ));
        let script = "huff decompress --only b --only c all part; cat part/*; stat -c %h part/b";
        assert_eq!(sandbox.text(script), "old\nold\n2\n");
        sandbox.run("cat all | huff decompress --only b - piped").fails("to \"a\", which was not asked for");
        sandbox.ok("echo new > a; huff compress --append a all; huff decompress all out; huff decompress --only '?' all each");
        assert_eq!(sandbox.text("cat out/* each/*"), "new\nold\nold\n".repeat(2));
    }
}

#[test]
fn a_salvage_names_the_hard_links_of_a_lost_file() {
    let sandbox = Sandbox::new();
    sandbox.ok("mkdir dir; echo text > dir/z");
    sandbox.write("dir/a", crate::common::noise(2 << 20));
    sandbox.ok("ln dir/a dir/b; huff compress -1 --preserve dir all");
    let mut packed = sandbox.read("all");
    packed[1_200_000] ^= 1;
    sandbox.write("all", packed);
    let outcome = sandbox.run("huff decompress --salvage --preserve all out");
    assert!(outcome.stderr.contains("out/b: not restored"), "{}", outcome.stderr);
    assert_eq!((outcome.output.status.code(), &*sandbox.tree("out")), (Some(1), "z"));
}
