//! Runs the `console` blocks of a Markdown file, so that no example can go stale.
//!
//! In such a block, a line that starts with `$ ` is a command, and goes on while it ends with a
//! backslash. The lines up to the next command are what it prints, on either stream; a line `...`
//! stands for any number of lines. A command must succeed, unless it is shown to print an error.
//! All commands of a file run in one empty directory, each in its own `sh`, with `huff` on the path.

use std::path::Path;
use std::time::Duration;

use assert_cmd::Command;

/// Turns a hang into a failure.
const PATIENCE: Duration = Duration::from_secs(120);

/// Runs the examples of `document`, whose path is relative to the package.
pub fn check(document: &str) {
    let text = std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(document)).unwrap();
    let (examples, directory) = (examples(&text), tempfile::tempdir().unwrap());
    assert!(!examples.is_empty(), "{document} has no examples");
    for Example { line, command, shown } in examples {
        let (success, printed) = run(&command, directory.path());
        let fits = matches(&shown, &printed.lines().map(str::trim_end).collect::<Vec<_>>());
        assert!(fits, "{document}:{line}: `{command}` printed:\n{printed}");
        let shows_error = shown.iter().any(|line| line.starts_with("huff: "));
        assert_eq!(success, !shows_error, "{document}:{line}: the status of `{command}`");
    }
}

/// Runs a shell `command` in `directory`. Returns whether it succeeded, and all that it printed.
pub fn run(command: &str, directory: &Path) -> (bool, String) {
    let built = Path::new(env!("CARGO_BIN_EXE_huff")).parent().unwrap();
    let path = format!("{}:{}", built.display(), std::env::var("PATH").unwrap_or_default());
    let mut shell = Command::new("sh");
    shell.args(["-c", &format!("exec 2>&1\n{command}")]).current_dir(directory).env("PATH", path);
    let output = shell.timeout(PATIENCE).output().unwrap();
    (output.status.success(), String::from_utf8_lossy(&output.stdout).into_owned())
}

struct Example<'a> {
    line: usize,
    command: String,
    shown: Vec<&'a str>,
}

fn examples(text: &str) -> Vec<Example<'_>> {
    let (mut examples, mut inside) = (Vec::<Example>::new(), false);
    for (number, line) in (1..).zip(text.lines().map(str::trim_end)) {
        if line.starts_with("```") {
            inside = line == "```console";
        } else if inside {
            match (line.strip_prefix("$ "), examples.last_mut()) {
                (_, Some(last)) if last.command.ends_with('\\') => last.command += &format!("\n{line}"),
                (Some(command), _) => {
                    examples.push(Example { line: number, command: command.into(), shown: Vec::new() })
                }
                (None, Some(last)) => last.shown.push(line),
                (None, None) => panic!("line {number} is output without a command"),
            }
        }
    }
    examples
}

fn matches(shown: &[&str], printed: &[&str]) -> bool {
    match shown {
        [] => printed.is_empty(),
        ["...", rest @ ..] => (0..=printed.len()).any(|skipped| matches(rest, &printed[skipped..])),
        [first, rest @ ..] => printed.first() == Some(first) && matches(rest, &printed[1..]),
    }
}
