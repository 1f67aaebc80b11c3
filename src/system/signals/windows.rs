//! Ctrl-C on Windows. `unix.rs` describes each function.
//!
//! The console calls a handler on a thread of its own, and nothing wakes a read that is waiting. So the
//! handler gives the work a moment to unwind, and then removes the temporary files itself.

use std::io;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::time::Duration;

use windows_sys::Win32::Foundation::{STATUS_CONTROL_C_EXIT, TRUE};
use windows_sys::Win32::System::Console::SetConsoleCtrlHandler;

/// A console that is closing ends its processes after five seconds.
const TIME_TO_UNWIND: Duration = Duration::from_secs(2);

static CAUGHT: AtomicBool = AtomicBool::new(false);
static DEFERRALS: AtomicUsize = AtomicUsize::new(0);
static CLEAN_UP: OnceLock<fn()> = OnceLock::new();

extern "system" fn handle(_event: u32) -> i32 {
    CAUGHT.store(true, SeqCst);
    if are_deferred() {
        std::thread::sleep(TIME_TO_UNWIND);
        if let Some(clean_up) = CLEAN_UP.get() {
            clean_up();
        }
    }
    std::process::exit(STATUS_CONTROL_C_EXIT)
}

pub fn prepare(clean_up: fn()) {
    CLEAN_UP.get_or_init(|| clean_up);
    // SAFETY: the handler lives as long as the process, and may run on any thread at any time.
    unsafe { SetConsoleCtrlHandler(Some(handle), TRUE) };
}

pub struct Deferral(());

pub fn defer() -> io::Result<Deferral> {
    DEFERRALS.fetch_add(1, SeqCst);
    let deferral = Deferral(());
    // The handler may have seen no deferral, and be ending the process.
    check().map(|()| deferral)
}

impl Drop for Deferral {
    fn drop(&mut self) {
        DEFERRALS.fetch_sub(1, SeqCst);
    }
}

pub fn are_deferred() -> bool {
    DEFERRALS.load(SeqCst) > 0
}

pub fn check() -> io::Result<()> {
    if CAUGHT.load(SeqCst) { Err(io::Error::other("stopped by Ctrl-C")) } else { Ok(()) }
}

pub fn die_if_caught() {
    if CAUGHT.load(SeqCst) {
        std::process::exit(STATUS_CONTROL_C_EXIT);
    }
}

pub fn die_of_broken_pipe() {}
