//! Inputs without an end.

use std::io::{self, Read};
use std::sync::mpsc::{Receiver, Sender, channel};

use huff::query::{Error, Extract, Flow, Input, Pattern, Search};

/// Gives its text again and again. The receiver hears when it is dropped.
struct Endless {
    text: io::Cursor<Vec<u8>>,
    _alive: Sender<()>,
}

impl Read for Endless {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.text.set_position(self.text.position() % self.text.get_ref().len() as u64);
        self.text.read(buffer)
    }
}

fn endless(start: &'static str, then: &str) -> (Input<'static>, Receiver<()>) {
    let (_alive, dropped) = channel();
    let text = io::Cursor::new(then.repeat(30_000).into_bytes());
    (Input::from_reader(start.as_bytes().chain(Endless { text, _alive })), dropped)
}

#[test]
fn a_line_without_an_end_is_refused() {
    let search = Search::new(Pattern::new("b").unwrap());
    assert!(matches!(search.run(endless("", "aaaa").0, |_| Ok(Flow::More)), Err(Error::LineTooLong)));
    for extract in [Extract::columns([1]), Extract::all().tail(1)] {
        assert!(matches!(extract.write(endless("", "a,b,").0, io::sink()), Err(Error::LineTooLong)));
    }
}

#[test]
fn a_quote_without_an_end_is_refused() {
    let error = Extract::columns(["a"]).write(endless("a,b\n1,\"", "some text, and more\n").0, io::sink());
    assert_eq!(
        error.unwrap_err().to_string(),
        "row 2 has a quote that is not closed within the limit of 64 MiB"
    );
}

#[test]
fn dropping_an_iterator_or_a_reader_stops_its_query() {
    for pattern in ["first", "line"] {
        let (input, dropped) = endless("the first line\n", "a line\n");
        let first = Search::new(Pattern::new(pattern).unwrap()).lines(input).unwrap().next();
        assert_eq!(first.unwrap().unwrap().text, &b"the first line"[..]);
        assert!(dropped.recv().is_err());
    }
    let (input, dropped) = endless("a,b\n", "1,2\n");
    let mut start = [0; 4];
    Extract::columns(["b"]).reader(input).unwrap().read_exact(&mut start).unwrap();
    assert_eq!((&start, dropped.recv().is_err()), (b"b\n2\n", true));
}
