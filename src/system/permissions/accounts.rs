//! The names and numbers of users and groups. Each is looked up once, since that may ask a server.

use std::collections::HashMap;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Class {
    User,
    Group,
}

#[derive(Default)]
pub struct Accounts {
    names: HashMap<(Class, u32), String>,
    numbers: HashMap<(Class, String), Option<u32>>,
}

impl Accounts {
    /// The name of `number`, which is empty if it has none.
    pub fn name(&mut self, class: Class, number: u32) -> &str {
        self.names.entry((class, number)).or_insert_with(|| name_of(class, number).unwrap_or_default())
    }

    /// The number that `name` has here, or else the one that it `had`.
    pub fn number(&mut self, class: Class, name: &str, had: u32) -> u32 {
        if name.is_empty() {
            return had;
        }
        self.numbers.entry((class, name.into())).or_insert_with(|| number_of(class, name)).unwrap_or(had)
    }
}

/// The user and the group that this process acts as, on a system that has such numbers.
pub fn own_account() -> Option<(u32, u32)> {
    #[cfg(unix)]
    return Some((rustix::process::geteuid().as_raw(), rustix::process::getegid().as_raw()));
    #[cfg(not(unix))]
    None
}

#[cfg(unix)]
fn name_of(class: Class, number: u32) -> Option<String> {
    match class {
        Class::User => Some(nix::unistd::User::from_uid(number.into()).ok()??.name),
        Class::Group => Some(nix::unistd::Group::from_gid(number.into()).ok()??.name),
    }
}

#[cfg(unix)]
fn number_of(class: Class, name: &str) -> Option<u32> {
    match class {
        Class::User => Some(nix::unistd::User::from_name(name).ok()??.uid.as_raw()),
        Class::Group => Some(nix::unistd::Group::from_name(name).ok()??.gid.as_raw()),
    }
}

#[cfg(not(unix))]
fn name_of(_: Class, _: u32) -> Option<String> {
    None
}

#[cfg(not(unix))]
fn number_of(_: Class, _: &str) -> Option<u32> {
    None
}
