//! What rows have in common: fixed text, with slots for the values.

use std::ops::Range;

use super::cell::Cell;

/// A slot of a template, and the fixed text before it.
#[derive(Debug, Clone, Copy)]
pub struct Step {
    pub fixed: Cell,
    pub column: u32,
}

/// The fixed text of a row and the slots in it.
#[derive(Debug, Clone)]
pub struct Template {
    /// Its part of all the steps.
    pub steps: Range<u32>,
    /// The fixed text after the last slot.
    pub tail: Cell,
}

/// All templates of a block.
#[derive(Default)]
pub struct Templates {
    pub list: Vec<Template>,
    pub steps: Vec<Step>,
}

impl Templates {
    #[inline(always)]
    pub fn steps_of(&self, template: u32) -> &[Step] {
        let steps = &self.list[template as usize].steps;
        &self.steps[steps.start as usize..steps.end as usize]
    }
}
