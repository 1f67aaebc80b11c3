//! The README's commands. Its Rust runs as a doctest, and CI runs its lines for `cargo`.

#![cfg(all(unix, feature = "cli"))]

mod transcript;

#[test]
fn the_commands_of_the_readme_do_what_it_shows() {
    transcript::check("README.md");
}
