//! Gives entries their owners, set-id bits, attributes and lists if that is asked for, and counts what
//! they go without. What the system refuses never costs a file's contents.

use std::io;
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::archive::entry::{Entry, Extended, Kind, Owner};
use crate::archive::error::Warning;
use crate::archive::left_out::{Feature, LeftOut};
use crate::system::disk::{self, Handle};
use crate::system::permissions::{self, Accounts, Acl, Class, SET_GROUP_ID, SET_ID, SET_USER_ID};

/// Shared by the threads that make files.
pub struct Extras {
    preserve: bool,
    accounts: Mutex<Accounts>,
    left_out: Mutex<LeftOut>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Extras {
    pub fn new(preserve: bool) -> Self {
        Self { preserve, accounts: Mutex::default(), left_out: Mutex::default() }
    }

    /// Whether `entry` is to be made at all. If extras are not wanted, those that it has are counted.
    pub fn admit(&self, entry: &Entry) -> bool {
        if self.preserve {
            return true;
        }
        let mut left_out = lock(&self.left_out);
        if matches!(entry.kind, Kind::Fifo | Kind::Device { .. }) {
            left_out.add(Feature::Special);
            return false;
        }
        if let Some(owner) = &entry.owner {
            left_out.add_if(Some(self.numbers(owner)) != permissions::own_account(), Feature::Owner);
            left_out.add_if(entry.attributes.mode & SET_ID != 0, Feature::SetId);
        }
        if let Some(extended) = &entry.extended {
            left_out.add_if(!extended.attributes.is_empty(), Feature::Attributes);
            let has_list = extended.access_list.is_some() || extended.default_list.is_some();
            left_out.add_if(has_list, Feature::AccessList);
        }
        true
    }

    /// Whether `entry` is to go through [`Self::give`].
    pub fn are_due(&self, entry: &Entry) -> bool {
        self.preserve && (entry.owner.is_some() || entry.extended.is_some())
    }

    /// Counts a `feature` that the system has refused.
    pub fn miss(&self, feature: Feature) {
        lock(&self.left_out).add(feature);
    }

    /// Gives `file`, which has its contents, all that `entry` has but its time. Fails if the mode is refused.
    ///
    /// The order matters. A new owner clears set-id bits and capabilities, attributes need the right to
    /// write, and a list sets the bits of the mode.
    pub fn give(&self, file: Handle, entry: &Entry) -> io::Result<()> {
        let allowed = entry.owner.as_ref().map_or(0, |owner| self.give_owner(file, owner));
        let none = Extended::default();
        let extended = entry.extended.as_deref().unwrap_or(&none);
        let refused =
            extended.attributes.iter().filter(|(name, value)| file.set_attribute(name, value).is_err());
        if refused.count() > 0 {
            self.miss(Feature::Attributes);
        }
        if let Kind::Link { .. } = entry.kind {
            return Ok(());
        }
        let mode = permissions::kept(entry.attributes.mode) | entry.attributes.mode & allowed;
        if mode != entry.attributes.mode {
            self.miss(Feature::SetId);
        }
        let moded = match file {
            Handle::Open(file) => disk::set_file_mode(file, mode),
            Handle::Named(path) => disk::set_mode(path, mode),
        };
        let mut lists = self.give_list(file, Acl::ACCESS, extended.access_list.as_deref());
        if entry.kind == Kind::Directory {
            lists = lists.and(self.give_list(file, Acl::DEFAULT, extended.default_list.as_deref()));
        }
        if lists.is_err() {
            self.miss(Feature::AccessList);
        }
        moded
    }

    pub fn warning(&self, destination: &Path) -> Option<Warning> {
        lock(&self.left_out).warning(destination, self.preserve)
    }

    fn numbers(&self, owner: &Owner) -> (u32, u32) {
        let mut accounts = lock(&self.accounts);
        let user = accounts.number(Class::User, &owner.user, owner.user_id);
        (user, accounts.number(Class::Group, &owner.group, owner.group_id))
    }

    /// Returns the set-id bits that `file` may have: each only if it has got that owner.
    fn give_owner(&self, file: Handle, owner: &Owner) -> u32 {
        let (user, group) = self.numbers(owner);
        if disk::set_owner(file, Some(user), Some(group)).is_err() {
            // Anyone may give a file to one of their own groups.
            let _ = disk::set_owner(file, None, Some(group));
        }
        // Some file systems report a change that they have not made.
        let status = match file {
            Handle::Open(file) => disk::status_of(file),
            Handle::Named(path) => disk::status(path),
        };
        let has_user = status.as_ref().is_ok_and(|status| status.owner == user);
        let has_group = status.is_ok_and(|status| status.group == group);
        if !(has_user && has_group) {
            self.miss(Feature::Owner);
        }
        (if has_user { SET_USER_ID } else { 0 }) | (if has_group { SET_GROUP_ID } else { 0 })
    }

    /// Where the entry has no list, the one that it has inherited here is taken away.
    fn give_list(&self, file: Handle, name: &[u8], text: Option<&str>) -> io::Result<()> {
        let Some(text) = text else { return Acl::clear(file, name) };
        let list = Acl::from_text(text, &mut lock(&self.accounts));
        list.ok_or(io::ErrorKind::InvalidData)?.give(file, name)
    }
}
