//! A template as a row of text, with a stand-in letter in each slot, and what the values of its slots must
//! be like for their rows to parse as that one does.

use std::ops::Range;

use super::cutter::Cutter;
use super::delimited::Rows;
use super::json;
use crate::model::records::{Block, Piece};

const STAND_IN: u8 = b'a';

/// A template as a row of text.
pub struct Specimen {
    pub text: Vec<u8>,
    /// Where each stand-in is, and the column of its slot.
    pub slots: Vec<(usize, usize)>,
}

impl Specimen {
    pub fn of(block: &Block, template: usize) -> Self {
        let (mut text, mut slots) = (Vec::new(), Vec::new());
        for piece in block.template(template) {
            match piece {
                Piece::Fixed(fixed) => text.extend_from_slice(fixed),
                Piece::Slot(column) => {
                    slots.push((text.len(), column));
                    text.push(STAND_IN);
                }
            }
        }
        Self { text, slots }
    }

    /// The numbers of the slots that lie in `range`.
    pub fn slots_in(&self, range: &Range<usize>) -> Range<usize> {
        let before = |end| self.slots.partition_point(|&(at, _)| at < end);
        before(range.start)..before(range.end)
    }

    /// The role of each slot, or `None` if one has no harmless role.
    pub fn roles(&self, cutter: &Cutter) -> Option<Vec<Role>> {
        let roles = match cutter {
            Cutter::Delimited(fields) => self.roles_in_fields(fields.separator)?,
            Cutter::Json(_) => self.roles_in_json()?,
        };
        Some(roles).filter(|roles| roles.len() == self.slots.len() && self.text.ends_with(b"\n"))
    }

    /// Whether each slot is a whole field.
    #[cfg(feature = "cli")]
    pub fn has_fields_as_slots(&self, separator: u8) -> bool {
        self.roles_in_fields(separator).is_some_and(|roles| roles.len() == self.slots.len())
    }

    fn roles_in_fields(&self, separator: u8) -> Option<Vec<Role>> {
        // Numbers are checked by their forms alone, with any digits and either sign.
        if separator.is_ascii_alphanumeric() || separator == b'-' {
            return None;
        }
        let (mut rows, mut fields, mut roles) = (Rows::new(&self.text, separator), Vec::new(), Vec::new());
        while rows.next(usize::MAX, &mut fields) {
            for field in fields.iter().filter(|field| !self.slots_in(field).is_empty()) {
                roles.push(match self.text[field.clone()] {
                    // Alone in its row, an empty value would make a blank line.
                    [STAND_IN] if fields.len() > 1 => Role::Field { separator },
                    [b'"', STAND_IN, b'"'] => Role::QuotedField,
                    _ => return None,
                });
            }
        }
        Some(roles)
    }

    fn roles_in_json(&self) -> Option<Vec<Role>> {
        let mut is_in_key = false;
        let end = json::members(&self.text, 0, |member| is_in_key |= !self.slots_in(&member.key).is_empty())?;
        if is_in_key || end < self.text.len() {
            return None;
        }
        let (mut roles, mut at) = (Vec::new(), 0);
        while at < end {
            let (next, role) = match self.text[at] {
                b'"' => (json::string_end(&self.text, at + 1)?, Role::StringContents),
                _ => (at + 1, Role::Scalar),
            };
            roles.extend(self.slots_in(&(at..next)).map(|_| role));
            at = next;
        }
        let follows_backslash = |&(at, _): &(usize, usize)| self.text[..at].ends_with(b"\\");
        Some(roles).filter(|_| !self.slots.iter().any(follows_backslash))
    }
}

/// What the values of a slot stand for in their rows.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Role {
    Field { separator: u8 },
    QuotedField,
    StringContents,
    Scalar,
}

impl Role {
    /// Whether `value` parses in this role just as the stand-in does.
    pub fn allows(self, value: &[u8]) -> bool {
        match self {
            Self::Field { separator } => {
                !value.iter().any(|&byte| byte == separator || matches!(byte, b'"' | b'\r' | b'\n'))
            }
            Self::QuotedField => {
                value.chunk_by(|a, b| a == b).all(|run| run[0] != b'"' || run.len().is_multiple_of(2))
            }
            Self::StringContents => json::contents_end(value, 0) == Some(value.len()),
            Self::Scalar => !value.is_empty() && value.iter().all(|&byte| json::is_scalar(byte)),
        }
    }
}
