//! Sections in which many bytes are one *usual* byte. No codeword is shorter than a bit, so these are
//! coded as two shorter strings: the *others*, and the *gaps* of usual bytes before each.

use crate::bits::Cursor;
use crate::code::{Counts, log2};
use crate::error::{Damage, damage};
use crate::kernel::Kernel;

/// How many sparse sections may lie within each other.
pub const MAX_NESTING: usize = 2;
/// A gap of this size has no other byte behind it.
const SKIP: u8 = u8::MAX;
/// Fewer bytes take fewer bits than the fields of a sparse section.
const WORTH_FROM: usize = 48;

/// A sparse section is slower to read the more others it has, so it must save this many bits for each.
const LEAST_SAVING: f32 = 0.15;
/// About what the fields and one more code take.
const FIXED_BITS: f32 = 48.0;

/// How many bits it takes to say which of `a + b` things are the `a`.
fn choice_bits(a: u32, b: u32) -> f32 {
    let [a, b] = [a as f32, b as f32];
    (a + b) * log2(a + b) - a * log2(a) - b * log2(b)
}

fn highest(counts: &Counts) -> u32 {
    counts.0.iter().fold(0, |most, &count| count.max(most))
}

/// How far [`Counts::estimated_bits`] is above the entropy, which a sparse section can reach.
pub fn unclustered_gain(counts: &Counts) -> f32 {
    let (usual, total) = (highest(counts), counts.total());
    if 2 * usual > total { usual as f32 * (1.0 - log2(total as f32) + log2(usual as f32)) } else { 0.0 }
}

/// If a sparse section may beat one of `size` bytes: its usual byte, and the size that it must stay below.
pub fn worth_a_try(kernel: Kernel, bytes: &[u8], counts: &Counts, size: usize) -> Option<(u8, usize)> {
    let (usual_count, total) = (highest(counts), bytes.len() as u32);
    if bytes.len() < WORTH_FROM || usual_count < total / 4 {
        return None;
    }
    let usual = counts.0.iter().position(|&count| count == usual_count)? as u8;
    let others = total - usual_count;
    // Usual bytes often come in clusters, and then the gaps say where they are in fewer bits.
    let clusters = kernel
        .run(
            #[inline(always)]
            || changes(bytes, usual),
        )
        .div_ceil(2)
        .min(usual_count)
        .min(others);
    let places = choice_bits(clusters, usual_count - clusters) + choice_bits(clusters, others - clusters);
    let entropy = counts.estimated_bits() - unclustered_gain(counts);
    let bits =
        entropy - choice_bits(usual_count, others) + places + 2.0 * counts.distinct() as f32 + FIXED_BITS;
    let limit = 8.0 * size as f32 - LEAST_SAVING * others as f32;
    (bits < limit).then_some((usual, limit as usize / 8))
}

/// About how often a usual byte and another one stand side by side.
#[inline(always)]
fn changes(bytes: &[u8], usual: u8) -> u32 {
    // Sums that fit a byte keep the vectors full.
    let in_part = |(a, b): (&[u8], &[u8])| {
        a.iter().zip(b).map(|(&a, &b)| u8::from((a == usual) != (b == usual))).sum::<u8>()
    };
    bytes.chunks(128).zip(bytes[1..].chunks(128)).map(|parts| u32::from(in_part(parts))).sum()
}

/// Fills the starts of `gaps` and `others`, and returns how many others and skips there are.
#[inline(always)]
pub fn separate(bytes: &[u8], usual: u8, gaps: &mut [u8], others: &mut [u8]) -> (usize, usize) {
    let (mut count, mut skips, mut next) = (0, 0, 0);
    let (groups, rest) = bytes.as_chunks::<64>();
    let mut padded = [usual; 64];
    padded[..rest.len()].copy_from_slice(rest);
    for (number, group) in groups.iter().chain([&padded]).enumerate() {
        let mut unusual = unusual(group, usual);
        while unusual != 0 {
            let k = unusual.trailing_zeros() as usize;
            let mut gap = 64 * number + k - next;
            while gap >= SKIP.into() {
                gaps[count + skips] = SKIP;
                (gap, skips) = (gap - usize::from(SKIP), skips + 1);
            }
            (gaps[count + skips], others[count]) = (gap as u8, group[k]);
            (count, next, unusual) = (count + 1, 64 * number + k + 1, unusual & (unusual - 1));
        }
    }
    (count, skips)
}

/// A bit for each byte of `group` that is not `usual`.
#[inline(always)]
fn unusual(group: &[u8; 64], usual: u8) -> u64 {
    let flags = group.map(|byte| u8::from(byte != usual));
    // The product gathers the low bits of eight bytes in its top byte.
    let eight = |flags: &[u8; 8]| u64::from_le_bytes(*flags).wrapping_mul(0x0102_0408_1020_4080) >> 56;
    flags.as_chunks().0.iter().enumerate().fold(0, |mask, (k, flags)| mask | eight(flags) << (8 * k))
}

/// The fields of a sparse section. Its two strings follow them.
#[derive(Debug)]
pub struct Sparse {
    usual: u8,
    /// The lengths of the two strings.
    pub(super) gaps: usize,
    pub(super) others: usize,
}

impl Sparse {
    /// For a section of `len` bytes that lies within `nesting` others.
    pub(super) fn read(input: &mut Cursor, len: usize, nesting: usize) -> Result<Self, Damage> {
        if nesting >= MAX_NESTING {
            return Err(damage!("a sparse section lies within {nesting} others"));
        }
        let usual = input.byte()?;
        let others = input.size("a sparse section's count of other bytes", len)?;
        let skips = input.size("a sparse section's count of skips", (len - others) / usize::from(SKIP))?;
        Ok(Self { usual, gaps: others + skips, others })
    }

    /// Fills `out` from the decoded strings.
    pub(super) fn join(&self, gaps: &[u8], others: &[u8], out: &mut [u8]) -> Result<(), Damage> {
        let misfit = || damage!("the gaps of a sparse section do not fit it");
        out.fill(self.usual);
        let (mut at, mut others) = (0, others.iter());
        for &gap in gaps {
            at += usize::from(gap);
            if gap != SKIP {
                *out.get_mut(at).ok_or_else(misfit)? = *others.next().ok_or_else(misfit)?;
                at += 1;
            }
        }
        if at > out.len() || others.len() > 0 { Err(misfit()) } else { Ok(()) }
    }
}
