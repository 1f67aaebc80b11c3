//! Dying of a signal without leaving temporary files behind, and without a thread to watch for it.
//!
//! While no temporary file exists, a signal kills at once. While one does, the signal is only
//! noted. The next read or write then fails, the error unwinds through the `Drop` that removes the
//! file, and at the top the process dies of the signal after all.

use std::ffi::c_int;
use std::io::{self, IsTerminal};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, LazyLock};

use signal_hook::consts::{SIGHUP, SIGINT, SIGPIPE, SIGTERM, SIGXCPU, SIGXFSZ};
use signal_hook::flag;
use signal_hook::low_level::emulate_default_handler;

/// The signal that was noted, or 0.
static CAUGHT: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);
static KILL_AT_ONCE: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
static DEFERRALS: AtomicUsize = AtomicUsize::new(0);
static INSTALLED: AtomicBool = AtomicBool::new(false);

/// Holds signals back for as long as it lives. Make it before a temporary file and drop it after.
pub struct Deferral(());

pub fn defer() -> io::Result<Deferral> {
    DEFERRALS.fetch_add(1, SeqCst);
    KILL_AT_ONCE.store(false, SeqCst);
    let deferral = Deferral(());
    if !INSTALLED.swap(true, SeqCst) {
        let ignored = ignored_at_start();
        for signal in [SIGHUP, SIGINT, SIGTERM, SIGXCPU] {
            if ignored & bit(signal) == 0 {
                flag::register_usize(signal, CAUGHT.clone(), signal as usize)?;
                flag::register_conditional_default(signal, KILL_AT_ONCE.clone())?;
            }
        }
    }
    Ok(deferral)
}

impl Drop for Deferral {
    fn drop(&mut self) {
        KILL_AT_ONCE.store(DEFERRALS.fetch_sub(1, SeqCst) == 1, SeqCst);
    }
}

pub fn are_deferred() -> bool {
    DEFERRALS.load(SeqCst) > 0
}

/// Fails once a signal has been noted.
pub fn check() -> io::Result<()> {
    if CAUGHT.load(SeqCst) == 0 { Ok(()) } else { Err(io::Error::other("stopped by a signal")) }
}

pub fn die_if_caught() {
    if let signal @ 1.. = CAUGHT.load(SeqCst) {
        let _ = emulate_default_handler(signal as c_int);
    }
}

/// Rust ignores SIGPIPE, but shells expect a filter whose reader has gone to die of it.
pub fn die_of_broken_pipe() {
    let _ = emulate_default_handler(SIGPIPE);
}

/// Makes a write beyond `ulimit -f` an ordinary error, where it would kill.
pub fn survive_size_limit() {
    let _ = flag::register(SIGXFSZ, Arc::default());
}

/// The signals that our parent told us to ignore, as `nohup` does. Asking `sigaction` is `unsafe`.
fn ignored_at_start() -> u64 {
    let status = std::fs::read("/proc/self/status").unwrap_or_default();
    let status = String::from_utf8_lossy(&status);
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    match mask.and_then(|mask| u128::from_str_radix(mask.trim(), 16).ok()) {
        Some(mask) => mask as u64,
        // Without `/proc`, go by the other thing that `nohup` does: it leaves the terminal.
        None if io::stderr().is_terminal() => 0,
        None => bit(SIGHUP),
    }
}

fn bit(signal: c_int) -> u64 {
    1 << (signal - 1)
}
