//! How to compress, once the options have been checked, and opening an output for that.

use std::fs::Metadata;
use std::time::Duration;

use anyhow::Result;

use crate::cli::files::draft::Heritage;
use crate::cli::files::input::Input;
use crate::cli::files::output::{Output, Rules};
use crate::cli::files::target::Target;
use crate::cli::format::{Format, has_suffix};
use crate::cli::job::Job;
use crate::cli::limits::DEFLATE_MEMORY;
use crate::cli::message::usage;
use crate::cli::options::coding::Coding;
use crate::cli::options::names::Batch;
use crate::frame::Memory;
use crate::options::Options;

pub struct Recipe {
    pub format: Format,
    is_stated: bool,
    /// For `.huf`.
    pub options: Options,
    pub flush_timeout: Option<Duration>,
    /// For `.gz` and `.zip`.
    pub deflate_level: u32,
    pub verify: bool,
    pub memory: Memory,
}

impl Recipe {
    pub fn of(coding: &Coding, batch: &Batch) -> Result<Self> {
        let format = coding.format.unwrap_or(Format::Huf);
        if format != Format::Huf {
            coding.refuse_extras(&format!("--format {format}"), !matches!(format, Format::Course(_)))?;
            if !batch.bases.is_empty() {
                return Err(usage(format!("--base needs the .huf format, not --format {format}")));
            }
        }
        let verify = coding.verify || batch.remove;
        let options = batch.bases.for_compressing(coding.options()?.verify(verify));
        Ok(Self {
            format,
            is_stated: coding.format.is_some(),
            memory: if format == Format::Huf { options.memory()? } else { DEFLATE_MEMORY },
            options,
            flush_timeout: coding.flush_timeout(),
            deflate_level: coding.deflate_level(),
            verify,
        })
    }

    pub fn create(&self, job: &Job, inputs: &[Option<&Metadata>], heritage: &Heritage) -> Result<Output> {
        let format = self.format;
        let target = job.target(|path| job.compressed_name(path, format.extension()))?;
        let objection = |file: &mut Input| self.objection_to(file);
        let rules = Rules { inputs, heritage, binary: true, force: job.force, objection: &objection };
        let output = Output::create(&target, &rules)?;
        if let Some(other) = self.promised_by(&target) {
            let name = &output.name;
            job.running.warn(format!(
                "{name}: gets the .huf format despite its name; for {other}, use --format {other}"
            ));
        }
        Ok(output)
    }

    /// Why `file` is not to be replaced without `-f`.
    fn objection_to(&self, file: &mut Input) -> Result<Option<String>> {
        let format = self.format;
        if format.fits(file)? {
            return Ok(None);
        }
        let hint = if Format::Zip.fits(file)? { " (--format zip --append adds to a .zip)" } else { "" };
        Ok(Some(format!("is not in {format} format{hint}")))
    }

    /// The format that the name of a new file suggests, if nobody has said which is wanted.
    fn promised_by(&self, target: &Target) -> Option<Format> {
        let Target::Named(path) = target else { return None };
        let promised =
            [Format::Gzip, Format::Zip].into_iter().find(|other| has_suffix(path, other.extension()));
        promised.filter(|_| !self.is_stated && !path.exists())
    }
}
