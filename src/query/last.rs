//! The last rows of a stream, in no more memory than they and one piece take.

use std::collections::VecDeque;
use std::io::{self, Write};

pub struct LastRows {
    wanted: u64,
    /// Pieces of text, each with the number of rows that end in it.
    pieces: VecDeque<(Vec<u8>, u64)>,
    ends: u64,
}

impl LastRows {
    pub fn new(wanted: u64) -> Self {
        Self { wanted, pieces: VecDeque::new(), ends: 0 }
    }

    /// Adds text in which `ends` rows end.
    pub fn push(&mut self, text: &[u8], ends: u64) {
        self.ends += ends;
        let mut piece = Vec::new();
        // One more end than is wanted shows where the first wanted row starts.
        while let Some(&(_, first)) = self.pieces.front()
            && self.ends - first > self.wanted
        {
            self.ends -= first;
            piece = self.pieces.pop_front().unwrap_or_default().0;
        }
        text.clone_into(&mut piece);
        self.pieces.push_back((piece, ends));
    }

    /// Writes the wanted rows. `row_ends` finds the ends in a piece. Text after the last end is a row too.
    pub fn write(self, row_ends: impl Fn(&[u8]) -> Vec<usize>, mut sink: impl Write) -> io::Result<()> {
        let last_byte = self.pieces.iter().rev().find_map(|(piece, _)| piece.last());
        let rows = self.ends + u64::from(last_byte.is_some_and(|&byte| byte != b'\n'));
        let mut surplus = rows.saturating_sub(self.wanted);
        for (piece, ends) in self.pieces {
            match surplus {
                0 => sink.write_all(&piece)?,
                _ if surplus <= ends => sink.write_all(&piece[row_ends(&piece)[surplus as usize - 1]..])?,
                _ => {}
            }
            surplus = surplus.saturating_sub(ends);
        }
        Ok(())
    }
}
