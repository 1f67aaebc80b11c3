//! Views for a terminal. Each returns its lines, and none ends a line with spaces.

mod columns;
mod grid;
mod parts;
mod steps;
mod tables;
mod tree;

pub use parts::{layout, part};
pub use steps::steps;
pub use tables::{costs, decoding, symbols};
pub use tree::tree;

/// Lines that could go on and on are wrapped or cut at this many columns.
const WIDTH: usize = 80;

/// Whether to use colour.
#[derive(Debug, Clone, Copy)]
pub struct Paint(pub bool);

/// What a piece of text is, by its ANSI colour code. These few read on dark and light backgrounds.
#[derive(Debug, Clone, Copy)]
enum Ink {
    Plain = 0,
    Strong = 1,
    Faint = 2,
    Bar = 32,
    Codeword = 36,
}

impl Paint {
    fn with(self, ink: Ink, text: &str) -> String {
        let shows = self.0 && !text.is_empty() && !matches!(ink, Ink::Plain);
        if shows { format!("\x1B[{}m{text}\x1B[0m", ink as u8) } else { text.into() }
    }
}

/// Such as `1 byte` or `2 bytes`.
fn counted(number: impl ToString, noun: &str) -> String {
    let number = number.to_string();
    format!("{number} {noun}{}", if number == "1" { "" } else { "s" })
}
