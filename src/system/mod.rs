//! All that is asked of the operating system. Nothing that this module offers is unsafe to call.
//!
//! | Module | Job |
//! |---|---|
//! | `pages` | Allocating large arrays |
//! | `disk` | Files, directories and links |
//! | `durable` | Surviving a power cut |
//! | `permissions` | Who may read what is made |
//! | `streams` | Pipes, terminals and descriptors |
//! | `signals` | Dying of a signal without leaving temporary files behind |
//! | `allocator` | Running out of memory with a message |
//! | `process` | The calls for which neither `std` nor `rustix` has a safe form |

#[cfg(feature = "cli")]
#[allow(unsafe_code)]
pub mod allocator;
#[cfg(feature = "archive")]
pub mod disk;
#[cfg(feature = "archive")]
pub mod durable;
#[allow(unsafe_code)]
pub mod pages;
#[cfg(feature = "archive")]
pub mod permissions;
#[cfg(all(unix, feature = "cli"))]
#[allow(unsafe_code)]
mod process;
#[cfg(feature = "cli")]
pub mod signals;
#[cfg(feature = "cli")]
pub mod streams;
