//! Trees and streams for the tests, all inside a scratch directory.

mod escapes;
mod index;
mod live;
mod malformed;
mod merging;
mod round_trip;
mod salvage;
mod zip_reading;
mod zip_writing;

use std::fs;
use std::io::{self, Read, Write};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use filetime::FileTime;

use super::entry::Attributes;
use super::tar::{Unpacker, header};
use super::*;
use crate::system::disk;
use crate::system::permissions::Access;

/// A directory that is removed at the end of a test, whatever the modes in it.
struct Scratch(PathBuf);

impl Scratch {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap().keep())
    }

    fn path(&self, path: impl AsRef<Path>) -> PathBuf {
        self.0.join(path)
    }

    /// Writes a file and the directories above it.
    fn write(&self, path: impl AsRef<Path>, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(&path).parent().unwrap()).unwrap();
        fs::write(self.path(path), contents).unwrap();
    }

    fn read(&self, path: &str) -> String {
        fs::read_to_string(self.path(path)).unwrap()
    }

    fn link(&self, path: &str, target: impl AsRef<Path>) {
        std::os::unix::fs::symlink(target, self.path(path)).unwrap();
    }

    fn set_mode(&self, path: &str, mode: u32) {
        disk::set_mode(&self.path(path), mode).unwrap();
    }

    fn mode(&self, path: &str) -> u32 {
        fs::metadata(self.path(path)).unwrap().mode() & 0o7777
    }

    fn names(&self, path: &str) -> Vec<String> {
        let children = fs::read_dir(self.path(path)).unwrap();
        let mut names: Vec<_> =
            children.map(|child| child.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// Every path from `root` down, with its type and mode, its time, and its contents or target.
    fn snapshot(&self, root: &str) -> Vec<(PathBuf, u32, FileTime, Vec<u8>)> {
        let (mut found, mut waiting) = (Vec::new(), vec![PathBuf::new()]);
        while let Some(path) = waiting.pop() {
            let on_disk = self.path(root).join(&path);
            let metadata = fs::symlink_metadata(&on_disk).unwrap();
            let contents = if metadata.is_dir() {
                waiting.extend(
                    fs::read_dir(on_disk).unwrap().map(|child| path.join(child.unwrap().file_name())),
                );
                Vec::new()
            } else if metadata.is_symlink() {
                disk::path_to_bytes(&fs::read_link(on_disk).unwrap())
            } else {
                fs::read(on_disk).unwrap()
            };
            found.push((path, metadata.mode(), FileTime::from_last_modification_time(&metadata), contents));
        }
        found.sort();
        found
    }

    fn packer<W: FnMut(Warning)>(&self, root: &str, warn: W) -> Packer<W> {
        Packer::of(&Sources { inputs: &[self.path(root)], ..Sources::default() }, warn).unwrap()
    }

    fn pack(&self, root: &str) -> Vec<u8> {
        let mut stream = Vec::new();
        self.packer(root, |warning| panic!("{warning:?}")).read_to_end(&mut stream).unwrap();
        stream
    }

    /// Runs `restore` on the destination `out`.
    fn restore<T>(&self, force: bool, only: &[&str], restore: impl FnOnce(&Destination) -> T) -> T {
        let (path, only) = (&self.path("out"), &only.iter().map(PathBuf::from).collect::<Vec<_>>());
        restore(&Destination {
            path,
            force,
            only,
            preserve: false,
            threads: 3,
            access: &Access::fresh(),
            staged: |_| {},
        })
    }

    /// Unpacks into `out`. A merge gets the stream in one piece, and others in pieces that fit no boundary.
    fn unpack(&self, stream: &[u8], force: bool, only: &[&str]) -> io::Result<()> {
        let mut unpacker = self.restore(force, only, Unpacker::to)?;
        stream
            .chunks(if force { usize::MAX } else { 333 })
            .try_for_each(|piece| unpacker.write_all(piece))?;
        unpacker.finish().map(|warnings| assert_eq!(warnings, []))
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        tree::staging::remove_tree(&self.0).unwrap();
    }
}

const END: [u8; 1024] = [0; 1024];

fn entry(path: impl AsRef<Path>, kind: Kind, mode: u32) -> Vec<u8> {
    let (mut bytes, modified) = (Vec::new(), FileTime::from_unix_time(1_000_000_000, 0));
    header::write(&Entry::new(path.as_ref().into(), kind, Attributes { mode, modified }), &mut bytes);
    bytes
}

fn directory(path: &str, mode: u32) -> Vec<u8> {
    entry(path, Kind::Directory, mode)
}

fn link(path: &str, target: impl AsRef<Path>) -> Vec<u8> {
    entry(path, Kind::Link { target: target.as_ref().into() }, 0o777)
}

fn hard_link(path: &str, target: impl AsRef<Path>) -> Vec<u8> {
    entry(path, Kind::HardLink { target: target.as_ref().into() }, 0o644)
}

fn file(path: impl AsRef<Path>, contents: &str) -> Vec<u8> {
    [entry(path, Kind::File { size: contents.len() as u64 }, 0o644), padded(contents)].concat()
}

fn padded(contents: &str) -> Vec<u8> {
    [contents.as_bytes(), &END[..header::padding(contents.len() as u64)]].concat()
}

/// `entry` with its first header changed to what we would never write.
fn altered(mut entry: Vec<u8>, alter: impl FnOnce(&mut ::tar::Header)) -> Vec<u8> {
    let mut header = ::tar::Header::from_byte_slice(&entry[..header::BLOCK]).clone();
    alter(&mut header);
    header.set_cksum();
    entry[..header::BLOCK].copy_from_slice(header.as_bytes());
    entry
}

fn pax(records: &str) -> Vec<u8> {
    altered(file("pax", records), |header| header.set_entry_type(::tar::EntryType::XHeader))
}

fn stream(entries: &[Vec<u8>]) -> Vec<u8> {
    [&entries.concat()[..], &END].concat()
}

fn list(stream: &[u8]) -> io::Result<Vec<Entry>> {
    let mut entries = Vec::new();
    let mut lister = Lister::new(|entry| {
        entries.push(entry);
        Ok(())
    });
    lister.write_all(stream)?;
    lister.finish().map(|()| entries)
}

fn listed_paths(stream: &[u8]) -> Vec<String> {
    list(stream).unwrap().iter().map(|entry| entry.path.display().to_string()).collect()
}
