//! The names that the inputs get in an archive.

use std::ffi::OsStr;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use crate::archive::entry::confined;
use crate::archive::error::about;
use crate::system::disk::{self, Type};

/// Where a file is, and where it goes. The root's path is empty.
pub struct Place {
    pub on_disk: PathBuf,
    pub path: PathBuf,
}

impl Place {
    pub fn is_root(&self) -> bool {
        self.path.as_os_str().is_empty()
    }

    pub fn join(&self, name: &OsStr) -> Self {
        Self { on_disk: self.on_disk.join(name), path: self.path.join(name) }
    }
}

/// The order of the inputs among each other.
#[derive(Clone, Copy, PartialEq)]
pub enum Order {
    /// By their paths in the archive.
    Sorted,
    Given,
}

/// The places of `inputs` in their `order`, without those that an earlier one includes.
pub fn places(inputs: &[PathBuf], order: Order) -> io::Result<Vec<Place>> {
    if let [root] = inputs
        && root.is_dir()
    {
        // By the slash that this adds, the root may be a link.
        return Ok(vec![Place { on_disk: root.join(""), path: PathBuf::new() }]);
    }
    let named = |input: &PathBuf| place(input).map_err(|cause| about(input, cause));
    let all = inputs.iter().map(named).collect::<io::Result<Vec<_>>>()?;
    let mut all: Vec<(usize, Place)> = all.into_iter().enumerate().collect();
    all.sort_by(|a, b| a.1.path.cmp(&b.1.path));
    let mut kept: Vec<(usize, Place)> = Vec::new();
    // Those of `kept` whose paths the present one starts with.
    let mut above: Vec<usize> = Vec::new();
    'inputs: for (number, place) in all {
        above.retain(|&outer| place.path.starts_with(&kept[outer].1.path));
        for (outer_number, outer) in above.iter().map(|&outer| &kept[outer]) {
            let is_included = includes(outer, &place).map_err(|cause| about(&place.on_disk, cause))?;
            if is_included && (order == Order::Sorted || *outer_number < number) {
                continue 'inputs;
            }
        }
        above.push(kept.len());
        kept.push((number, place));
    }
    if order == Order::Given {
        kept.sort_by_key(|&(number, _)| number);
    }
    Ok(kept.into_iter().map(|(_, place)| place).collect())
}

/// A path from the current directory down is kept whole. Of any other, only the last name is.
fn place(input: &Path) -> io::Result<Place> {
    disk::status(input)?;
    let path = match (confined(input), input.file_name()) {
        (Some(path), _) => path,
        (None, Some(name)) => name.into(),
        (None, None) => input.canonicalize()?.file_name().unwrap_or_default().into(),
    };
    Ok(Place { on_disk: input.into(), path })
}

/// Whether the walk of `outer` comes to `inner`, whose path starts with its own. It is an error if the
/// walk puts something else in that place.
fn includes(outer: &Place, inner: &Place) -> io::Result<bool> {
    let clash = || {
        let reason =
            format!("its name in the archive, {:?}, clashes with the input {:?}", inner.path, outer.on_disk);
        Err(io::Error::new(ErrorKind::AlreadyExists, reason))
    };
    let (mut met, mut status) = (outer.on_disk.clone(), disk::status(&outer.on_disk)?);
    for name in inner.path.components().skip(outer.path.components().count()) {
        if status.kind != Type::Directory {
            return clash();
        }
        met.push(name);
        let Some(next) = disk::find(&met)? else { return Ok(false) };
        status = next;
    }
    let own = disk::identity(&inner.on_disk, &disk::status(&inner.on_disk)?);
    if disk::identity(&met, &status) == own { Ok(true) } else { clash() }
}
