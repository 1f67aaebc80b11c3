//! Pipes, terminals and descriptors, behind one set of names for Unix and for other systems.

#[cfg(not(unix))]
mod plain;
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
