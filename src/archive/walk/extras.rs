//! What a file has beside its contents, mode and time: packed if that is asked for, and else counted.

use std::collections::HashMap;
use std::collections::hash_map::Entry as Slot;
use std::io;
use std::path::{Path, PathBuf};

use crate::archive::entry::{Entry, Extended, Owner};
use crate::archive::left_out::{Feature, LeftOut};
use crate::system::disk::{Handle, Identity, Status, Type};
use crate::system::permissions::{self, Accounts, Acl, Class, SET_ID};

/// Attributes that a system puts on files by itself. Nobody is warned that they are left out.
const ROUTINE: [&[u8]; 4] = [b"security.selinux", b"com.apple.", b"system.nfs4_acl", b"btrfs."];
/// The most that one file's attributes may take, so that they fit a PAX header with room to spare.
const MAX_ATTRIBUTES: usize = 512 << 10;
/// What a PAX record adds to a name and a value, at most.
const PER_ATTRIBUTE: usize = 32;

pub struct Extras {
    pub preserve: bool,
    accounts: Accounts,
    /// Each file with further names that may come: its first path, and how many of those there are.
    linked: HashMap<Identity, (PathBuf, u64)>,
    /// The owner and the group that need no mention. Without a group, none does.
    usual_owner: Option<(u32, Option<u32>)>,
    pub left_out: LeftOut,
}

/// The names of a file's extended attributes, and its access control list.
pub struct Found<'a> {
    file: Handle<'a>,
    names: Vec<Vec<u8>>,
    pub list: Option<Acl>,
}

impl<'a> Found<'a> {
    pub fn of(file: Handle<'a>) -> Self {
        let names = file.attribute_names();
        let has_list = names.iter().any(|name| name == Acl::ACCESS);
        Self { file, names, list: has_list.then(|| Acl::of(file, Acl::ACCESS)).flatten() }
    }

    fn is_list(name: &[u8]) -> bool {
        name == Acl::ACCESS || name == Acl::DEFAULT
    }

    /// Whether it has an attribute that only root may read.
    pub fn has_secret(&self) -> bool {
        self.names.iter().any(|name| name.starts_with(b"trusted."))
    }
}

impl Extras {
    pub fn new(preserve: bool) -> Self {
        // Root can give files back to anyone. For others, only a mix of owners is worth a word.
        let root = permissions::own_account().filter(|&(user, _)| user == 0);
        let usual_owner = root.map(|(user, group)| (user, Some(group)));
        Self {
            preserve,
            accounts: Accounts::default(),
            linked: HashMap::new(),
            usual_owner,
            left_out: LeftOut::default(),
        }
    }

    /// The path under which the file has been packed already, if this name is to be a hard link to that.
    pub fn earlier_name(&mut self, identity: &Identity) -> Option<PathBuf> {
        let Slot::Occupied(mut slot) = self.linked.entry(identity.to_owned()) else { return None };
        slot.get_mut().1 -= 1;
        let path = if slot.get().1 == 0 { slot.remove().0 } else { slot.get().0.clone() };
        self.left_out.add_if(!self.preserve, Feature::HardLink);
        Some(path)
    }

    /// Notes that a file with several names has been packed under its first.
    pub fn add_first_name(&mut self, identity: Identity, path: &Path, status: &Status) {
        self.linked.insert(identity, (path.into(), status.links - 1));
    }

    /// Gives `entry` its mode, and if they are wanted its owner and its attributes.
    pub fn complete(&mut self, entry: &mut Entry, status: &Status, found: &Found) -> io::Result<()> {
        entry.attributes.mode = permissions::packed_mode(status.mode, found.list.as_ref());
        if !self.preserve {
            self.count(status, found);
            return Ok(());
        }
        entry.attributes.mode |= status.mode & SET_ID;
        entry.owner = self.owner(status).map(Box::new);
        entry.extended = self.extended(found)?.boxed();
        Ok(())
    }

    fn count(&mut self, status: &Status, found: &Found) {
        let (user, group) = *self.usual_owner.get_or_insert((status.owner, None));
        let is_usual = status.owner == user && group.is_none_or(|group| group == status.group);
        let is_notable =
            |name: &Vec<u8>| !Found::is_list(name) && !ROUTINE.iter().any(|start| name.starts_with(start));
        self.left_out.add_if(!is_usual, Feature::Owner);
        // A directory gets its set-group-id bit from the place where it is unpacked.
        self.left_out.add_if(status.kind == Type::File && status.mode & SET_ID != 0, Feature::SetId);
        self.left_out.add_if(found.names.iter().any(is_notable), Feature::Attributes);
        self.left_out.add_if(found.names.iter().any(|name| Found::is_list(name)), Feature::AccessList);
    }

    fn owner(&mut self, status: &Status) -> Option<Owner> {
        permissions::own_account()?;
        let user = match self.accounts.name(Class::User, status.owner) {
            // Without a name, these numbers would stand for no owner.
            "" if status.owner == 0 => "root".into(),
            name => name.into(),
        };
        let group = self.accounts.name(Class::Group, status.group).into();
        Some(Owner { user_id: status.owner, group_id: status.group, user, group })
    }

    fn extended(&mut self, found: &Found) -> io::Result<Extended> {
        let access_list = found.list.as_ref().map(|list| list.to_text(&mut self.accounts));
        let mut extended = Extended { access_list, ..Extended::default() };
        let mut len = 0;
        for name in &found.names {
            if name == Acl::DEFAULT {
                extended.default_list =
                    Acl::of(found.file, name).map(|list| list.to_text(&mut self.accounts));
            } else if name != Acl::ACCESS {
                let value = found.file.attribute(name)?;
                // Escaping may make a name three times as long.
                len += 3 * name.len() + value.len() + PER_ATTRIBUTE;
                extended.attributes.push((name.clone(), value));
            }
        }
        len += [&extended.access_list, &extended.default_list]
            .into_iter()
            .flatten()
            .map(String::len)
            .sum::<usize>();
        if len > MAX_ATTRIBUTES {
            return Err(io::Error::other(format!(
                "its attributes are over the limit of {MAX_ATTRIBUTES} bytes"
            )));
        }
        Ok(extended)
    }
}
