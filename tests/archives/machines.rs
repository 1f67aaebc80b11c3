//! Trees as real machines have them, and file systems that do not do all that is asked.

use std::os::unix::fs::MetadataExt;

use crate::in_both_formats;

#[test]
fn an_unreadable_file_stops_all_unless_it_may_be_skipped() {
    in_both_formats(|sandbox, format| {
        let pack = format!("huff compress --format {format} dir all");
        sandbox
            .as_user(&format!("mkdir -p dir/sub; touch dir/a dir/b; {pack}; cp all before; chmod 0 dir/a"))
            .succeeds();
        sandbox.as_user(&pack).fails("dir/a: Permission denied; use --skip-unreadable");
        assert!(sandbox.read("all") == sandbox.read("before"));
        sandbox.as_user(&format!("{pack} --skip-unreadable")).warns("dir/a: skipped: Permission denied");
        let script = format!("chmod 0 dir/sub; {pack} -q --skip-unreadable; huff decompress all out");
        sandbox.as_user(&script).succeeds();
        assert_eq!(sandbox.tree("out"), "b");
    });
}

#[test]
fn a_log_that_grows_and_a_file_that_goes_stop_nothing() {
    in_both_formats(|sandbox, format| {
        sandbox.write("log", crate::common::noise(4 << 20));
        if format == "zip" {
            // A shorter one would be read to its end before any of it is written.
            sandbox.ok("dd of=log bs=1048576 seek=33 < /dev/null 2> /dev/null");
        }
        // Once the first byte is out, the log is open, and the pipe is far too small for the rest of it.
        let outcome = sandbox.run(&format!(
            "mkdir dir; mv log dir; touch dir/note dir/z
             huff compress -1 -T1 --format {format} -c dir | {{ dd bs=1 count=1 2> /dev/null; echo more >> dir/log; rm dir/note; cat; }} > all
             huff decompress all out; echo more | cat out/log - | cmp - dir/log"
        ));
        let warnings: Vec<_> = outcome.stderr.lines().collect();
        assert!(outcome.output.status.success() && warnings.len() == 2, "{warnings:?}");
        assert!(
            warnings[0].contains("dir/log: it grew") && warnings[1].contains("dir/note: skipped"),
            "{warnings:?}"
        );
        assert_eq!(sandbox.tree("out"), "log z");
    });
}

#[test]
#[cfg(target_os = "linux")]
fn a_file_whose_stated_size_is_wrong_is_stored_as_it_reads() {
    in_both_formats(|sandbox, format| {
        let pack = format!("touch a; huff compress --format {format} -o all a /proc/sys/kernel/pid_max");
        sandbox.run(&pack).warns("pid_max: its size was given as 0 bytes; stored all");
        sandbox.ok("huff decompress all out; cat /proc/sys/kernel/pid_max | cmp - out/pid_max");
    });
}

#[test]
fn a_umask_that_shuts_out_the_owner_stops_nothing() {
    in_both_formats(|sandbox, format| {
        let script = format!(
            "umask 022; mkdir -p dir/sub/deep; echo text > dir/sub/deep/a; huff compress --format {format} dir all
             umask 177; huff decompress all out; umask 777; huff decompress -f all out; cat out/sub/deep/a"
        );
        assert_eq!(sandbox.as_user(&script).succeeds(), b"text\n");
        assert_eq!([sandbox.mode("out/sub"), sandbox.mode("out/sub/deep/a")], [0o755, 0o644]);
    });
}

#[test]
#[cfg(target_os = "linux")]
fn where_modes_are_refused_all_is_restored_and_nothing_is_more_open() {
    in_both_formats(|sandbox, format| {
        sandbox.ok(&format!(
            "mkdir -p dir/sub; echo text | tee dir/open > dir/sub/secret; chmod 666 dir/open; chmod 600 dir/sub/secret
             chmod 500 dir/sub; chmod 700 dir; huff compress --format {format} dir all"
        ));
        let mut calls = vec![libc::SYS_fchmod, libc::SYS_fchmodat];
        #[cfg(target_arch = "x86_64")]
        calls.push(libc::SYS_chmod);
        calls.push(libc::SYS_utimensat);
        for script in ["umask 022; huff decompress all out", "huff decompress -f all out"] {
            sandbox
                .refusing(&calls, None, libc::EPERM, script)
                .warns("out: restored, but the file system refused");
        }
        assert_eq!(sandbox.text("cat out/open out/sub/secret"), "text\ntext\n");
        assert_eq!(
            ["out", "out/sub", "out/sub/secret"].map(|name| sandbox.mode(name)),
            [0o700, 0o700, 0o600]
        );
    });
}

