//! Which lines are handed out, with their numbers and their context.

use std::borrow::Cow;
use std::io;
use std::mem::take;
use std::path::{Path, PathBuf};

use super::context::Before;
use super::finder::Matches;
use super::{Line, Search};
use crate::frame::BlockView;
use crate::query::feed::{Consumer, Flow, Piece, Taken};
use crate::query::lines::{self, PartialLine};
use crate::query::{Error, Result};

/// Where the outcome of a search goes.
pub trait Report: Send {
    /// Whether [`line`](Self::line) is to be called at all.
    fn wants_lines(&self) -> bool {
        true
    }

    fn line(&mut self, _line: Line) -> io::Result<Flow> {
        Ok(Flow::More)
    }

    /// A file is done with.
    fn file(&mut self, _entry: Option<&Path>, _selected: u64) -> io::Result<Flow> {
        Ok(Flow::More)
    }

    /// The next line may be long in coming.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub struct EachLine<F>(pub F);

impl<F: FnMut(Line) -> io::Result<Flow> + Send> Report for EachLine<F> {
    fn line(&mut self, line: Line) -> io::Result<Flow> {
        self.0(line)
    }
}

pub struct EachCount<F>(pub F);

impl<F: FnMut(Option<&Path>, u64) -> io::Result<Flow> + Send> Report for EachCount<F> {
    fn wants_lines(&self) -> bool {
        false
    }

    fn file(&mut self, entry: Option<&Path>, selected: u64) -> io::Result<Flow> {
        self.0(entry, selected)
    }
}

pub struct Selector<'a, R> {
    search: &'a Search,
    report: R,
    /// For the lines that no worker has seen whole.
    own_matches: Matches,
    pub selected_in_all: u64,
    file: FileState,
}

struct FileState {
    entry: Option<PathBuf>,
    partial: PartialLine,
    /// How many lines are behind us, if they are numbered.
    lines: u64,
    selected: u64,
    before: Before,
    /// How many lines of context are still due after the last selected one.
    after: u64,
}

impl FileState {
    fn new(entry: Option<&Path>, search: &Search) -> Self {
        let (entry, before) = (entry.map(Path::to_owned), Before::new(search.before));
        Self { entry, partial: PartialLine::default(), lines: 0, selected: 0, before, after: 0 }
    }
}

/// Returns from the function unless the flow is [`Flow::More`].
macro_rules! go_on {
    ($flow:expr) => {
        match $flow {
            Flow::More => {}
            flow => return Ok(flow),
        }
    };
}

impl<'a, R: Report> Selector<'a, R> {
    pub fn new(search: &'a Search, report: R) -> Self {
        let file = FileState::new(None, search);
        Self { search, report, own_matches: Matches::default(), selected_in_all: 0, file }
    }

    pub fn flush(&mut self) -> Result<()> {
        self.report.flush().map_err(Error::writing)
    }

    fn whole_lines(&mut self, piece: Piece<Matches>) -> Result<Flow> {
        if let Some((matches, start)) = piece.found {
            return self.runs(piece.text, matches, start);
        }
        let mut matches = take(&mut self.own_matches);
        matches.find(&self.search.pattern, piece.text, 0..piece.text.len());
        let flow = self.runs(piece.text, &matches, 0);
        self.own_matches = matches;
        flow
    }

    /// Goes through whole lines, in runs that match and runs that do not. `matches` has them from `start` on.
    fn runs(&mut self, text: &[u8], matches: &Matches, start: usize) -> Result<Flow> {
        let (mut done, invert) = (0, self.search.invert);
        for run in matches.within(start..start + text.len()) {
            go_on!(self.run(&text[done..run.start], invert)?);
            done = run.end;
            go_on!(self.run(&text[run], !invert)?);
        }
        self.run(&text[done..], invert)
    }

    fn run(&mut self, mut run: &[u8], is_selected: bool) -> Result<Flow> {
        let room = self.search.max_count - self.file.selected;
        if is_selected && !self.report.wants_lines() {
            self.file.selected += lines::count(run).min(room);
        } else if is_selected {
            for (line, _) in lines::each(run).zip(0..room) {
                run = &run[line.len()..];
                go_on!(self.select(line)?);
            }
        }
        for (line, _) in lines::each(run).zip(0..self.file.after) {
            run = &run[line.len()..];
            self.file.after -= 1;
            go_on!(self.hand_out(line, true, true)?);
        }
        if self.file.selected == self.search.max_count && self.file.after == 0 {
            return Ok(Flow::NextFile);
        }
        if self.search.line_numbers {
            self.file.lines += lines::count(run);
        }
        self.file.before.pass(run);
        Ok(Flow::More)
    }

    fn select(&mut self, line: &[u8]) -> Result<Flow> {
        let (context, has_gap) = self.file.before.take()?;
        let mut continues = !has_gap;
        if self.search.line_numbers {
            self.file.lines -= lines::count(&context);
        }
        for line in lines::each(&context) {
            go_on!(self.hand_out(line, true, continues)?);
            continues = true;
        }
        self.file.selected += 1;
        self.file.after = self.search.after;
        self.hand_out(line, false, continues)
    }

    fn hand_out(&mut self, line: &[u8], is_context: bool, continues: bool) -> Result<Flow> {
        self.file.lines += 1;
        let line = Line {
            text: Cow::Borrowed(&line[..line.len() - 1]),
            number: self.search.line_numbers.then_some(self.file.lines),
            entry: self.file.entry.as_deref().map(Cow::Borrowed),
            is_context,
            continues,
        };
        self.report.line(line).map_err(Error::writing)
    }
}

impl<R: Report> Consumer for Selector<'_, R> {
    type Found = Matches;

    fn begin(&mut self, entry: Option<&Path>) {
        self.file = FileState::new(entry, self.search);
    }

    fn text(&mut self, piece: Piece<Matches>) -> Result<Flow> {
        let mut partial = take(&mut self.file.partial);
        let flow = partial.add(piece, |lines| self.whole_lines(lines))?;
        self.file.partial = partial;
        self.flush().map(|()| flow)
    }

    fn columns(&mut self, block: &BlockView, found: &mut Matches) -> Result<Taken> {
        // Its first line may be the end of one that matches, or be due as context.
        if !self.file.partial.is_empty() || self.file.after > 0 {
            return Ok(Taken::Bytes(0));
        }
        self.file.lines += found.skipped_lines;
        self.file.before.pass_block(block, found.skipped_lines);
        Ok(Taken::All)
    }

    fn end(&mut self, is_whole: bool) -> Result<Flow> {
        let mut last = Flow::More;
        if is_whole {
            last = take(&mut self.file.partial).finish(|line| self.whole_lines(line))?;
        }
        self.selected_in_all += self.file.selected;
        let next =
            self.report.file(self.file.entry.as_deref(), self.file.selected).map_err(Error::writing)?;
        Ok(if last == Flow::Stop { last } else { next })
    }
}
