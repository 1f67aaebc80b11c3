//! The options that say which files of a directory go into an archive.

use crate::archive::Exclude;

#[derive(clap::Args, Default)]
pub struct Selection {
    /// Leave out of an archive what matches, such as '*.o' or build/tmp; may be repeated
    #[arg(long, value_name = "GLOB")]
    pub exclude: Vec<Exclude>,
    /// Warn of a file in a directory that cannot be read, and go on without it
    #[arg(long)]
    pub skip_unreadable: bool,
}
