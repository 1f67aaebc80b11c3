//! Restores what can be restored of a `.zip`, and says what cannot.

use std::io::{self, ErrorKind};
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use super::open::{Item, Zip, path_of};
use crate::archive::Watch;
use crate::archive::error::{Error, Warning, wording};
use crate::archive::tree::{Destination, Only, Salvaged};
use crate::formats::zip::Flaw;

impl Zip {
    /// Like [`Self::unpack`], but goes on without the entries that cannot be read or made, and names them.
    pub fn salvage(&self, to: &Destination, watch: Watch) -> io::Result<Salvaged> {
        let losses = Mutex::new(self.left_out.clone());
        let warnings = self.restore(to, watch, |item, error| {
            let loss = (item.entry.path.clone(), excuse(error)?);
            losses.lock().unwrap_or_else(PoisonError::into_inner).push(loss);
            Ok(())
        })?;
        let losses = losses.into_inner().unwrap_or_else(PoisonError::into_inner);
        let mut only = Only::new(to.only)?;
        self.entries().for_each(|entry| only.foresee(&entry.path));
        let report =
            |path: &Path, reason| only.wants(path).then(|| Warning::new(&to.path.join(path), reason));
        let not_restored = |(path, reason): &(_, String)| {
            report(Path::new(path), format!("not restored, because it {reason}"))
        };
        let mut lost: Vec<_> = losses.iter().filter_map(not_restored).collect();
        for Item { entry, member } in &self.items {
            if let Some(Flaw::OtherName(other)) = &member.flaw {
                let reason =
                    format!("its name may be wrong, since one of its two headers has {:?}", path_of(other));
                lost.extend(report(&entry.path, reason));
            }
        }
        lost.sort_by(|a, b| a.path.cmp(&b.path));
        Ok(Salvaged { lost, warnings })
    }
}

/// Why one entry has failed, in words that follow its name. Fails if the others would fare no better.
fn excuse(error: io::Error) -> io::Result<String> {
    match Error::from(error) {
        Error::DamagedEntry { reason, .. } | Error::RefusedEntry { reason, .. } => Ok(reason),
        Error::Invalid { reason } => Ok(format!("breaks a rule: {reason}")),
        Error::File { cause, .. } if refuses_name(&cause) => {
            Ok(format!("has a name that the file system refuses: {}", wording(&cause)))
        }
        error => Err(error.into()),
    }
}

fn refuses_name(cause: &io::Error) -> bool {
    #[cfg(unix)]
    if cause.raw_os_error() == Some(libc::EILSEQ) {
        return true;
    }
    matches!(cause.kind(), ErrorKind::InvalidFilename | ErrorKind::InvalidInput)
}
