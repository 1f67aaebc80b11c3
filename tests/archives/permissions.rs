//! Nobody gains access through an archive, and what is unpacked belongs where it lands.

use std::os::unix::fs::MetadataExt;

use crate::in_both_formats;
use crate::sandbox::{NOBODY, Sandbox, is_root};

/// A group that nobody is in, and that only root can give a file to.
const GROUP: u32 = 4242;

#[test]
fn set_id_bits_are_not_packed() {
    in_both_formats(|sandbox, format| {
        let script = format!(
            "mkdir dir; touch dir/program; chmod 6755 dir/program; chmod 3755 dir
             huff compress -q --format {format} dir; huff list --json dir.{format}"
        );
        let listing: serde_json::Value =
            serde_json::from_slice(&sandbox.as_user(&script).succeeds()).unwrap();
        let modes =
            listing[0]["entries"].as_array().unwrap().iter().map(|entry| entry["mode"].as_u64().unwrap());
        assert_eq!(Vec::from_iter(modes), if format == "huf" { &[0o1755, 0o755][..] } else { &[0o755] });
    });
}

#[test]
fn an_archive_is_as_private_as_the_most_private_thing_in_it() {
    in_both_formats(|sandbox, format| {
        let script = format!(
            "umask 022; mkdir open secret listed spared; touch {{open,secret,listed,spared}}/a
             chmod 600 secret/a spared/a; chmod 744 listed
             huff compress --format {format} --each open secret listed
             huff compress --format {format} --exclude a spared; huff decompress listed.{format} back"
        );
        sandbox.as_user(&script).succeeds();
        let modes =
            ["open", "secret", "listed", "spared"].map(|name| sandbox.mode(&format!("{name}.{format}")));
        assert_eq!((modes, sandbox.mode("back") & 0o011), ([0o644, 0o600, 0o600, 0o644], 0));
    });
}

