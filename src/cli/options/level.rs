//! The options `-1` to `-9`, which are nine flags to `clap` and one number to us.

use clap::{Arg, ArgAction, ArgMatches, Command};

const FLAGS: [&str; 9] = ["1", "2", "3", "4", "5", "6", "7", "8", "9"];

/// The last level on the command line, if there is one.
#[derive(Clone, Copy)]
pub struct Level(pub Option<u32>);

impl clap::Args for Level {
    fn augment_args(command: Command) -> Command {
        command.args(FLAGS.into_iter().zip('1'..).map(|(id, digit)| {
            let flag = Arg::new(id).short(digit).action(ArgAction::SetTrue).overrides_with_all(FLAGS);
            match digit {
                '1' => flag.long("fast").help("Compress fastest; -2 to -8 lie between, and -3 is the default"),
                '9' => flag.long("best").help("Compress smallest"),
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
