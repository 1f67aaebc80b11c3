//! The keyword arguments that say how to compress and how to restore, checked once.

use std::io::Cursor;
use std::num::NonZero;
use std::path::PathBuf;

use huff::{DecodeOptions, Model, Options};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::error::exception;
use crate::interpreter::interruptible;

const MODELS: &[(&str, Model)] = &[
    ("auto", Model::Auto),
    ("bytes", Model::Bytes),
    ("planes", Model::Planes),
    ("matches", Model::Matches),
    ("words", Model::Words),
    ("records", Model::Records),
    ("grid", Model::Grid),
    ("sqlite", Model::Sqlite),
    ("utf16", Model::Utf16),
];

/// From this level on, one block may take longer than anyone would wait after Ctrl-C.
const FIRST_SLOW_LEVEL: u32 = 5;

#[pyclass(frozen, module = "huf._native")]
pub struct Base(huff::Base);

#[pymethods]
impl Base {
    #[staticmethod]
    fn open(py: Python<'_>, paths: Vec<PathBuf>) -> PyResult<Self> {
        interruptible(py, move || huff::Base::open(&paths))?.map(Self).map_err(exception)
    }

    #[staticmethod]
    fn of(py: Python<'_>, contents: PyBackedBytes) -> PyResult<Self> {
        interruptible(py, || huff::Base::new(Cursor::new(contents)))?.map(Self).map_err(exception)
    }
}

#[pyclass(frozen, module = "huf._native")]
pub struct Writing {
    pub options: Options,
    pub threads: usize,
    /// Whether one step of the work may take seconds.
    pub is_slow: bool,
}

#[pymethods]
impl Writing {
    #[new]
    fn new(
        level: Option<i64>,
        model: &str,
        window: Option<u64>,
        base: Option<&Base>,
        verify: bool,
        threads: i64,
    ) -> PyResult<Self> {
        let mut options = Options::new().model(model_named(model)?).verify(verify);
        let level = level.map(checked_level).transpose()?;
        if let Some(level) = level {
            options = options.level(level);
        }
        if let Some(window) = window {
            options = options.long(window);
        }
        if let Some(Base(base)) = base {
            options = options.base(base.clone());
        }
        // This refuses what is out of range, before any file is opened.
        options.memory().map_err(exception)?;
        let is_slow = level >= Some(FIRST_SLOW_LEVEL) || base.is_some();
        Ok(Self { options, threads: thread_count(threads)?, is_slow })
    }
}

#[pyclass(frozen, module = "huf._native")]
pub struct Reading {
    pub options: DecodeOptions,
    pub threads: usize,
}

#[pymethods]
impl Reading {
    #[new]
    fn new(window: Option<u64>, base: Option<&Base>, threads: i64) -> PyResult<Self> {
        let mut options = DecodeOptions::new().window_limit(window.unwrap_or(0).max(Options::DEFAULT_WINDOW));
        if let Some(Base(base)) = base {
            options = options.base(base.clone());
        }
        Ok(Self { options, threads: thread_count(threads)? })
    }
}

fn checked_level(level: i64) -> PyResult<u32> {
    u32::try_from(level).map_err(|_| PyValueError::new_err(format!("level {level} is not from 1 to 9")))
}

fn model_named(name: &str) -> PyResult<Model> {
    MODELS.iter().find(|(known, _)| *known == name).map(|&(_, model)| model).ok_or_else(|| {
        let names = Vec::from_iter(MODELS.iter().map(|&(name, _)| name));
        PyValueError::new_err(format!("no model is named {name:?}; choose from {}", names.join(", ")))
    })
}

/// 0 stands for one thread a core, and as for the command at most 8, since each takes memory.
fn thread_count(wanted: i64) -> PyResult<usize> {
    const MOST_BY_DEFAULT: usize = 8;
    // Counting the cores reads several files, which takes longer than a small input.
    static CORES: std::sync::OnceLock<usize> = std::sync::OnceLock::new();
    let cores = || std::thread::available_parallelism().map_or(1, NonZero::get).min(MOST_BY_DEFAULT);
    match usize::try_from(wanted) {
        Ok(0) => Ok(*CORES.get_or_init(cores)),
        Ok(threads) => Ok(threads),
        Err(_) => Err(PyValueError::new_err(format!("threads is {wanted}, but cannot be negative"))),
    }
}
