//! The options `-1` to `-9`, which are nine flags to `clap` and one number to us.

use std::ffi::OsString;

use clap::{Arg, ArgAction, ArgMatches, Command};

const FLAGS: [&str; 9] = ["1", "2", "3", "4", "5", "6", "7", "8", "9"];

/// The last level on the command line, if there is one.
#[derive(Clone, Copy)]
pub struct Level(pub Option<u32>);

impl clap::Args for Level {
    fn augment_args(command: Command) -> Command {
        // zstd wants this beside its highest levels.
        let ultra = Arg::new("ultra").long("ultra").action(ArgAction::SetTrue).hide(true);
        command.arg(ultra).args(FLAGS.into_iter().zip('1'..).map(|(id, digit)| {
            let flag = Arg::new(id).short(digit).action(ArgAction::SetTrue).overrides_with_all(FLAGS);
            match digit {
                '1' => {
                    flag.long("fast").help("Compress fastest; -2 to -8 lie between, and -3 is the default")
                }
                '9' => flag.long("best").help("Compress smallest; so does any number above 9"),
                _ => flag.hide(true),
            }
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for Level {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        Ok(Self((1..).zip(FLAGS).find(|(_, id)| matches.get_flag(id)).map(|(level, _)| level)))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|level| *self = level)
    }
}

/// Rewrites `-19` as `-9`, for `clap` would read it as `-1 -9`, and `-11` as the weakest level.
pub fn join_digits(arguments: &mut [OsString]) {
    for argument in arguments.iter_mut().take_while(|argument| *argument != "--") {
        if let Some(joined) = argument.to_str().and_then(with_one_digit) {
            *argument = joined.into();
        }
    }
}

/// `None` unless `argument` is a cluster of short options.
fn with_one_digit(argument: &str) -> Option<String> {
    let cluster = argument.strip_prefix('-').filter(|cluster| !cluster.starts_with('-'))?;
    // All that follows an option with a value is that value.
    let (flags, value) = cluster.split_at(cluster.find(['S', 'T', 'o']).unwrap_or(cluster.len()));
    let mut joined = b"-".to_vec();
    for run in flags.as_bytes().chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit()) {
        let zeros = run[..run.len() - 1].iter().take_while(|&&digit| digit == b'0').count();
        joined.push(if let [one] = run[zeros..] { one } else { b'9' });
    }
    Some(String::from_utf8(joined).ok()? + value)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_levels_are_rewritten() {
        let split = |line: &str| Vec::from_iter(line.split(' ').map(OsString::from));
        let mut arguments = split("-11 -c22f -10 -03 -00 -19T16 -T16 -o19 --19 a19 - -é12 -- -19");
        join_digits(&mut arguments);
        assert_eq!(arguments, split("-9 -c9f -9 -3 -0 -9T16 -T16 -o19 --19 a19 - -é9 -- -19"));
    }
}
