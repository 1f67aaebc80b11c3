//! The access control lists of Linux. Where a file has one, its group's bits are only an upper limit.

use std::io;
use std::path::Path;

use super::accounts::{Accounts, Class};
use crate::system::disk::Handle;

/// What the kernel's spelling of a list starts with. Entries of 8 bytes follow.
const VERSION: [u8; 4] = 2_u32.to_le_bytes();
/// The number in an entry that names nobody.
const NO_ID: u32 = u32::MAX;

// Whom an entry is for, in the order that the kernel wants.
const OWNER: u8 = 0x01;
const NAMED_USER: u8 = 0x02;
const GROUP: u8 = 0x04;
const NAMED_GROUP: u8 = 0x08;
const MASK: u8 = 0x10;
const OTHERS: u8 = 0x20;

/// Each tag with its word in the text form, and the class of its number if it has one.
const TAGS: [(u8, &str, Option<Class>); 6] = [
    (OWNER, "user", None),
    (NAMED_USER, "user", Some(Class::User)),
    (GROUP, "group", None),
    (NAMED_GROUP, "group", Some(Class::Group)),
    (MASK, "mask", None),
    (OTHERS, "other", None),
];
const RIGHTS: [&str; 8] = ["---", "--x", "-w-", "-wx", "r--", "r-x", "rw-", "rwx"];

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Acl(Vec<Grant>);

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Grant {
    tag: u8,
    id: u32,
    /// Three bits, as in a mode.
    rights: u8,
}

impl Acl {
    /// The extended attribute with a file's own list.
    pub const ACCESS: &[u8] = b"system.posix_acl_access";
    /// The one with the list that a directory gives to what is made in it.
    pub const DEFAULT: &[u8] = b"system.posix_acl_default";

    /// The list that `file` has in the attribute `name`.
    pub fn of(file: Handle, name: &[u8]) -> Option<Self> {
        let bytes = cfg!(target_os = "linux").then(|| file.attribute(name).ok())??;
        let grant = |entry: &[u8]| Grant {
            tag: entry[0],
            rights: entry[2] & 7,
            id: u32::from_le_bytes([entry[4], entry[5], entry[6], entry[7]]),
        };
        Some(Self(bytes.strip_prefix(&VERSION)?.chunks_exact(8).map(grant).collect()))
    }

    /// The default list of `directory`, which may be a link to one.
    pub fn handed_down_by(directory: &Path) -> Option<Self> {
        Self::of(Handle::Named(&directory.join(".")), Self::DEFAULT)
    }

    pub fn give(&self, file: Handle, name: &[u8]) -> io::Result<()> {
        if !cfg!(target_os = "linux") {
            return Err(io::ErrorKind::Unsupported.into());
        }
        let mut bytes = VERSION.to_vec();
        for grant in &self.0 {
            bytes.extend([grant.tag, 0, grant.rights, 0]);
            bytes.extend(grant.id.to_le_bytes());
        }
        file.set_attribute(name, &bytes)
    }

    /// Takes away a list that a new file has got from its directory.
    pub fn clear(file: Handle, name: &[u8]) -> io::Result<()> {
        if Self::of(file, name).is_some() { file.remove_attribute(name) } else { Ok(()) }
    }

    /// The rights that all entries with one of `tags` have.
    fn common_rights(&self, tags: &[u8]) -> u32 {
        let grants = self.0.iter().filter(|grant| tags.contains(&grant.tag));
        grants.fold(7, |common, grant| common & u32::from(grant.rights))
    }

    fn has(&self, tag: u8) -> bool {
        self.0.iter().any(|grant| grant.tag == tag)
    }

    /// Whether all its entries have all of `rights`.
    pub fn allows_all(&self, rights: u32) -> bool {
        self.0.iter().all(|grant| u32::from(grant.rights) & rights == rights)
    }

    /// The nine permission bits that a file with this list shows. The group's are the mask, if there is one.
    pub fn shown_mode(&self) -> u32 {
        let group = if self.has(MASK) { MASK } else { GROUP };
        self.common_rights(&[OWNER]) << 6 | self.common_rights(&[group]) << 3 | self.common_rights(&[OTHERS])
    }

    /// The most permission bits that, without the list, give nobody more than it does.
    pub fn plain_mode(&self) -> u32 {
        // Without the list, somebody whom it names falls into the group or among the others.
        let group = self.common_rights(&[GROUP, MASK, NAMED_USER]);
        let others = match self.has(NAMED_USER) || self.has(NAMED_GROUP) {
            true => self.common_rights(&[OTHERS, MASK, NAMED_USER, NAMED_GROUP]),
            false => self.common_rights(&[OTHERS]),
        };
        self.common_rights(&[OWNER]) << 6 | group << 3 | others
    }

    /// The list as tar archives have it: `user::rw-,user:ann:r--:1000,group::---,mask::r--,other::---`.
    pub fn to_text(&self, accounts: &mut Accounts) -> String {
        let spell = |&Grant { tag, id, rights }: &Grant| {
            let (_, word, class) = TAGS.iter().find(|known| known.0 == tag)?;
            let rights = RIGHTS[usize::from(rights)];
            let is_plain = |name: &str| !name.is_empty() && !name.contains([',', ':', ' ', '\\', '#']);
            Some(match class.map(|class| accounts.name(class, id)) {
                None => format!("{word}::{rights}"),
                Some(name) if is_plain(name) => format!("{word}:{name}:{rights}:{id}"),
                Some(_) => format!("{word}:{id}:{rights}"),
            })
        };
        self.0.iter().filter_map(spell).collect::<Vec<_>>().join(",")
    }

    /// Reads what [`Self::to_text`] writes. A name that is known here goes before its number.
    pub fn from_text(text: &str, accounts: &mut Accounts) -> Option<Self> {
        let parse = |entry: &str| {
            let mut fields = entry.split(':');
            let (word, name, rights) = (fields.next()?, fields.next()?, fields.next()?);
            let &(tag, _, class) =
                TAGS.iter().find(|known| known.1 == word && known.2.is_none() == name.is_empty())?;
            let id = match (class, fields.next()) {
                (None, _) => NO_ID,
                (Some(class), Some(number)) => accounts.number(class, name, number.parse().ok()?),
                (Some(_), None) => name.parse().ok()?,
            };
            Some(Grant { tag, id, rights: RIGHTS.iter().position(|&known| known == rights)? as u8 })
        };
        let mut grants: Vec<Grant> = text.split(',').map(parse).collect::<Option<_>>()?;
        grants.sort();
        Some(Self(grants))
    }
}
