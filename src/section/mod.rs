//! One byte string to its coded form and back. This is the heart of `huff`: count the bytes, build
//! the tree, write it as f(T), write the codewords.
//!
//! A string is cut into sections, each with a tree of its own. `compact` has the cheaper
//! spellings that the models use.

mod compact;
mod form;
mod lane_sizes;
mod read;
mod sparse;
mod split;
#[cfg(test)]
mod tests;
mod weights;

#[cfg(any(test, feature = "cli"))]
pub use read::Contents;
#[cfg(feature = "unstable-internals")]
pub use read::decode;
pub use read::{Section, decode_string, parse_string};
pub use split::Splitting;

use crate::bits::BitWriter;
use crate::buffer::Buffer;
use crate::code::{ByteCode, Counts, Tree};
use crate::kernel::Kernel;
use crate::kernel::huffman::{LANES, LaneWriter};
use compact::Setting;
use form::Kind;

/// The most bytes that a section may stand for.
pub const MAX_SECTION: usize = crate::kernel::huffman::MAX_SYMBOLS;
/// From this size on, the speed of 64 lanes is worth their 70 or so bytes.
const LANED_FROM: usize = 16 << 10;

/// Writes sections, and keeps its scratch space between them.
#[derive(Default)]
pub struct SectionWriter {
    lanes: LaneWriter,
    /// For each depth of sparse sections: their gaps and their other bytes.
    sparse: [[Buffer; 2]; sparse::MAX_NESTING],
}

impl SectionWriter {
    /// Appends `bytes`, from 1 to [`MAX_SECTION`] of them, to `out` as one section.
    #[cfg(feature = "unstable-internals")]
    pub fn section(&mut self, kernel: Kernel, bytes: &[u8], out: &mut Buffer) {
        self.counted(kernel, bytes, &weights::rough(kernel, bytes), out);
    }

    /// Appends `bytes` to `out` as sections that end where the statistics change.
    pub fn string(&mut self, kernel: Kernel, splitting: Splitting, bytes: &[u8], out: &mut Buffer) {
        match splitting {
            Splitting::Quick => {
                split::quickly(kernel, bytes, |section, counts| self.counted(kernel, section, counts, out))
            }
            _ => self.compact_string(Setting { kernel, splitting, nesting: 0 }, bytes, out),
        }
    }

    fn counted(&mut self, kernel: Kernel, bytes: &[u8], rough: &Counts, out: &mut Buffer) {
        let counts = &weights::refine(kernel, bytes, rough);
        if counts.distinct() == 1 {
            return start(Kind::Run, bytes, &bytes[..1], out);
        }
        if hopeless(counts) {
            return start(Kind::Stored, bytes, bytes, out);
        }
        let (kind, lanes) = if bytes.len() < LANED_FROM { (Kind::OneLane, 1) } else { (Kind::Laned, LANES) };

        let tree = Tree::build(counts.present());
        let code = ByteCode::new(&tree, counts);

        let mut header = BitWriter::with_capacity(512);
        code.write_header(&mut header);
        let size = (header.bit_len() + code.payload_bits(counts)).div_ceil(8) + lane_sizes::cost(lanes);
        if size >= bytes.len() as u64 {
            return start(Kind::Stored, bytes, bytes, out);
        }

        let written = self.lanes.encode(kernel, &code, bytes, lanes);
        lane_sizes::write(&mut header, written.clone().map(<[u8]>::len));
        let header = header.finish();
        // A sample may have promised too much.
        if header.len() + written.clone().map(<[u8]>::len).sum::<usize>() >= bytes.len() {
            return start(Kind::Stored, bytes, bytes, out);
        }
        start(kind, bytes, &header, out);
        written.for_each(|lane| out.extend_from_slice(lane));
    }
}

/// Whether the entropy alone shows that a tree would not earn its header back.
fn hopeless(counts: &Counts) -> bool {
    counts.estimated_bits() + 10.0 * counts.distinct() as f32 >= 8.0 * counts.total() as f32
}

/// Starts a section for `bytes` with its kind and size, and then `contents`.
fn start(kind: Kind, bytes: &[u8], contents: &[u8], out: &mut Buffer) {
    kind.write(bytes.len(), out);
    out.extend_from_slice(contents);
}
