//! Signals on Unix.

use std::ffi::c_int;
use std::io;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, LazyLock};

use signal_hook::consts::{SIGHUP, SIGINT, SIGPIPE, SIGTERM, SIGXCPU, SIGXFSZ};
use signal_hook::flag;
use signal_hook::low_level::emulate_default_handler;

use crate::system::process;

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
    install()?;
    Ok(deferral)
}

fn install() -> io::Result<()> {
    let was_installed = INSTALLED.swap(true, SeqCst);
    if was_installed {
        return Ok(());
    }
    // Our parent may have told us to ignore a signal, as `nohup` does.
    for signal in
        [SIGHUP, SIGINT, SIGTERM, SIGXCPU].into_iter().filter(|&signal| !process::is_ignored(signal))
    {
        flag::register_usize(signal, CAUGHT.clone(), signal as usize)?;
        if is_immune() {
            flag::register_conditional_shutdown(signal, status_for(signal), KILL_AT_ONCE.clone())?;
        } else {
            flag::register_conditional_default(signal, KILL_AT_ONCE.clone())?;
        }
    }
    Ok(())
}

impl Drop for Deferral {
    fn drop(&mut self) {
        let deferrals_before = DEFERRALS.fetch_sub(1, SeqCst);
        KILL_AT_ONCE.store(deferrals_before == 1, SeqCst);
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
        die_of(signal as c_int);
    }
}

/// Rust ignores SIGPIPE, but shells expect a filter whose reader has gone to die of it.
pub fn die_of_broken_pipe() {
    die_of(SIGPIPE);
}

fn die_of(signal: c_int) {
    if is_immune() {
        std::process::exit(status_for(signal));
    }
    let _ = emulate_default_handler(signal);
}

/// Process 1, as in a container, is spared every signal that it does not handle, even one that it raises.
fn is_immune() -> bool {
    std::process::id() == 1
}

/// What a shell reports for a process that died of `signal`.
fn status_for(signal: c_int) -> c_int {
    128 + signal
}

/// Call this first. `_clean_up` removes the temporary files where the work cannot be made to unwind,
/// which never happens here.
pub fn prepare(_clean_up: fn()) {
    // A write beyond `ulimit -f` becomes an ordinary error, where it would kill.
    let _ = flag::register(SIGXFSZ, Arc::default());
    if is_immune() {
        KILL_AT_ONCE.store(true, SeqCst);
        let _ = install();
    }
}
