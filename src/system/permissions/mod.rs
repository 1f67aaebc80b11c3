//! Who may do what with the files that `huff` makes. The whole policy is here:
//!
//! - An output is never readable by anyone who could not read its input, or for an archive, every
//!   one of its inputs. It starts private and is opened up last: see [`Access`].
//! - Set-user-id and set-group-id bits are packed and restored only together with owners.
//! - An entry's mode gives nobody more than the file's access control list did.
//! - What is unpacked gets its group, and a directory its set-group-id bit, from the directory that it
//!   goes into, as any new file does.
//! - Where the system refuses a change, as FAT does, the file stays as it was made, which is never
//!   more open than what was asked for.

mod access;
mod accounts;
mod acl;
mod entries;
mod readers;

pub use access::Access;
pub use accounts::{Accounts, Class, own_account};
pub use acl::Acl;
pub use entries::{
    Inheritance, SET_GROUP_ID, SET_ID, SET_USER_ID, is_refusal, kept, make_directory, open_up, packed_mode,
    settle_directory, usual,
};
