//! Coding a string as matches or as sections, whichever is smaller.

use super::super::Storage;
use crate::buffer::Buffer;
use crate::model::{Coders, MAX_BLOCK};
use crate::section::MAX_SECTION;

/// A search must save one part in this many to count as having found anything.
const LUCK_PARTS: usize = 64;
/// Sections are quicker to restore, so they may be one part in this many larger.
const SPEED_PARTS: usize = 128;

/// Scratch space, reused from block to block.
#[derive(Default)]
pub struct Packer {
    trial: Buffer,
}

impl Packer {
    /// Appends `string` to `out`, and says how.
    pub fn pack(&mut self, coders: &mut Coders, string: &[u8], out: &mut Buffer) -> Storage {
        let entropy = |piece| coders.writer.kernel.count(piece).estimated_bits();
        let plain = (string.chunks(MAX_SECTION).map(entropy).sum::<f32>() / 8.0) as usize;
        // A search is slowest where it finds nothing, as in random identifiers.
        let is_noise = coders.estimate_matches(string).size > (plain - plain / LUCK_PARTS) as f32;
        if is_noise || string.len() > MAX_BLOCK {
            coders.writer.bare(string, out);
            return Storage::Sections;
        }
        let matches = self.search(coders, string, plain);
        // The entropy knows nothing of runs, which sections code for less than a bit a byte.
        let sections_may_win = matches.len() > plain / 4 * 3 || plain < string.len() / 4;
        if sections_may_win {
            let start = out.len();
            coders.writer.bare(string, out);
            if out.len() - start <= matches.len() + matches.len() / SPEED_PARTS + 2 {
                return Storage::Sections;
            }
            out.truncate(start);
        }
        out.push_varint(matches.len() as u64);
        out.extend_from_slice(matches);
        Storage::Matches
    }

    /// `string` as a body of `matches`. It takes about `plain` bytes as sections.
    fn search(&mut self, coders: &mut Coders, string: &[u8], plain: usize) -> &[u8] {
        self.trial.clear();
        coders.quick_matches(string, &mut self.trial);
        let quick_len = self.trial.len();
        if !coders.searches_deeper() || quick_len >= plain - plain / LUCK_PARTS {
            return &self.trial;
        }
        coders.matches(string, &mut self.trial);
        let (quick, deep) = self.trial.split_at(quick_len);
        if deep.len() < quick.len() { deep } else { quick }
    }
}
