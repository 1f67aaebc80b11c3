//! `huff grep` and `huff cat`, run from a shell.

use std::fs;
use std::path::Path;

use tempfile::TempDir;

use crate::texts::{self, Random};
use crate::{in_blocks, line_cuts, transcript};

/// A directory with the log `a`, the table `b`, both as `.huf`, and both in the directory `d`.
fn scene() -> TempDir {
    let (scene, random) = (tempfile::tempdir().unwrap(), &mut Random::new(1));
    fs::create_dir_all(scene.path().join("d/sub")).unwrap();
    for (name, place, text) in
        [("a", "d/a", texts::log(3000, random)), ("b", "d/sub/b", texts::table(900, ',', 50, random))]
    {
        let text = text.strip_suffix(b"\n").unwrap();
        fs::write(scene.path().join(format!("{name}.huf")), in_blocks(text, &line_cuts(text, 5))).unwrap();
        [name, place].into_iter().for_each(|path| fs::write(scene.path().join(path), text).unwrap());
    }
    scene
}

/// All that `command` prints, and then its status.
fn sh(scene: &TempDir, command: &str) -> String {
    transcript::run(&format!("{command}; echo $?"), scene.path()).1
}

fn assert_same(scene: &TempDir, ours: &str, theirs: &str) {
    let (printed, expected) = (sh(scene, ours), sh(scene, theirs));
    let difference = printed.lines().zip(expected.lines()).find(|(a, b)| a != b);
    assert!(printed == expected, "`{ours}` and `{theirs}`: {difference:?}");
}

