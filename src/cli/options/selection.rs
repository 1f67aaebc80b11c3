//! The options that say what of a directory goes into an archive, and whether that is a new one.

use crate::archive::Exclude;

#[derive(clap::Args, Default)]
pub struct Selection {
    /// Leave out of an archive what matches, such as '*.o' or build/tmp; may be repeated
    #[arg(long, value_name = "GLOB")]
    pub exclude: Vec<Exclude>,
    /// Warn of a file in a directory that cannot be read, and go on without it
    #[arg(long)]
    pub skip_unreadable: bool,
    /// Also pack owners, set-id bits, hard links, extended attributes, access control lists, FIFOs and devices
    #[arg(long)]
    pub preserve: bool,
    /// Add to the archive OUT, a .huf or a .zip, in which the inputs supersede their namesakes
    #[arg(long)]
    pub append: bool,
}
