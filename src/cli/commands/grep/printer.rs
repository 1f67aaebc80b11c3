//! What a search finds in one input, as grep prints it.

use std::io::{self, Write};
use std::path::Path;

use super::args::{Args, Mode};
use crate::cli::message::Name;
use crate::query::{Flow, Line, Pattern, Report};

// The colours of GNU grep.
const MATCH: &[u8] = b"\x1b[01;31m";
const NAME: &[u8] = b"\x1b[35m";
const NUMBER: &[u8] = b"\x1b[32m";
const RESET: &[u8] = b"\x1b[m";

/// What stands between groups of lines.
pub const DASHES: &[u8] = b"--\n";

/// What is the same for all inputs.
pub struct Style<'a> {
    pub args: &'a Args,
    pub pattern: Pattern,
    pub has_color: bool,
    pub names_inputs: bool,
}

/// What there is to say about an input, apart from its lines.
#[derive(Default)]
pub struct Findings {
    pub has_selected: bool,
    /// Whether a group of lines has been printed, so that the next needs dashes.
    pub has_group: bool,
    /// Lines for standard error.
    pub remarks: Vec<String>,
}

pub struct Printer<'a, W> {
    pub style: &'a Style<'a>,
    /// The input's name as it was given.
    pub input: &'a [u8],
    pub out: W,
    pub findings: &'a mut Findings,
}

impl<W: Write> Printer<'_, W> {
    fn paint(&mut self, color: &[u8], text: &[u8]) -> io::Result<()> {
        if !self.style.has_color {
            return self.out.write_all(text);
        }
        [color, text, RESET].iter().try_for_each(|part| self.out.write_all(part))
    }

    /// Writes the input's name if `with_input`, and then the entry's. Tells whether there was either.
    fn names(&mut self, with_input: bool, entry: Option<&Path>) -> io::Result<bool> {
        if with_input {
            self.paint(NAME, self.input)?;
        }
        if let Some(entry) = entry {
            self.out.write_all(if with_input { b":" } else { b"" })?;
            self.paint(NAME, entry.as_os_str().as_encoded_bytes())?;
        }
        Ok(with_input || entry.is_some())
    }

    fn prefix(&mut self, entry: Option<&Path>, number: Option<u64>, mark: u8) -> io::Result<()> {
        if !self.style.args.no_filename && self.names(self.style.names_inputs, entry)? {
            self.out.write_all(&[mark])?;
        }
        if let Some(number) = number {
            self.paint(NUMBER, decimal(number, &mut [0; _]))?;
            self.out.write_all(&[mark])?;
        }
        Ok(())
    }

    fn whole_line(&mut self, text: &[u8], may_match: bool) -> io::Result<()> {
        let (style, mut done) = (self.style, 0);
        if style.has_color && may_match {
            for found in style.pattern.matches(text).filter(|found| !found.is_empty()) {
                self.out.write_all(&text[done..found.start])?;
                done = found.end;
                self.paint(MATCH, &text[found])?;
            }
        }
        self.out.write_all(&text[done..])?;
        self.out.write_all(b"\n")
    }

    fn leave_binary(&mut self, entry: Option<&Path>) -> Flow {
        let entry = entry.map_or(String::new(), |entry| format!(":{}", Name::of(entry)));
        let input = Name::from_bytes(self.input);
        self.findings.remarks.push(format!("{input}{entry}: binary file matches; -a prints its lines"));
        self.findings.has_selected = true;
        Flow::NextFile
    }
}

impl<W: Write + Send> Report for Printer<'_, W> {
    fn wants_lines(&self) -> bool {
        self.style.args.mode() == Mode::Lines
    }

    fn line(&mut self, line: Line) -> io::Result<Flow> {
        let (style, entry) = (self.style, line.entry.as_deref());
        if !style.args.text && memchr::memchr(0, &line.text).is_some() {
            return Ok(self.leave_binary(entry));
        }
        if !line.continues && style.args.has_groups() && std::mem::replace(&mut self.findings.has_group, true)
        {
            self.out.write_all(DASHES)?;
        }
        let mark = if line.is_context { b'-' } else { b':' };
        let may_match = line.is_context == style.args.invert_match;
        if !style.args.only_matching {
            self.prefix(entry, line.number, mark)?;
            self.whole_line(&line.text, may_match)?;
        } else if may_match {
            for found in style.pattern.matches(&line.text).filter(|found| !found.is_empty()) {
                self.prefix(entry, line.number, mark)?;
                self.paint(MATCH, &line.text[found])?;
                self.out.write_all(b"\n")?;
            }
        }
        Ok(Flow::More)
    }

    fn file(&mut self, entry: Option<&Path>, selected: u64) -> io::Result<Flow> {
        self.findings.has_selected |= selected > 0;
        match (self.style.args.mode(), selected) {
            (Mode::Nothing, 1..) => return Ok(Flow::Stop),
            (Mode::Count, _) => {
                self.prefix(entry, None, b':')?;
                writeln!(self.out, "{selected}")?;
            }
            (Mode::NameIfAny, 1..) | (Mode::NameIfNone, 0) => {
                self.names(self.style.names_inputs || entry.is_none(), entry)?;
                self.out.write_all(b"\n")?;
            }
            _ => {}
        }
        Ok(Flow::More)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// The digits of `number`, several times as fast as `write!` gives them.
fn decimal(mut number: u64, digits: &mut [u8; 20]) -> &[u8] {
    let len = number.checked_ilog10().unwrap_or(0) as usize + 1;
    for digit in digits[..len].iter_mut().rev() {
        (*digit, number) = (b'0' + (number % 10) as u8, number / 10);
    }
    &digits[..len]
}
