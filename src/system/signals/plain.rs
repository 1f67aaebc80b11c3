//! Stand-ins for systems without signals. `unix.rs` describes each.

pub struct Deferral;

pub fn prepare(_: fn()) {}

pub fn defer() -> std::io::Result<Deferral> {
    Ok(Deferral)
}

pub fn are_deferred() -> bool {
    false
}

pub fn check() -> std::io::Result<()> {
    Ok(())
}

pub fn die_if_caught() {}

pub fn die_of_broken_pipe() {}
