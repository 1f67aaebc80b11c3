//! The order in which files are met: preorder, with each directory sorted by the bytes of its names.

use std::collections::HashSet;
use std::ffi::OsString;
use std::fs::File;
use std::io;
use std::path::PathBuf;

use super::exclude::Exclude;
use super::inputs::{self, Order, Place};
use crate::system::disk::{self, Type};

pub struct Traversal {
    exclude: Vec<Exclude>,
    /// The inputs that are still to come, the next one last.
    inputs: Vec<Place>,
    /// The paths of all inputs. Each has its own turn, also if it lies in a directory that is one too.
    input_paths: HashSet<PathBuf>,
    /// The directories from an input down to where the walk is.
    open: Vec<Listing>,
}

/// A directory and its names that are still to come, the next one last.
struct Listing {
    place: Place,
    names: Vec<(OsString, Option<Type>)>,
}

impl Traversal {
    pub fn new(inputs: &[PathBuf], exclude: &[Exclude], order: Order) -> io::Result<Self> {
        let mut inputs = inputs::places(inputs, order)?;
        inputs.retain(|place| place.is_root() || !is_excluded(exclude, place));
        inputs.reverse();
        let below_root = inputs.iter().filter(|place| !place.is_root());
        let input_paths = below_root.map(|place| place.path.clone()).collect();
        Ok(Self { exclude: exclude.to_vec(), inputs, input_paths, open: Vec::new() })
    }

    /// The next file, with its type if its directory has told that.
    pub fn next_place(&mut self) -> Option<(Place, Option<Type>)> {
        while let Some(Listing { place, names }) = self.open.last_mut() {
            if let Some((name, kind)) = names.pop() {
                return Some((place.join(&name), kind));
            }
            self.open.pop();
        }
        self.inputs.pop().map(|place| (place, None))
    }

    /// Makes what is in `directory`, which is at the place that was given last, come next.
    pub fn enter(&mut self, place: Place, directory: File) -> io::Result<()> {
        let mut names = disk::list(&place.on_disk, directory)?;
        if !self.exclude.is_empty() || !self.input_paths.is_empty() {
            names.retain(|(name, _)| {
                let child = place.join(name);
                !self.input_paths.contains(&child.path) && !is_excluded(&self.exclude, &child)
            });
        }
        names.sort_unstable_by(|a, b| b.0.cmp(&a.0));
        self.open.push(Listing { place, names });
        Ok(())
    }

    /// Whether the place that was given last is an input, and was not merely found in one.
    pub fn is_at_input(&self) -> bool {
        self.open.is_empty()
    }

    pub fn is_exhausted(&self) -> bool {
        self.inputs.is_empty() && self.open.iter().rev().all(|listing| listing.names.is_empty())
    }
}

fn is_excluded(exclude: &[Exclude], place: &Place) -> bool {
    let is_directory = || disk::status(&place.on_disk).is_ok_and(|status| status.kind == Type::Directory);
    exclude.iter().any(|pattern| pattern.covers(&place.on_disk, &place.path, is_directory))
}

/// The paths that an archive of `inputs` will have, but for the root's. What cannot be read is passed over.
#[cfg(feature = "cli")]
pub fn names(inputs: &[PathBuf], exclude: &[Exclude]) -> io::Result<impl Iterator<Item = PathBuf> + use<>> {
    let mut traversal = Traversal::new(inputs, exclude, Order::Sorted)?;
    let paths = std::iter::from_fn(move || {
        let (place, kind) = traversal.next_place()?;
        let path = place.path.clone();
        if kind.is_none_or(|kind| kind == Type::Directory) {
            let _ = disk::open_directory(&place.on_disk).and_then(|opened| traversal.enter(place, opened));
        }
        Some(path)
    });
    Ok(paths.filter(|path| !path.as_os_str().is_empty()))
}
