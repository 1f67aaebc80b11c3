//! `--base`: the earlier data that a `.huf` file is the difference from.

use std::fs::{self, Metadata};
use std::path::PathBuf;

use anyhow::Result;

use crate::cli::files::target::named;
use crate::cli::message::{Name, blame, usage};
use crate::system::streams;
use crate::{Base, DecodeOptions, Options};

#[derive(clap::Args, Clone)]
pub struct BaseNames {
    /// The earlier file, plain or .huf, to store or restore a difference from; repeat it for that one's base
    #[arg(id = "base", long, visible_alias = "patch-from", value_name = "FILE")]
    paths: Vec<PathBuf>,
}

/// The bases of one run, which may be none.
#[derive(Clone, Default)]
pub struct Bases {
    base: Option<Base>,
    files: Vec<Metadata>,
}

impl BaseNames {
    /// Reads all of each base, so call it once.
    pub fn open(&self) -> Result<Bases> {
        let Some(first) = self.paths.first().map(Name::of) else { return Ok(Bases::default()) };
        if self.paths.iter().any(|path| named(Some(path)).is_none()) {
            return Err(usage("--base is read in any order, so it cannot be standard input"));
        }
        let base = Base::open(&self.paths).map_err(|error| blame(error, &first, &first))?;
        let files = self.paths.iter().filter_map(|path| fs::metadata(path).ok()).collect();
        Ok(Bases { base: Some(base), files })
    }
}

impl Bases {
    pub fn is_empty(&self) -> bool {
        self.base.is_none()
    }

    pub fn includes(&self, file: &Metadata) -> bool {
        self.files.iter().any(|base| streams::same_file(base, file))
    }

    pub fn for_compressing(&self, options: Options) -> Options {
        self.base.clone().into_iter().fold(options, Options::base)
    }

    pub fn for_restoring(&self, options: DecodeOptions) -> DecodeOptions {
        self.base.clone().into_iter().fold(options, DecodeOptions::base)
    }
}
