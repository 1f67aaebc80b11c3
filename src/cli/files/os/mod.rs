//! All that differs between Unix and other systems, behind one set of names.

#[cfg(not(unix))]
mod plain;
#[cfg(unix)]
pub mod signals;
#[cfg(unix)]
mod unix;

#[cfg(not(unix))]
pub use plain::*;
#[cfg(unix)]
pub use unix::*;

/// What a stream is waited for.
#[derive(Clone, Copy)]
pub enum Ready {
    ToRead,
    ToWrite,
}

/// How long a wait lasts before signals and other threads get a look.
pub const MOMENT: std::time::Duration = std::time::Duration::from_millis(50);
