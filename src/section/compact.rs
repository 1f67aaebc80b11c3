//! Writing compact sections. The steps are those of `SectionWriter::counted`, but each takes the
//! cheapest of several ways, since models make many short strings.

use super::form::{Form, LANE_COUNT_BITS, LANE_COUNTS, MIN_LANED, Source};
use super::{SectionWriter, Splitting, lane_sizes, sparse, split};
use crate::bits::BitWriter;
use crate::buffer::Buffer;
use crate::code::lengths::{self, Guide, Lens};
use crate::code::{ByteCode, Counts, Text};
use crate::kernel::Kernel;

/// How a string is to be written.
#[derive(Clone, Copy)]
pub(super) struct Setting {
    pub kernel: Kernel,
    pub splitting: Splitting,
    /// Within how many sparse sections it lies.
    pub nesting: usize,
}

/// A section on its way out.
struct Piece<'a> {
    bytes: &'a [u8],
    counts: &'a Counts,
    /// Whether it ends its string.
    last: bool,
}

/// A code, and its header.
struct Plan {
    source: Source,
    lens: Lens,
    header: BitWriter,
    payload_bits: u64,
}

impl Plan {
    fn bits(&self) -> u64 {
        self.header.bit_len() + self.payload_bits
    }
}

impl SectionWriter {
    pub(super) fn compact_string(&mut self, setting: Setting, string: &[u8], out: &mut Buffer) {
        let (mut left, mut earlier) = (string.len(), None);
        split::finely(setting.kernel, setting.splitting, string, |bytes, counts| {
            left -= bytes.len();
            self.compact(setting, &Piece { bytes, counts, last: left == 0 }, &mut earlier, out);
        });
    }

    fn compact(&mut self, setting: Setting, piece: &Piece, earlier: &mut Option<Lens>, out: &mut Buffer) {
        let kernel = setting.kernel;
        let &Piece { bytes, counts, last } = piece;
        if counts.weight(bytes[0]) == bytes.len() as u64 {
            Form::Run.write(bytes.len(), last, out);
            return out.push(bytes[0]);
        }
        let plan = plan(kernel, counts, earlier.as_ref());
        let size = plan.as_ref().map_or(bytes.len(), |plan| coded_size(bytes.len(), plan.bits()));
        if setting.nesting < sparse::MAX_NESTING
            && let Some((usual, limit)) = sparse::worth_a_try(kernel, bytes, counts, size)
        {
            let before = out.len();
            Form::Sparse.write(bytes.len(), last, out);
            let start = out.len();
            self.sparse(setting, bytes, usual, out);
            if out.len() - start < limit {
                return;
            }
            out.truncate(before);
        }
        // Stored bytes are read so much faster that a code must save something to speak of.
        match plan.filter(|_| size + bytes.len() / 256 < bytes.len()) {
            Some(plan) => {
                Form::Huffman(plan.source).write(bytes.len(), last, out);
                *earlier = Some(plan.lens);
                self.codewords(kernel, bytes, plan, out);
            }
            None => {
                Form::Stored.write(bytes.len(), last, out);
                out.extend_from_slice(bytes);
            }
        }
    }

    /// Appends what follows the form of a sparse section.
    fn sparse(&mut self, setting: Setting, bytes: &[u8], usual: u8, out: &mut Buffer) {
        let Setting { kernel, nesting, .. } = setting;
        let [mut gaps, mut others] = std::mem::take(&mut self.sparse[nesting]);
        let (gap_room, other_room) = (gaps.reuse(bytes.len()), others.reuse(bytes.len()));
        let (count, skips) = kernel.run(
            #[inline(always)]
            || sparse::separate(bytes, usual, gap_room, other_room),
        );
        out.push(usual);
        out.push_varint(count as u64);
        out.push_varint(skips as u64);
        self.compact_string(Setting { nesting: nesting + 1, ..setting }, &gaps[..count + skips], out);
        self.compact_string(Setting { nesting: nesting + 1, ..setting }, &others[..count], out);
        self.sparse[nesting] = [gaps, others];
    }

    /// Appends the header and the lanes.
    fn codewords(&mut self, kernel: Kernel, bytes: &[u8], plan: Plan, out: &mut Buffer) {
        let code = match plan.source {
            Source::BuiltIn(text) => text.code(),
            _ => &ByteCode::from_lens(&plan.lens),
        };
        let (choice, mut header) = (lane_choice(bytes.len(), plan.bits()), plan.header);
        if bytes.len() >= MIN_LANED {
            header.write(choice as u64, LANE_COUNT_BITS);
        }
        if choice > 0 {
            let written = self.lanes.encode(kernel, code, bytes, LANE_COUNTS[choice]);
            lane_sizes::write(&mut header, written.clone().map(<[u8]>::len));
            out.extend_from_slice(&header.finish());
            return written.for_each(|lane| out.extend_from_slice(lane));
        }
        // A lone lane goes on where the header stops.
        let (whole, lead) = (header.bit_len() as usize / 8, header.bit_len() as usize % 8);
        let (header, lane) = (header.finish(), self.lanes.encode_open(kernel, code, bytes, lead));
        lane[0] |= header.get(whole).unwrap_or(&0);
        out.extend_from_slice(&header[..whole]);
        out.extend_from_slice(lane);
    }
}

/// The cheapest code for two or more different bytes, unless the entropy shows that none can pay.
fn plan(kernel: Kernel, counts: &Counts, earlier: Option<&Lens>) -> Option<Plan> {
    let total = u64::from(counts.total());
    if counts.estimated_bits() + counts.distinct() as f32 >= 7.97 * total as f32 {
        return None;
    }
    let lens = counts.code_lens();
    let payload_bits = counts.bits_with(&lens);
    let written = |source, guide| {
        let mut header = BitWriter::with_capacity(256);
        kernel.run(
            #[inline(always)]
            || lengths::write(&mut header, &lens, guide),
        );
        (source, header)
    };
    let (prose, data) = (counts.bits_with(Text::Prose.lens()), counts.bits_with(Text::Data.lens()));
    let (text, text_bits) = if prose <= data { (Text::Prose, prose) } else { (Text::Data, data) };
    let rival = match earlier {
        Some(earlier) => Some(written(Source::Earlier, Guide::Earlier(earlier))),
        None if text_bits < 8 * total => Some(written(Source::Text(text), Guide::Text(text))),
        None => None,
    };
    let plain = written(Source::Neighbours, Guide::Neighbours);
    let (source, header) = rival.filter(|rival| rival.1.bit_len() < plain.1.bit_len()).unwrap_or(plain);
    Some(if text_bits <= header.bit_len() + payload_bits {
        Plan {
            source: Source::BuiltIn(text),
            lens: *text.lens(),
            header: BitWriter::new(),
            payload_bits: text_bits,
        }
    } else {
        Plan { source, lens, header, payload_bits }
    })
}

/// The place in [`LANE_COUNTS`] for `len` bytes that are coded in `bits`. More lanes are read faster,
/// but each costs about a byte and a quarter.
fn lane_choice(len: usize, bits: u64) -> usize {
    match (len, bits / 8) {
        (_, 24_576..) | (98_304.., _) => 3,
        (_, 6144..) | (16_384.., _) => 2,
        (2048.., _) => 1,
        _ => 0,
    }
}

/// About how many bytes follow the form, when header and codewords take `bits`.
fn coded_size(len: usize, bits: u64) -> usize {
    let choice = lane_choice(len, bits);
    (bits.div_ceil(8) + if choice > 0 { lane_sizes::cost(LANE_COUNTS[choice]) } else { 0 }) as usize
}
