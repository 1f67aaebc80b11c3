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
