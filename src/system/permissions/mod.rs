//! Who may do what with the files that `huff` makes. The whole policy is here:
//!
//! - An output is never readable by anyone who could not read its input, or for an archive, every
//!   one of its inputs. It starts private and is opened up last: see [`Access`].
//! - Archives have no owners, so set-user-id and set-group-id bits are neither packed nor restored.
//! - What is unpacked gets its group, and a directory its set-group-id bit, from the directory that it
//!   goes into, as any new file does.
//! - Where the system refuses a change, as FAT does, the file stays as it was made, which is never
//!   more open than what was asked for.

mod access;
mod acl;
mod entries;
mod readers;

pub use access::Access;
pub use acl::Acl;
pub use entries::{
    Inheritance, is_refusal, kept, make_directory, open_up, packed_mode, settle_directory, usual,
};
