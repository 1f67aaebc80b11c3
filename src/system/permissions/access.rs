//! The permissions of an output file: worked out from its inputs, and given to it once it is whole.

use std::fs::File;
use std::io;
use std::path::Path;

use super::acl::Acl;
use super::readers::Readers;
use crate::system::disk::{self, Handle, Status};

#[derive(Clone)]
pub struct Access {
    readers: Readers,
    rule: Rule,
}

#[derive(Clone)]
enum Rule {
    /// As for any new file.
    Fresh,
    /// At most these bits, less those that a new file does not get and those of people who are not among the readers.
    Within(u32),
    Copy(Status, Option<Acl>),
}

impl Access {
    /// For what came from a stream: the umask decides.
    pub fn fresh() -> Self {
        Self { readers: Readers::Everyone, rule: Rule::Fresh }
    }

    /// For an archive, while its inputs are not known yet.
    pub fn private() -> Self {
        Self { readers: Readers::Owner, rule: Rule::Within(0o600) }
    }

    /// The permission bits, group and owner of `original`, as far as they can be given.
    pub fn copy_of(original: &File) -> io::Result<Self> {
        let (status, list) = (disk::status_of(original)?, Acl::of(Handle::Open(original), Acl::ACCESS));
        Ok(Self { readers: Readers::given(&status, || list.clone()), rule: Rule::Copy(status, list) })
    }

    /// Shuts out those who cannot read `other`, which is an input too.
    pub fn narrowed_by(self, other: &File) -> io::Result<Self> {
        let readers = self.readers.and(Readers::of(other, &disk::status_of(other)?));
        let bits = match self.rule {
            _ if readers == self.readers => return Ok(self),
            Rule::Fresh => 0o666,
            Rule::Within(bits) => bits,
            Rule::Copy(original, _) => original.mode & 0o777,
        };
        Ok(Self { readers, rule: Rule::Within(bits) })
    }

    /// For a file that comes out of an archive by itself: at most the `mode` of its entry.
    #[cfg(feature = "cli")]
    pub fn with_mode(self, mode: u32) -> Self {
        Self { rule: Rule::Within(mode & 0o777), ..self }
    }

    /// For an archive to which nothing has been added yet.
    pub fn unlimited() -> Self {
        Self { readers: Readers::Everyone, rule: Rule::Within(0o666) }
    }

    /// Shuts out of an archive those who cannot read an entry. One that `is_input`, and was not merely
    /// found in a directory, also keeps out those who cannot write to it.
    pub fn narrow(&mut self, status: &Status, list: Option<&Acl>, is_input: bool) {
        self.readers = self.readers.and(Readers::given(status, || list.cloned()));
        if is_input && let Rule::Within(bits) = &mut self.rule {
            *bits &= status.mode | 0o600;
        }
    }

    /// The mode to ask for when a directory of `group` is to hide its contents from all but the readers.
    pub fn directory_mode(&self, group: u32) -> u32 {
        match self.readers {
            Readers::Everyone => 0o777,
            Readers::Group(readers) if readers == group => 0o770,
            _ => 0o700,
        }
    }

    /// Makes a new file, which is no more open than it will be after [`Self::grant`].
    pub fn create(&self, path: &Path) -> io::Result<File> {
        let mode = match self.rule {
            Rule::Fresh => 0o666,
            Rule::Within(_) => 0o600,
            Rule::Copy(original, _) => original.mode & 0o600,
        };
        disk::create_file(path, mode)
    }

    /// The mode for an archive's entry of the file that this is a copy of, if it is one.
    #[cfg(feature = "cli")]
    pub fn packed_mode(&self) -> Option<u32> {
        let Rule::Copy(original, list) = &self.rule else { return None };
        Some(super::packed_mode(original.mode, list.as_ref()))
    }

    /// For the copy of an archive to which entries with the access `added` have been added.
    pub fn restricted_by(self, added: &Self) -> Self {
        let Rule::Copy(mut status, list) = self.rule else { return self };
        let classes = added.classes_within(&status, list.is_some());
        status.mode &= classes;
        Self {
            readers: self.readers.and(added.readers),
            rule: Rule::Copy(status, list.filter(|_| classes == 0o777)),
        }
    }

    /// The classes of a file's mode that have nobody but the readers in them.
    fn classes_within(&self, file: &Status, has_list: bool) -> u32 {
        match self.readers {
            Readers::Everyone => 0o777,
            Readers::Group(group) if group == file.group && !has_list => 0o770,
            _ => 0o700,
        }
    }

    /// Takes from `archive`, to which entries with this access are about to be added, the readers that
    /// those do not have.
    pub fn restrict(&self, archive: &File) -> io::Result<()> {
        let status = disk::status_of(archive)?;
        let classes = self.classes_within(&status, Acl::of(Handle::Open(archive), Acl::ACCESS).is_some());
        if status.mode & 0o444 & !classes == 0 {
            Ok(())
        } else {
            disk::set_file_mode(archive, status.mode & classes)
        }
    }

    /// Opens up a file that [`Self::create`] made in `directory`. What the system refuses leaves it
    /// more private.
    pub fn grant_in(&self, file: &File, directory: &Path) {
        // A list that came with the file's directory names other people than the input's do.
        let is_plain =
            || self.readers == Readers::Everyone || Acl::clear(Handle::Open(file), Acl::ACCESS).is_ok();
        let joins = |group| {
            disk::set_owner(Handle::Open(file), None, Some(group)).is_ok()
                && disk::status_of(file).is_ok_and(|status| status.group == group)
        };
        let mode = match &self.rule {
            Rule::Fresh => return,
            Rule::Within(bits) => {
                let classes = match self.readers {
                    Readers::Everyone => 0o777,
                    Readers::Group(group) if is_plain() && joins(group) => 0o770,
                    _ => 0o700,
                };
                // As for any new file, the directory's default list takes the place of the umask.
                let allowed = match Acl::handed_down_by(directory) {
                    None => !disk::umask(),
                    Some(list) if self.readers == Readers::Everyone => list.shown_mode(),
                    Some(list) => list.plain_mode(),
                };
                bits & classes & allowed
            }
            Rule::Copy(Status { mode, group, .. }, list) => match (joins(*group), list) {
                (true, Some(list)) if list.give(Handle::Open(file), Acl::ACCESS).is_ok() => mode & 0o777,
                (_, Some(_)) if self.readers == Readers::Everyone => mode & 0o744,
                (_, Some(_)) => mode & 0o700,
                (_, None) if !is_plain() => mode & 0o700,
                (true, None) => mode & 0o777,
                // Under another group people change classes, so each class gets only what both had.
                (false, None) => (mode & 0o700) | (((mode >> 3) & mode & 0o7) * 0o11),
            },
        };
        let _ = disk::set_file_mode(file, mode);
        if let Rule::Copy(original, _) = self.rule {
            let _ = disk::set_owner(Handle::Open(file), Some(original.owner), None);
        }
    }
}
