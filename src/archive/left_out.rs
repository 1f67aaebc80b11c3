//! Counts what an archive or a restored tree lacks, for the one warning that says so.

use std::path::Path;

use super::error::Warning;

/// What only [`preserve`](super::PackOptions::preserve) keeps.
#[derive(Clone, Copy)]
pub enum Feature {
    Owner,
    SetId,
    HardLink,
    Attributes,
    AccessList,
    Special,
}

/// The words for each [`Feature`], in its order.
const WORDS: [&str; 6] = [
    "owners",
    "set-id bits",
    "hard links",
    "extended attributes",
    "access control lists",
    "FIFOs or devices",
];

/// For each feature, how many entries lack it.
#[derive(Default)]
pub struct LeftOut([u64; WORDS.len()]);

impl LeftOut {
    pub fn add(&mut self, feature: Feature) {
        self.0[feature as usize] += 1;
    }

    pub fn add_if(&mut self, is_left_out: bool, feature: Feature) {
        self.0[feature as usize] += u64::from(is_left_out);
    }

    /// The warning about `path`, if anything is left out. It `was_asked_for` if the system refused it.
    pub fn warning(&self, path: &Path, was_asked_for: bool) -> Option<Warning> {
        let counts = WORDS.iter().zip(self.0).filter(|&(_, count)| count > 0);
        let list = counts.map(|(words, count)| format!("{words} ({count})")).collect::<Vec<_>>().join(", ");
        let reason = if was_asked_for { "restored, but the system refused" } else { "left out" };
        let warning = Warning::new(path, format!("{reason} {list}"));
        (!list.is_empty()).then_some(Warning { is_preservable: !was_asked_for, ..warning })
    }
}
