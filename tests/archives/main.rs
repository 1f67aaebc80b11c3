//! Archives of many files, in both formats, through the real binary. The commands are lines for `bash`.
//!
//! The tests in `peers` need other programs, and run only when asked for: see `docs/archives.md`.

#![cfg(unix)]

#[path = "../common/mod.rs"]
mod common;
#[allow(dead_code)]
#[path = "../cli/sandbox.rs"]
mod sandbox;

mod append;
mod inputs;
mod library;
mod machines;
mod parts;
mod peers;
mod permissions;
mod preserve;
mod salvage;
mod zip;

use std::os::unix::fs::MetadataExt;

use sandbox::Sandbox;

/// Runs `test` in a new sandbox for each format, with the name that is also its extension.
fn in_both_formats(test: impl Fn(&Sandbox, &str)) {
    for format in ["huf", "zip"] {
        test(&Sandbox::new(), format);
    }
}

impl Sandbox {
    fn mode(&self, name: &str) -> u32 {
        self.metadata(name).mode() & 0o7777
    }

    /// The paths under `root`, in order and with spaces between them.
    fn tree(&self, root: &str) -> String {
        self.text(&format!("cd {root}; find . ! -name . | cut -c3- | sort | xargs")).trim().into()
    }
}