#[test]
fn the_examples_of_the_manual_do_what_it_shows() {
    transcript::check("docs/search.md");
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs GNU grep")]
fn options_and_statuses_are_those_of_gnu_grep() {
    let scene = scene();
    sh(
        &scene,
        r"mkdir packed; cp a.huf packed/a; cp b.huf packed/b; printf 'WARN\n400\n' > list; cp list packed",
    );
    let options = [
        "",
        "-n",
        "-c",
        "-vc",
        "-l",
        "-L",
        "-q",
        "-o",
        "-on -C1",
        "-H",
        "-h",
        "-i",
        "-w",
        "-x",
        "-v -m3 -n -A1",
        "-m2 -A9",
        "-A1",
        "-B2 -n",
        "-C0",
        "-C3 -A1",
        "-cm2",
        "-lv",
        "-e Oslo -e",
        "-f list -e",
        "-ov",
    ];
    for (number, options) in options.into_iter().enumerate() {
        for pattern in ["'40[04]'", "'warn|^row.*|retry 7'", "absent"] {
            let files = ["a", "a b", "b - < a"][(number + pattern.len()) % 3];
            let line = format!("grep -E {options} {pattern} {files}");
            assert_same(&scene, &format!("cd packed; huff {line}"), &format!("LC_ALL=C {line}"));
        }
    }
}

#[test]
fn every_format_gives_the_same_lines_and_columns() {
    let scene = scene();
    sh(
        &scene,
        "huff compress --format gzip b; huff compress --format zip b; huff -1 b -o b.1; huff --long b -o b.long",
    );
    for file in ["b.huf", "b.gz", "b.zip", "b.1", "b.long"] {
        for query in
            ["grep -hn -B1 NA", "cat", "cat --columns note,2", "cat --tail 7", "cat --range 1K:20000"]
        {
            assert_same(&scene, &format!("huff {query} {file}"), &format!("huff {query} b"));
            assert_same(&scene, &format!("cat {file} | huff {query}"), &format!("huff {query} b"));
        }
    }
    assert_same(&scene, "huff cat --range -9: b.huf b", "tail -c9 b; tail -c9 b");
}

#[test]
fn an_archive_is_searched_like_its_tree_on_any_number_of_threads() {
    let scene = scene();
    sh(
        &scene,
        "seq 300000 > d/long; : > d/empty; ln -s a d/link; huff compress d; huff compress --format zip d",
    );
    for query in ["-n -C1 '^1000$|Oslo,1|retry 7'", "-c 400", "-m1 -e ''", "-l Oslo", "-L Oslo", "-c ustar"] {
        let tree = format!("cd d; huff grep -T1 -r {query}");
        assert_same(&scene, &format!("cd d; huff grep -T3 -r {query}"), &tree);
        for archive in ["d.huf", "< d.huf", "d.zip"] {
            assert_same(&scene, &format!("huff grep -T3 {query} {archive}"), &tree);
        }
    }
    assert_eq!(
        sh(&scene, "huff grep -Ho --only sub '^row.*note' d.huf"),
        "d.huf:sub/b:row,town,degrees,id,time,code,note\n0\n"
    );
    for archive in ["--only sub/b d.huf", "--only '*/b' < d.huf", "--only sub/b d.zip"] {
        for part in ["", "--columns id", "--tail 3", "--range 5:9"] {
            assert_same(&scene, &format!("huff cat {part} {archive}"), &format!("huff cat {part} b"));
        }
    }
}

#[test]
fn a_failure_is_named_and_the_other_files_are_read() {
    let scene = scene();
    sh(&scene, "head -c 9000 a.huf > cut.huf; tail -c +2 a.huf > start.huf; huff compress d; echo x > x");
    let cases = [
        ("grep -c x missing x", "huff: missing: No such file or directory\nx:1\n2\n"),
        ("grep -s x missing x", "x:x\n2\n"),
        ("grep -q x missing x", "huff: missing: No such file or directory\n0\n"),
        ("grep x d", "huff: d: is a directory\n2\n"),
        ("grep absent cut.huf", "huff: cut.huf: truncated: the input ends after 9000 bytes\n2\n"),
        ("grep absent start.huf", "huff: start.huf: not in .huf format\n2\n"),
        ("grep 'f(' x", "huff: the pattern 'f(' is invalid: unclosed group; -F takes it as plain text\n2\n"),
        ("grep x x >> x", "huff: x: input and output are the same file\n2\n"),
        (
            "grep -f - x <<.\ny\n\n.\n(exit $?)",
            "huff: standard input: line 2 is empty, so it matches every line\nx\n0\n",
        ),
        ("cat missing x", "huff: missing: No such file or directory\nx\n1\n"),
        (
            "cat --only x x",
            "huff: x: holds one file, and no entries to choose from, so --only does not apply\n1\n",
        ),
        (
            "cat --columns 1 d.huf",
            "huff: d.huf: is an archive; choose an entry with --only; huff list shows them\n1\n",
        ),
    ];
    for (command, expected) in cases {
        assert_eq!(sh(&scene, &format!("huff {command}")), expected);
    }
    let unknown = sh(&scene, "huff cat --only nothing d.huf");
    assert!(unknown.contains("has no entry") && unknown.ends_with("\n1\n"), "{unknown}");
}

#[test]
fn a_line_with_a_zero_byte_is_printed_only_on_request() {
    let scene = scene();
    let note = "huff: (standard input): binary file matches; -a prints its lines";
    assert_eq!(sh(&scene, r"printf 'a\na\0\na\n' | huff grep a"), format!("a\n{note}\n0\n"));
    assert_eq!(sh(&scene, r"printf 'a\0\n' | huff grep -a a"), "a\0\n0\n");
}

#[test]
fn a_file_of_patterns_reads_the_same_however_it_was_saved() {
    let scene = scene();
    let utf16 = Vec::from_iter("\u{FEFF}Bodø\r\nNA\r\n".encode_utf16().flat_map(u16::to_be_bytes));
    for list in ["\u{FEFF}Bodø\nNA\n", "Bodø\r\nNA", "Bodø\rNA\r"].map(Vec::from).into_iter().chain([utf16])
    {
        fs::write(scene.path().join("list"), list).unwrap();
        assert_same(&scene, "huff grep -Ff list b.huf", "huff grep -e Bodø -e NA b");
    }
}

#[test]
fn a_line_from_a_pipe_is_answered_before_the_next_comes() {
    // The writer goes on only once it has seen the answer, and ends only once the search has.
    let talk = "mkfifo answers; exec 3>&1; (echo x; head -1 >&3; echo x; cat >&3) < answers | huff grep -nm2 x > answers";
    assert_eq!(sh(&scene(), talk), "1:x\n2:x\n0\n");
}

/// The pieces of code in the manual's row about `program`.
fn setup_of(program: &str) -> Vec<String> {
    let manual = fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/search.md")).unwrap();
    let row = manual.lines().find_map(|line| line.strip_prefix(&format!("| {program} |"))).unwrap();
    row.split('`').skip(1).step_by(2).map(|code| code.replace(r"\|", "|")).collect()
}

#[test]
#[ignore = "needs less, ripgrep and file"]
fn the_manual_sets_up_other_programs() {
    let scene = scene();
    let home = "export HOME=$PWD PATH=$PWD/.local/bin:$PATH; mkdir -p .local/bin";
    assert_same(&scene, &format!("{}; less a.huf b", setup_of("`less`")[0]), "cat a b");
    let [search, link] = &setup_of("ripgrep")[..] else { panic!("two pieces of code") };
    assert_same(&scene, &format!("{home}; {link}; {search} WARN a.huf"), "rg WARN a");
    let described = sh(&scene, &format!("{home}; {}; file a.huf 2> /dev/null", setup_of("`file`")[0]));
    assert_eq!(described, "a.huf: huff compressed data\n0\n");
}

#[test]
fn inspect_names_columns_by_their_headings_or_keys() {
    let (scene, random) = (scene(), &mut Random::new(2));
    let (table, json) =
        (texts::table(3000, ';', usize::MAX, random), texts::json_lines(3000, usize::MAX, random).0);
    let titled = [b"Weather\n", &table[..]].concat();
    let keys = ["row", "town", "http.id", "http.row", "id"];
    for (text, expected) in [(table, &texts::HEADINGS[..]), (titled, &texts::HEADINGS), (json, &keys)] {
        fs::write(scene.path().join("x.huf"), in_blocks(&text, &line_cuts(&text, 2))).unwrap();
        let json = sh(&scene, "huff inspect --json x.huf");
        let json: serde_json::Value = serde_json::from_str(json.strip_suffix("0\n").unwrap()).unwrap();
        for block in json["frames"][0]["blocks"].as_array().unwrap() {
            let columns = block["columns"].as_array().unwrap().iter();
            let mut names = Vec::from_iter(columns.filter_map(|column| column["names"][0].as_str()));
            names.retain(|&name| name != "rare");
            names.dedup();
            assert_eq!(names, expected);
        }
        assert!(sh(&scene, "huff inspect x.huf").contains("  town  "));
    }
}

#[test]
fn a_base_passes_through_every_command() {
    let scene = scene();
    sh(&scene, "sed 's/WARN retry 7/again/' a > next; huff compress --base a next");
    for query in ["grep -n -B1 again", "cat --tail 9", "cat"] {
        assert_same(&scene, &format!("huff {query} --base a.huf next.huf"), &format!("huff {query} next"));
        assert!(sh(&scene, &format!("huff {query} next.huf")).contains("--base"));
    }
    assert!(sh(&scene, "huff inspect --base a next.huf").contains("copied from the base"));
}
