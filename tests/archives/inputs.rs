//! Which files go in, and under which names.

use crate::in_both_formats;

const SITE: &str = "mkdir -p site/css site/img/raw site/.git; cd site
                    touch index.html css/a.css css/a.bak img/b.png img/raw/b.bak .git/HEAD; ln -s index.html home";

#[test]
fn each_of_several_keeps_its_name() {
    in_both_formats(|sandbox, format| {
        sandbox.ok(&format!(
            "{SITE}; huff compress --format {format} -o ../all index.html home ./css/ img/raw css/a.css ../site/.git \"$PWD/img/b.png\"
             cd ..; huff decompress all -o out"
        ));
        let paths = ".git .git/HEAD b.png css css/a.bak css/a.css home img img/raw img/raw/b.bak index.html";
        assert_eq!(sandbox.tree("out"), paths);
        assert!(sandbox.metadata("out/home").is_symlink());
        assert_eq!(sandbox.text("huff list all | grep -c a.css"), "1\n");
    });
}

#[test]
fn several_inputs_leave_the_directory_that_they_go_into_as_it_is() {
    in_both_formats(|sandbox, format| {
        sandbox.ok(&format!(
            "umask 022; touch a b; mkdir -m 751 there; huff compress --format {format} -o all a b
             huff decompress all there; huff decompress all new"
        ));
        assert_eq!([sandbox.mode("there"), sandbox.mode("new")], [0o751, 0o755]);
    });
}

#[test]
fn names_that_clash_or_are_missing_stop_all() {
    in_both_formats(|sandbox, format| {
        sandbox.ok("mkdir a b; touch a/x b/x; ln -s a link");
        let pack = |names| sandbox.run(&format!("huff compress --format {format} -o all {names}"));
        pack("\"$PWD\"/{a,b}/x").fails("its name in the archive, \"x\", clashes");
        pack("link link/x").fails("link/x: its name in the archive");
        pack("--skip-unreadable a absent").fails("absent: No such file");
        assert_eq!(sandbox.names(), "a b link");
    });
}

#[test]
fn an_archive_among_its_own_inputs_is_left_out() {
    in_both_formats(|sandbox, format| {
        let pack = format!("huff compress --format {format} -o b/all *");
        sandbox.ok(&format!("touch a; mkdir b; {pack}; {pack}; huff decompress b/all out"));
        assert_eq!(sandbox.tree("out"), "a b");
    });
}

#[test]
fn excluded_entries_stay_out_with_all_under_them() {
    in_both_formats(|sandbox, format| {
        sandbox.ok(&format!(
            "{SITE}; cd ..; excludes=(--exclude '*.bak' --exclude .git/ --exclude site/img/raw --exclude ./home)
             huff compress --format {format} \"${{excludes[@]}}\" site one; huff decompress one out
             huff compress --format {format} --exclude 'i*' -o several site/css site/index.html; huff decompress several part"
        ));
        assert_eq!(sandbox.tree("out"), "css css/a.css img img/b.png index.html");
        assert_eq!(sandbox.tree("part"), "site site/css site/css/a.bak site/css/a.css");
    });
}
