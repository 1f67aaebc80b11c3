//! Archives: `.huf` files of directories, and `.zip` files.

use std::ffi::OsString;
use std::fs::File;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{SystemTime, UNIX_EPOCH};

use huff::archive::{self, Entry, Format, Kind, NameEncoding, PackOptions, Report, UnpackOptions};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::error::exception;
use crate::interpreter::{interruptible, stoppable};
use crate::options::{Reading, Writing};
use crate::stream::Stream;

/// An entry's path, kind, size, mode, time and target.
type Facts = (OsString, &'static str, u64, u32, Option<f64>, Option<OsString>);

#[pyclass(frozen, module = "huf._native")]
pub struct Archive {
    archive: Arc<archive::Archive>,
    threads: usize,
}

#[pymethods]
impl Archive {
    #[new]
    fn new(py: Python<'_>, path: PathBuf, reading: &Reading, names: Option<&str>) -> PyResult<Self> {
        let names = names.map(str::parse::<NameEncoding>).transpose().map_err(wrong_value)?;
        let file = File::open(path).map_err(exception)?;
        let opened = py.detach(|| match names {
            Some(names) => archive::Archive::with_name_encoding(file, &reading.options, names),
            None => archive::Archive::from_file(file, &reading.options),
        });
        Ok(Self { archive: Arc::new(opened.map_err(exception)?), threads: reading.threads })
    }

    fn entries(&self, py: Python<'_>) -> PyResult<Vec<Facts>> {
        let archive = Arc::clone(&self.archive);
        Ok(interruptible(py, move || archive.entries())?.map_err(exception)?.iter().map(facts).collect())
    }

    fn stream(&self, py: Python<'_>, path: PathBuf) -> PyResult<Stream> {
        let archive = Arc::clone(&self.archive);
        interruptible(py, move || archive.reader(path))?.map(Stream::of_reader).map_err(exception)
    }

    /// Returns the warnings.
    fn unpack(
        &self,
        py: Python<'_>,
        destination: PathBuf,
        only: Vec<PathBuf>,
        replace: bool,
        preserve: bool,
    ) -> PyResult<Vec<String>> {
        let options = UnpackOptions::new().replace(replace).preserve(preserve).threads(self.threads);
        let options = only.into_iter().fold(options, UnpackOptions::only);
        let archive = Arc::clone(&self.archive);
        let unpacked =
            stoppable(py, move |stop| archive.unpack(destination, &options.progress(move |_| stop.check())))?;
        unpacked.map(warnings).map_err(exception)
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Packing {
    format: Option<String>,
    exclude: Vec<String>,
    skip_unreadable: bool,
    preserve: bool,
    append: bool,
}

/// Returns the warnings.
#[pyfunction]
pub fn pack(
    py: Python<'_>,
    inputs: Vec<PathBuf>,
    path: PathBuf,
    writing: &Writing,
    packing: Packing,
) -> PyResult<Vec<String>> {
    let mut options = PackOptions::new()
        .compression(writing.options.clone())
        .threads(writing.threads)
        .skip_unreadable(packing.skip_unreadable)
        .preserve(packing.preserve);
    options = match packing.format.as_deref() {
        None => options,
        Some("huf") => options.format(Format::Huf),
        Some("zip") => options.format(Format::Zip),
        Some(other) => return Err(wrong_value(format!("the format is huf or zip, not {other:?}"))),
    };
    for pattern in &packing.exclude {
        options = options.exclude(pattern.parse().map_err(wrong_value)?);
    }
    let packed = stoppable(py, move |stop| {
        let options = options.progress(move |_| stop.check());
        if packing.append {
            archive::append(&inputs, path, &options)
        } else {
            archive::pack(&inputs, path, &options)
        }
    })?;
    packed.map(warnings).map_err(exception)
}

fn wrong_value(reason: impl ToString) -> PyErr {
    PyValueError::new_err(reason.to_string())
}

fn warnings(report: Report) -> Vec<String> {
    report.warnings.iter().map(|warning| format!("{}: {}", warning.path.display(), warning.reason)).collect()
}

fn facts(entry: &Entry) -> Facts {
    let (kind, target) = match entry.kind() {
        Kind::Directory => ("directory", None),
        Kind::File { .. } => ("file", None),
        Kind::Link { target } => ("symlink", Some(target.into())),
        Kind::HardLink { target } => ("hardlink", Some(target.into())),
        Kind::Fifo => ("fifo", None),
        _ => ("device", None),
    };
    (entry.path().into(), kind, entry.size(), entry.mode(), entry.modified().map(seconds_since_1970), target)
}

fn seconds_since_1970(time: SystemTime) -> f64 {
    match time.duration_since(UNIX_EPOCH) {
        Ok(after) => after.as_secs_f64(),
        Err(before) => -before.duration().as_secs_f64(),
    }
}
