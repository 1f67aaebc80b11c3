//! The offer and the encoder of `planes`. Each block of a stretch has a layout of its own.

use super::Layout;
use super::detect::{Finding, detect};
use crate::buffer::Buffer;
use crate::kernel::Kernel;
use crate::model::bytes::{self, CACHED_BLOCK, NOISY_BITS};
use crate::model::strings::StringWriter;
use crate::model::{Coded, Coders, Estimate, Model, ModelId, Offer};

/// Below this, planes may be sparse. The sample counts a bit for each byte, and they take far less.
const SPARSE_BITS: f32 = 2.0;
/// Sections follow changes that the sample averages out, and noise has few.
const DOUBT: f32 = 0.2;
const DOUBT_OF_NOISE: f32 = 0.1;
/// Noise is cut into sections quickly, and all else finely.
const CYCLES_PER_BYTE: f32 = 5.0;
const CYCLES_PER_BYTE_OF_NOISE: f32 = 1.5;

#[derive(Default)]
pub struct Encoder {
    planes: Buffer,
}

impl Model for Encoder {
    /// What was found in each block.
    type Layout = Vec<Option<Finding>>;

    fn offer(&mut self, coders: &mut Coders, stretch: &[u8]) -> Option<Offer<Self::Layout>> {
        let kernel = coders.writer.kernel;
        let findings: Vec<_> = stretch.chunks(CACHED_BLOCK).map(|block| detect(kernel, block)).collect();
        if findings.iter().all(Option::is_none) {
            return None;
        }
        let mut estimate = Estimate { size: 0.0, least: 0.0, cycles: 0.0 };
        for (block, finding) in stretch.chunks(CACHED_BLOCK).zip(&findings) {
            let size = sampled_size(kernel, block, finding);
            let cycles_per_byte = if is_noisy(finding) { CYCLES_PER_BYTE_OF_NOISE } else { CYCLES_PER_BYTE };
            estimate.size += size;
            estimate.least += size * (1.0 - doubt(finding));
            estimate.cycles += cycles_per_byte * block.len() as f32;
        }
        Some(Offer { layout: findings, estimate })
    }

    fn cuts(findings: &Self::Layout) -> Vec<usize> {
        // Noise is unlike anything around it.
        let changes =
            (1..findings.len()).filter(|&block| is_noisy(&findings[block]) != is_noisy(&findings[block - 1]));
        changes.map(|block| block * CACHED_BLOCK).collect()
    }

    fn encode(
        &mut self,
        coders: &mut Coders,
        findings: Option<&Self::Layout>,
        stretch: &[u8],
        out: &mut Coded,
    ) {
        for (number, block) in stretch.chunks(CACHED_BLOCK).enumerate() {
            let finding = findings.and_then(|findings| findings[number]);
            let writer = &mut coders.plain_writer(stretch.len(), is_noisy(&finding));
            let layout =
                if findings.is_some() { finding.map(|found| found.layout) } else { Some(Layout::ANY) };
            match layout {
                Some(layout) => out.push(block.len(), ModelId::Planes, |body| {
                    write(writer, layout, block, &mut self.planes, body)
                }),
                // What has no elements is a single plane.
                None => out.push(block.len(), ModelId::Bytes, |body| writer.bare(block, body)),
            }
        }
    }
}

fn is_noisy(finding: &Option<Finding>) -> bool {
    finding.is_some_and(|found| found.clear && found.bits_per_byte > NOISY_BITS)
}

fn doubt(finding: &Option<Finding>) -> f32 {
    match finding {
        Some(found) if found.bits_per_byte < SPARSE_BITS => 1.0,
        _ if is_noisy(finding) => DOUBT_OF_NOISE,
        _ => DOUBT,
    }
}

fn sampled_size(kernel: Kernel, block: &[u8], finding: &Option<Finding>) -> f32 {
    match finding {
        Some(found) => found.bits_per_byte / 8.0 * block.len() as f32,
        None => bytes::sampled_size(kernel, block),
    }
}

fn write(writer: &mut StringWriter, layout: Layout, block: &[u8], scratch: &mut Buffer, body: &mut Buffer) {
    let (count, end) = layout.extent(block.len());
    body.extend_from_slice(&[layout.width as u8, layout.transform as u8, layout.head as u8]);
    body.extend_from_slice(&block[..layout.head]);
    body.extend_from_slice(&block[end..]);
    let planes = scratch.reuse(end - layout.head);
    writer.kernel.split(layout.width, layout.transform, &block[layout.head..end], planes);
    planes.chunks(count.max(1)).for_each(|plane| writer.bare(plane, body));
}
