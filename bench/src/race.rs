//! `race`: any lines of shell in turns, for the jobs that are no round trip of a file.

use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

use crate::table::Table;

#[derive(clap::Args)]
pub struct Args {
    /// How often each line runs
    #[arg(short, long, value_name = "N", default_value_t = 7, value_parser = clap::value_parser!(u32).range(1..))]
    rounds: u32,
    /// Fail unless all lines print the same
    #[arg(long)]
    same: bool,
    /// Lines for bash. The others are compared with the first
    #[arg(value_name = "LINE", required = true)]
    lines: Vec<String>,
}

/// Seconds by the clock, and of CPU time in all the processes of a line.
type Times = [f64; 2];

pub fn run(args: &Args) -> Result<()> {
    if args.same {
        let print = |line: &String| Ok(bash(line, Stdio::piped())?.0);
        let outputs = args.lines.iter().map(print).collect::<Result<Vec<_>>>()?;
        ensure!(outputs.iter().all(|output| *output == outputs[0]), "the lines print different things");
    }
    let mut best = vec![[f64::MAX; 2]; args.lines.len()];
    for _ in 0..args.rounds {
        for (line, best) in args.lines.iter().zip(&mut best) {
            let (_, [clock, cpu]) = bash(line, Stdio::null())?;
            *best = [best[0].min(clock), best[1].min(cpu)];
        }
    }
    let mut table = Table::new(["line", "ms", "times the first", "CPU ms", "times the first"]);
    for (line, times) in args.lines.iter().zip(&best) {
        let cells =
            |(time, first): (&f64, f64)| [format!("{:.0}", 1e3 * time), format!("{:.2}", time / first)];
        table.push([line.replace('|', r"\|")].into_iter().chain(times.iter().zip(best[0]).flat_map(cells)));
    }
    println!("{table}");
    Ok(())
}

/// What `line` prints, and how long it takes.
fn bash(line: &str, stdout: Stdio) -> Result<(Vec<u8>, Times)> {
    let script = format!("set -o pipefail; TIMEFORMAT='%3R %3U %3S'; time {{ {line}; }}");
    let output = Command::new("bash").args(["-c", &script]).stdout(stdout).output().context("bash")?;
    let errors = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "{line} failed: {errors}");
    let report = errors.lines().last().unwrap_or_default().replace(',', ".");
    let seconds = report.split(' ').map(str::parse).collect::<Result<Vec<f64>, _>>()?;
    let [clock, user, system] = seconds.try_into().ok().context("bash reported no times")?;
    Ok((output.stdout, [clock, user + system]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failing_line_and_different_answers_are_refused() {
        let race =
            |lines: [&str; 2]| run(&Args { rounds: 1, same: true, lines: lines.map(String::from).into() });
        assert!(race(["echo a", "echo a | cat"]).is_ok());
        assert!(race(["echo a", "echo b"]).is_err());
        assert!(race(["true", "false | cat"]).is_err());
    }
}
