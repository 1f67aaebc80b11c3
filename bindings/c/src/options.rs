//! `huff_options`.

use std::ffi::{CStr, c_char, c_int};
use std::path::PathBuf;

use huff::{Base, DecodeOptions, Options};

use crate::pointers::{input, required};
use crate::status::{Failure, Result, Status, guard};

#[derive(Clone)]
pub struct Settings {
    pub encode: Options,
    pub decode: DecodeOptions,
    pub threads: usize,
}

impl Settings {
    /// A copy of those that were given, or the defaults.
    pub fn of(given: Option<&Self>) -> Self {
        given.cloned().unwrap_or_else(|| Self {
            encode: Options::new(),
            decode: DecodeOptions::new(),
            threads: 1,
        })
    }
}

/// Replaces the `options` by what `change` makes of them, if that is valid.
fn set(options: Option<&mut Settings>, change: impl FnOnce(Settings) -> Result<Settings>) -> Status {
    guard(|| {
        let options = required(options, "options")?;
        let changed = change(options.clone())?;
        // Working out the memory checks the options, and allocates nothing.
        changed.encode.memory()?;
        *options = changed;
        Ok(())
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn huff_options_new() -> Box<Settings> {
    Box::new(Settings::of(None))
}

#[unsafe(no_mangle)]
pub extern "C" fn huff_options_free(options: Option<Box<Settings>>) {
    drop(options);
}

#[unsafe(no_mangle)]
pub extern "C" fn huff_options_set_level(options: Option<&mut Settings>, level: c_int) -> Status {
    set(options, |old| {
        let level = u32::try_from(level)
            .map_err(|_| Failure::argument(format!("level {level} is not from 1 to 9")))?;
        Ok(Settings { encode: old.encode.level(level), ..old })
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn huff_options_set_threads(options: Option<&mut Settings>, threads: usize) -> Status {
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    set(options, |old| Ok(Settings { threads: if threads == 0 { cores() } else { threads }, ..old }))
}

#[unsafe(no_mangle)]
pub extern "C" fn huff_options_set_verify(options: Option<&mut Settings>, verify: c_int) -> Status {
    set(options, |old| Ok(Settings { encode: old.encode.verify(verify != 0), ..old }))
}

#[unsafe(no_mangle)]
pub extern "C" fn huff_options_set_window(options: Option<&mut Settings>, bytes: u64) -> Status {
    set(options, |old| {
        Ok(Settings { encode: old.encode.long(bytes), decode: old.decode.window_limit(bytes), ..old })
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn huff_options_set_base(
    options: Option<&mut Settings>,
    paths: *const *const c_char,
    count: usize,
) -> Status {
    set(options, |old| {
        // SAFETY: the caller's promise.
        let paths = unsafe { input(paths, count) }?;
        if paths.iter().any(|path| path.is_null()) {
            return Err(Failure::argument("a path is NULL"));
        }
        // SAFETY: none is null, and by the caller's promise each is a string.
        let paths = paths.iter().map(|&path| to_path(unsafe { CStr::from_ptr(path) }));
        let base = Base::open(&paths.collect::<Vec<_>>())?;
        Ok(Settings { encode: old.encode.base(base.clone()), decode: old.decode.base(base), ..old })
    })
}

#[cfg(unix)]
fn to_path(path: &CStr) -> PathBuf {
    <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(path.to_bytes()).into()
}

#[cfg(not(unix))]
fn to_path(path: &CStr) -> PathBuf {
    path.to_string_lossy().into_owned().into()
}
