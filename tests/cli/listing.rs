//! `list`, `test` and `-v`.

use serde_json::{Value, json};

use crate::common::{BLOCK, noise, skewed};
use crate::sandbox::Sandbox;

fn parse(json: &[u8]) -> Value {
    serde_json::from_slice(json).unwrap()
}

#[test]
fn list_counts_frames_blocks_and_models() {
    let sandbox = Sandbox::new();
    sandbox.write("in", [skewed(2 * BLOCK), noise(1000)].concat());
    sandbox.ok("{ huff --model bytes < in; huff < /dev/null; } > packed");
    let (original, compressed) = (2 * BLOCK + 1000, sandbox.read("packed").len());
    for (script, name) in [("huff list --json packed", "packed"), ("cat packed | huff list --json", "-")] {
        let mut listed = parse(&sandbox.ok(script));
        let ratio = listed[0]["ratio"].take().as_f64().unwrap();
        assert!((ratio * original as f64 - compressed as f64).abs() < 0.01);
        let expected = json!([{
            "file": name, "format": "huf", "original_size": original, "compressed_size": compressed, "ratio": null,
            "frames": 2, "blocks": 3, "models": {"bytes": 2, "stored": 1}, "directory": false,
        }]);
        assert_eq!(listed, expected);
    }
    let table = sandbox.text("huff list packed");
    let percent = 100.0 * compressed as f64 / original as f64;
    assert_eq!(
        table.split_whitespace().collect::<Vec<_>>().join(" "),
        format!(
            "original compressed ratio blocks models name {original} {compressed} {percent:.1}% 3 stored,bytes packed"
        )
    );
}

#[test]
fn list_goes_on_after_a_failure_and_its_json_stays_whole() {
    let sandbox = Sandbox::with(b"");
    sandbox.ok("{ printf one | gzip; printf three | gzip; } > two.gz");
    let listed = parse(&sandbox.run("huff list --json missing in.huf two.gz").fails("missing: No such file"));
    assert_eq!((&listed[0]["original_size"], &listed[0]["ratio"]), (&json!(0), &Value::Null));
    assert_eq!((&listed[1]["original_size"], &listed[1]["format"]), (&json!(8), &json!("gzip")));
    assert_eq!(parse(&sandbox.run("huff list --json in").fails("truncated")), json!([]));
}

#[test]
fn list_shows_the_entries_of_a_directory() {
    let sandbox = Sandbox::new();
    sandbox.ok(r"umask 022; mkdir -p dir/sub; printf text > dir/sub/$'a\e\xc2\x9b'; ln -s sub dir/link
          TZ=UTC touch -t 197001020000 dir/sub/* dir/sub; huff compress dir");
    let table = sandbox.text("TZ=UTC huff list dir.huf");
    let entries: Vec<_> =
        table.lines().skip(2).map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    assert_eq!(
        entries[2..],
        ["drwxr-xr-x 1970-01-02 00:00 sub/", r"4 -rw-r--r-- 1970-01-02 00:00 sub/a\u{1b}\u{9b}"]
    );
    assert!(entries[1].ends_with(" link -> sub"));

    let text = sandbox.text("huff list --json < dir.huf");
    assert!(!text.contains(['\u{1b}', '\u{9b}']));
    let entries = &parse(text.as_bytes())[0]["entries"];
    assert_eq!((&entries[1]["type"], &entries[1]["target"]), (&json!("symlink"), &json!("sub")));
    let file =
        json!({"path": "sub/a\u{1b}\u{9b}", "type": "file", "size": 4, "mode": 0o644, "modified": 86_400});
    assert_eq!(entries[3], file);
}

#[test]
#[cfg(target_os = "linux")]
fn json_keeps_the_bytes_of_a_name_that_is_not_unicode() {
    let listed = parse(&Sandbox::with(b"").ok(r"mv in.huf $'a\xff'; huff list --json a*"));
    assert_eq!((&listed[0]["file"], &listed[0]["file_bytes"]), (&json!("a\u{fffd}"), &json!([97, 255])));
}

#[test]
fn test_is_silent_and_writes_nothing() {
    let sandbox = Sandbox::with(b"text");
    assert_eq!(sandbox.ok("huff test in.huf - < in.huf; huff compress -c . | huff test"), b"");
    assert_eq!(sandbox.names(), "in in.huf");
}

#[test]
fn verbose_prints_one_line() {
    let sandbox = Sandbox::with(&[7; 1000]);
    let compressed = sandbox.read("in.huf").len();
    let line = format!(": 1000 bytes, {compressed} compressed ({:.1}%), ", compressed as f64 / 10.0);
    for command in ["compress -1v in out", "decompress -v in.huf back", "test -v in.huf", "-1qv < in"] {
        sandbox.run(&format!("huff {command}")).warns(&line);
    }
    sandbox.ok("huff test -vq in.huf");
}
