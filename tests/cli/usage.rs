//! Help, the manual, completions, and command lines that make no sense.

use crate::sandbox::Sandbox;

const COMMANDS: [&str; 10] =
    ["compress", "decompress", "recompress", "cat", "grep", "test", "list", "inspect", "completions", "man"];

#[test]
fn wrong_usage_has_status_2_and_a_reason() {
    let sandbox = Sandbox::with(b"text");
    for (arguments, reason) in [
        ("compress in a b", "use --each"),
        ("compress -c in a", "-c and OUT"),
        ("compress --forse in", "--force"),
        ("compress -T many in", "--threads"),
        ("compress -0 in", "'-0'"),
        ("compress --model best in", "auto, bytes, planes, matches, words, records"),
        ("compress --range 0:1 in", "--range"),
        ("compress --format hbt -2 in", "-2 needs the models"),
        ("compress --format gzip --model words in", "--model needs"),
        ("compress --format hbt --end eof in", "plain Huffman coding only"),
        ("compress --long=3G in", "from 1K to 2G"),
        ("compress --long --format gzip in", "--long needs"),
        ("compress --long --end eof in", "--long"),
        ("compress --flush-timeout 5 --format hbt in", "--flush-timeout needs"),
        ("decompress --salvage --range 0:1 in.huf", "--salvage"),
        ("compress --alphabet bits:33 in", "from 1 to 32"),
        ("compress --alphabet utf8 --model words in", "drop --model"),
        ("compress --header table -9 in", "no levels"),
        ("compress --code-table t --rm in", "refuses --rm"),
        ("compress --code-table t --format hbt in", "--format"),
        ("compress --code-table t --each in", "--each"),
        ("compress --code-table t -9 in", "plain Huffman coding only"),
        ("decompress --code-table t --rm in", "refuses --rm"),
        ("decompress --code-table -", "standard input"),
        ("decompress --range 5 in.huf", "START:LENGTH"),
        ("decompress --range 0:1 --format hbt in", "needs the .huf format"),
        ("decompress --range 0:1 --only a in.huf", "--only"),
        ("completions cmd", "bash"),
        ("compress -c -o out in", "--output"),
        ("decompress -o out in.huf in.huf", "out: no such directory"),
        ("decompress -o in in.huf in.huf", "in: is not a directory"),
        ("-dc --range -64K: in.huf", "--range needs its command: huff decompress"),
        ("--only=a in.huf", "--only needs its command: huff decompress"),
        ("decompress -19 in.huf", "'-1'"),
        ("compress --code-table t -o out in in", "for one input"),
        ("compres in", "choose from compress, decompress, "),
        ("decompres in.huf out", "try huff decompress"),
        ("lsit in.huf", "try huff list"),
        ("extract in.huf", "try huff decompress"),
        ("-9 compress in", "options go after the command"),
    ] {
        sandbox.run(&format!("huff {arguments}")).misuses(reason);
    }
    assert_eq!(sandbox.names(), "in in.huf");
}

#[test]
fn help_names_every_command_and_has_examples() {
    let sandbox = Sandbox::new();
    let help = sandbox.text("huff --help");
    for command in COMMANDS {
        let summary =
            help.lines().find_map(|line| line.strip_prefix(&format!("  {command} "))).expect(command).trim();
        let own = sandbox.text(&format!("huff {command} --help"));
        assert!(!summary.is_empty() && own.starts_with(summary), "{command}");
        assert!(own.contains(&format!("Usage: huff {command}")));
    }
    for command in ["", "compress", "decompress", "inspect"] {
        assert!(sandbox.text(&format!("huff {command} -h")).contains("Examples:\n  huff "));
    }
    assert_eq!(sandbox.text("huff --version"), concat!("huff ", env!("CARGO_PKG_VERSION"), "\n"));
}

#[test]
fn the_manual_and_the_reference_cover_every_option() {
    let sandbox = Sandbox::new();
    let manual = sandbox.text("huff man").replace(r"\-", "-");
    let reference = include_str!("../../docs/cli.md");
    assert!(manual.contains(".TH huff 1") && manual.contains("no magic number and no checksum"));
    for command in COMMANDS {
        assert!(manual.contains(&format!("HUFF {}", command.to_uppercase())));
        let help = sandbox.text(&format!("huff {command} --help"));
        let words = help.split(|c: char| !c.is_ascii_lowercase() && c != '-');
        for option in words.filter(|word| word.starts_with("--")) {
            assert!(manual.contains(option), "{option} is not in the manual");
            assert!(
                ["inspect", "cat", "grep"].contains(&command) || reference.contains(option),
                "{option} is not in docs/cli.md"
            );
        }
    }
}

#[test]
fn completions_complete() {
    let sandbox = Sandbox::new();
    for shell in ["zsh", "fish", "elvish", "powershell"] {
        assert!(sandbox.text(&format!("huff completions {shell}")).contains("code-table"), "{shell}");
    }
    let script = "huff completions bash > script; source ./script
                  COMP_WORDS=(huff decompress --ra); COMP_CWORD=2; _huff huff --ra decompress; echo ${COMPREPLY[*]}";
    assert_eq!(sandbox.text(script), "--range\n");
}

#[test]
fn only_on_a_compressed_tar_names_tar() {
    let sandbox = Sandbox::with(b"text");
    sandbox.ok("tar -czf a.tar.gz in; cp a.tar.gz a.tgz; tar -I huff -cf a.tar.huf in");
    for name in ["a.tar.gz", "a.tgz", "a.tar.huf"] {
        sandbox.run(&format!("huff decompress --only in {name}")).fails("| tar ");
    }
}