#[test]
#[ignore = "needs root"]
fn an_archive_is_for_the_group_of_its_directory_and_for_no_other() {
    assert!(is_root());
    in_both_formats(|sandbox, format| {
        let pack = format!("umask 022; huff compress -q --format {format} dir");
        sandbox.ok(&format!("mkdir -m 750 dir; chgrp {GROUP} dir; {pack} kept"));
        assert_eq!((sandbox.mode("kept"), sandbox.metadata("kept").gid()), (0o640, GROUP));
        sandbox.ok(&format!("chown {NOBODY} dir"));
        sandbox.as_user(&format!("{pack} lost")).succeeds();
        assert_eq!(sandbox.mode("lost"), 0o600);
    });
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "needs the acl package"]
fn an_access_control_list_lets_nobody_in_by_its_mask_or_by_inheritance() {
    let sandbox = Sandbox::new();
    sandbox.ok("mkdir -m 755 dir box; touch dir/listed plain; chmod 600 dir/listed; chmod 640 plain
                setfacl -m u:4242:r dir/listed; setfacl -m d:u:4242:r box");
    sandbox
        .ok("umask 022; huff compress -q dir; huff compress dir/listed copy; huff compress plain box/plain");
    let has_list = |path| sandbox.text(&format!("getfacl -cn {path}")).contains("user:4242");
    assert_eq!((sandbox.mode("dir.huf"), has_list("copy"), has_list("box/plain")), (0o600, true, false));
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "needs the acl package"]
fn without_its_list_an_entry_gives_nobody_more() {
    for options in ["--format huf", "--format zip", "--preserve"] {
        let sandbox = Sandbox::new();
        sandbox.ok(&format!(
            "mkdir -m 755 dir; cd dir; mkdir -m 700 sub; touch masked barred wider; chmod 600 masked; chmod 644 barred wider
             setfacl -m u:4242:rwx masked sub wider; setfacl -m u:4242:- barred; cd ..
             huff compress -q {options} dir all; huff decompress -q all out
             huff compress -q --format zip dir/masked one; huff decompress one lone"
        ));
        let modes = ["out/masked", "out/sub", "out/barred", "out/wider", "lone/masked"]
            .map(|name| sandbox.mode(name));
        assert_eq!(modes, [0o600, 0o700, 0o600, 0o644, 0o600], "{options}");
    }
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "needs the acl package"]
fn an_archive_heeds_the_default_list_of_its_directory() {
    in_both_formats(|sandbox, format| {
        sandbox.ok(&format!(
            "umask 022; mkdir dir shut team; touch dir/a; setfacl -m d:g::-,d:o::- shut; setfacl -m d:u:4242:r,d:o::- team
             for box in shut team; do huff compress --format {format} dir $box/all; huff compress --append dir $box/new; done"
        ));
        let modes = ["shut/all", "shut/new", "team/all", "team/new"].map(|name| sandbox.mode(name));
        assert_eq!(modes, [0o600, 0o600, 0o640, 0o640]);
        assert!(sandbox.text("getfacl -cn team/all").contains("user:4242:r--\n"));
    });
}

#[test]
#[ignore = "needs root"]
fn a_set_group_id_directory_hands_down_its_group_and_its_bit() {
    assert!(is_root());
    in_both_formats(|sandbox, format| {
        sandbox.ok(&format!(
            "umask 022; mkdir -p dir/sub/deep; touch dir/sub/deep/a dir/top; huff compress --format {format} dir all
             mkdir -p team/empty team/plain other part/sub; chmod g-s team/*
             chgrp {GROUP} team other part/sub; chmod 2777 team other part/sub; chmod 777 part team/plain"
        ));
        let script = "umask 022; huff decompress all team/new; huff decompress all other
                      huff decompress all team/plain";
        sandbox.as_user(script).succeeds();
        sandbox.ok("huff decompress -f all part");
        for directory in ["team/new", "team/new/sub/deep", "other/sub", "part/sub", "part/sub/deep"] {
            let is_inherited = sandbox.mode(directory) & 0o2000 != 0 || !cfg!(target_os = "linux");
            assert!(is_inherited && sandbox.metadata(directory).gid() == GROUP, "{directory}");
        }
        for file in ["team/new/top", "team/new/sub/deep/a", "other/top", "part/sub/deep/a"] {
            assert_eq!(sandbox.metadata(file).gid(), GROUP, "{file}");
        }
        assert_eq!([sandbox.mode("team/plain/sub"), sandbox.mode("part") & 0o2000], [0o755, 0]);
    });
}

/// Only root can set up a directory that its user may not change.
#[test]
#[ignore = "needs root"]
fn a_merge_that_fails_changes_nothing() {
    assert!(is_root());
    // The first shows in the plan, and the second only when the file is moved.
    for theirs in ["chmod 755 out/m", "chmod 1777 out/m"] {
        in_both_formats(|sandbox, format| {
            sandbox.ok(&format!(
                "umask 022; mkdir -p {{in,out}}/{{a,m,z}} in/b out/c; echo new | tee in/{{a,m,z}}/file in/a/more in/c > in/b/file
                 echo old | tee out/{{a,m,z}}/file > out/b; huff compress --format {format} in all
                 chown -R {NOBODY} out; chown -R 0 out/m; {theirs}"
            ));
            let state = || sandbox.text("find out -printf '%p %m %s\\n' | sort; cat out/*/file out/b");
            let before = state();
            sandbox.as_user("huff decompress -f all out").fails("out/m");
            assert_eq!((state(), &*sandbox.names()), (before, "all in out"));
        });
    }
}

#[test]
#[ignore = "needs root"]
fn a_sticky_directory_of_somebody_else_takes_an_archive() {
    assert!(is_root());
    in_both_formats(|sandbox, format| {
        sandbox.ok(&format!(
            "umask 022; mkdir -p in/sub; touch in/sub/a; huff compress --format {format} in all; mkdir -m 1777 tmp tmp/sub"
        ));
        sandbox.as_user("huff decompress -f all tmp").succeeds();
        assert_eq!(
            (&*sandbox.tree("tmp"), sandbox.mode("tmp"), sandbox.mode("tmp/sub")),
            ("sub sub/a", 0o1777, 0o1777)
        );
    });
}

#[test]
fn a_directory_that_cannot_be_read_takes_an_archive() {
    in_both_formats(|sandbox, format| {
        let script = format!(
            "mkdir in; echo text > in/a; mkdir -m 333 box; huff compress --format {format} in box/all
             huff decompress box/all box/out; cat box/out/a"
        );
        assert_eq!(sandbox.as_user(&script).succeeds(), b"text\n");
    });
}