#[test]
#[cfg(target_os = "linux")]
fn a_write_that_fails_only_when_the_file_is_closed_counts() {
    in_both_formats(|sandbox, format| {
        sandbox.ok(&format!("mkdir dir; echo text > dir/a; huff compress --format {format} dir all"));
        // With all below 40 taken, the archive gets that descriptor, and the file one of the next.
        let script =
            "for n in {3..39}; do eval \"exec $n< all\"; done; rm -rf out; exec huff decompress all out";
        let mut outcomes =
            (41..44).map(|file| sandbox.refusing(&[libc::SYS_close], Some(file), libc::EDQUOT, script));
        outcomes
            .find(|outcome| !outcome.output.status.success())
            .unwrap()
            .fails("out/a: Disk quota exceeded");
        assert_eq!(sandbox.names(), "all dir");
    });
}

#[test]
fn paths_longer_than_the_system_takes_come_back() {
    // One that just fits until the staging directory's name is added, and one that is far past.
    for levels in [16, 40] {
        in_both_formats(|sandbox, format| {
            let script = format!(
                "name=$(printf %0254d 0); down() {{ for _ in $(seq {levels}); do $1 $name; cd -P $name; done; }}
                 (mkdir d; cd d; down mkdir; echo text > file; ln -s file link)
                 huff compress --format {format} d all; huff decompress all o; huff decompress -f all o
                 (cd o; down :; cat link); rm -r d o"
            );
            assert_eq!((&*sandbox.text(&script), &*sandbox.names()), ("text\n", "all"));
        });
    }
}

#[test]
fn a_sparse_file_comes_back_sparse() {
    in_both_formats(|sandbox, format| {
        sandbox.ok(&format!(
            "mkdir dir; echo text | dd of=dir/disk bs=1000 seek=3000 2> /dev/null; dd of=dir/disk bs=1000 seek=8000 < /dev/null 2> /dev/null
             huff compress -1 --format {format} dir all; huff decompress all out; cmp out/disk dir/disk"
        ));
        assert!(sandbox.metadata("out/disk").blocks() <= sandbox.metadata("dir/disk").blocks() + 64);
    });
}

#[test]
fn too_few_descriptors_leave_nothing_behind() {
    in_both_formats(|sandbox, format| {
        sandbox
            .ok(&format!("mkdir -p dir/sub; echo text > dir/sub/a; huff compress --format {format} dir all"));
        for limit in 4..8 {
            for command in [
                "decompress all out",
                "decompress -f all dir",
                "compress dir out",
                "compress --append dir all",
            ] {
                let outcome = sandbox
                    .run(&format!("(ulimit -n {limit}; exec huff {command}); rm -r out 2> /dev/null || :"));
                assert!(matches!(outcome.output.status.code(), Some(0 | 1)), "{}", outcome.stderr);
                assert_eq!(
                    [sandbox.names(), sandbox.tree("dir")],
                    ["all dir", "sub sub/a"],
                    "{limit} {command}"
                );
            }
        }
    });
}

#[test]
#[cfg(target_os = "linux")]
fn old_files_stay_unless_the_new_ones_have_reached_the_disk() {
    // Few files are synced one by one, and many together.
    for count in [2, 50] {
        in_both_formats(|sandbox, format| {
            sandbox.ok(&format!(
                "mkdir dir out; for n in $(seq {count}); do echo new > dir/$n; echo old > out/$n; done
                 huff compress --format {format} dir all"
            ));
            let syncs = [libc::SYS_fsync, libc::SYS_fdatasync, libc::SYS_syncfs];
            sandbox
                .refusing(&syncs, None, libc::EIO, "huff decompress -f all out")
                .fails("out: Input/output error");
            assert_eq!((&*sandbox.text("cat out/* | uniq"), &*sandbox.names()), ("old\n", "all dir out"));
            // A file system that offers no sync takes the files all the same.
            sandbox
                .refusing(&syncs, None, libc::EINVAL, "huff decompress -f all out; diff -r dir out")
                .succeeds();
        });
    }
}

#[test]
fn a_missing_directory_is_named() {
    in_both_formats(|sandbox, format| {
        sandbox.ok(&format!("mkdir dir; huff compress --format {format} dir all; huff decompress all new/"));
        sandbox.run("huff decompress all none/new/").fails("the directory \"none\" does not exist");
    });
}

#[test]
fn a_tar_stream_is_whole_records() {
    let sandbox = crate::Sandbox::new();
    for len in [0, 6000, 7000, 7500, 8000, 9000] {
        let stream = sandbox
            .ok(&format!("mkdir -p dir; head -c {len} /dev/zero > dir/a; huff compress -c dir | huff -d"));
        assert!(stream.len().is_multiple_of(10_240) && stream.ends_with(&[0; 1024]), "{len}");
    }
}
