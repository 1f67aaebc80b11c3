//! Cutting a piece before it is known whether its second line starts a row. It nearly always does.

use std::ops::Range;
use std::sync::{Arc, PoisonError, RwLock};

use super::cutter::{Cutter, Tally};
use super::project::project;
use crate::buffer::Buffer;
use crate::error::Damage;
use crate::model::records::Block;
use crate::query::feed::Worker;
use crate::query::lines;

/// The columns of some whole lines, if a row starts where they do.
#[derive(Default)]
pub struct Cut {
    /// What they were cut with. `None` if nothing was cut.
    cutter: Option<Arc<Cutter>>,
    /// Where the lines are in their text. `None` for the rows of a block of columns.
    lines: Option<Range<usize>>,
    /// How many bytes of the lines are whole rows.
    pub len: usize,
    pub output: Buffer,
    pub tally: Tally,
}

impl Cut {
    /// Whether this is what `cutter` makes of `lines`.
    pub fn is_of(&self, cutter: &Arc<Cutter>, lines: Option<Range<usize>>) -> bool {
        self.lines == lines && self.cutter.as_ref().is_some_and(|own| Arc::ptr_eq(own, cutter))
    }

    /// Makes this the cut of `lines` in `text`.
    pub fn cut(&mut self, cutter: &Arc<Cutter>, text: &[u8], lines: Range<usize>) {
        self.start(cutter, Some(lines.clone()));
        self.len = cutter.cut(&text[lines], &mut self.output, &mut self.tally);
    }

    /// Makes this the cut of the rows of `block` from number `first` on, and tells whether that worked.
    pub fn project(&mut self, cutter: &Arc<Cutter>, block: &mut Block, first: usize) -> Result<bool, Damage> {
        self.start(cutter, None);
        project(cutter, block, first, &mut self.output, &mut self.tally)
    }

    fn start(&mut self, cutter: &Arc<Cutter>, lines: Option<Range<usize>>) {
        self.output.clear();
        (self.cutter, self.lines, self.tally) = (Some(Arc::clone(cutter)), lines, Tally::default());
    }
}

/// Cuts nothing until the consumer has read the first lines, and knows how.
#[derive(Default)]
pub struct Cutting(RwLock<Option<Arc<Cutter>>>);

impl Cutting {
    pub fn set(&self, cutter: Option<Arc<Cutter>>) {
        *self.0.write().unwrap_or_else(PoisonError::into_inner) = cutter;
    }

    fn cutter(&self) -> Option<Arc<Cutter>> {
        self.0.read().unwrap_or_else(PoisonError::into_inner).clone()
    }
}

impl Worker for Cutting {
    type Found = Cut;

    fn examine(&self, text: &[u8], found: &mut Cut) {
        match self.cutter().zip(lines::inner(text)) {
            Some((cutter, lines)) => found.cut(&cutter, text, lines),
            None => found.cutter = None,
        }
    }

    fn wants_columns(&self) -> bool {
        true
    }

    /// A block that comes before the cutter is known is left to the consumer.
    fn examine_columns(&self, block: &mut Block, found: &mut Cut) -> Result<bool, Damage> {
        found.cutter = None;
        self.cutter().map_or(Ok(true), |cutter| found.project(&cutter, block, 0))
    }
}
