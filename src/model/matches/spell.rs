//! Turning a parser's sequences into the model's strings, a batch at a time.

use super::literals::Literals;
use super::symbols::*;
use crate::buffer::Buffer;
use crate::kernel::Kernel;
use crate::kernel::matches::search::place_among;
use crate::kernel::matches::{BATCH, Sequence};

/// The strings of the block that is being parsed.
#[derive(Default)]
pub struct Speller {
    pub tokens: Buffer,
    pub classes: Buffer,
    pub lows: Buffer,
    pub runs: Buffer,
    pub lengths: Buffer,
    pub rests: Buffer,
    pub literals: Literals,
    /// The bits that follow the classes. The last byte is padded, and may get more.
    pub bits: Buffer,
    bit_len: usize,
    pub low_bits: u32,
    history: History,
    /// The first batch, from which a short block's brief form is made.
    pub first: Vec<Sequence>,
}

impl Speller {
    /// Starts on `block`. If `thorough`, all is noted that the choice of contexts needs.
    pub fn start(&mut self, block: &[u8], low_bits: u32, thorough: bool) {
        // Room for most blocks, so that the strings are seldom copied as they grow.
        let len = block.len();
        self.tokens.clear_for(len / 6);
        self.classes.clear_for(len / 6);
        self.lows.clear_for(if low_bits > 0 { len / 6 } else { 0 });
        self.bits.clear_for(len / 3);
        [&mut self.runs, &mut self.lengths, &mut self.rests].into_iter().for_each(Buffer::clear);
        self.literals.start(block, thorough);
        self.first.clear();
        (self.bit_len, self.low_bits, self.history) = (0, low_bits, FIRST_HISTORY);
    }

    /// Adds a whole batch, or the last one.
    pub fn add(&mut self, kernel: Kernel, block: &[u8], batch: &[Sequence]) {
        if batch.is_empty() {
            return;
        }
        if self.tokens.is_empty() {
            self.first.extend(batch);
        }
        kernel.run(
            #[inline(always)]
            || {
                self.literals.add(block, batch);
                self.add_tokens(batch);
                if self.low_bits > 0 {
                    self.add_distances::<true>(batch)
                } else {
                    self.add_distances::<false>(batch)
                }
            },
        );
    }

    #[inline(always)]
    fn add_tokens(&mut self, batch: &[Sequence]) {
        let (mut runs, mut lengths, mut run_count, mut length_count) = ([0; BATCH], [0; BATCH], 0, 0);
        for (&Sequence { run, length, .. }, slot) in batch.iter().zip(self.tokens.spare(batch.len())) {
            *slot = token(run as usize, length as usize) as u8;
            (runs[run_count % BATCH], lengths[length_count % BATCH]) = (run, length);
            run_count += usize::from(run >= LONG_RUN as u32);
            length_count += usize::from(length >= (MIN_MATCH + LONG_MATCH) as u32);
        }
        self.tokens.advance(batch.len());
        add_extras(&runs[..run_count], LONG_RUN, &mut self.runs, &mut self.rests);
        add_extras(&lengths[..length_count], MIN_MATCH + LONG_MATCH, &mut self.lengths, &mut self.rests);
    }

    #[inline(always)]
    fn add_distances<const LOWS: bool>(&mut self, batch: &[Sequence]) {
        // The history of every sequence is a piece of one trail, which grows downwards. Laying it
        // first keeps the wide loads below from waiting for narrow stores.
        let (mut trail, mut places) = ([0; BATCH + RECENT + 1], [0_u8; BATCH]);
        trail[BATCH..BATCH + RECENT].copy_from_slice(&self.history);
        let (mut newest, mut last) = (BATCH, self.history[0]);
        for (sequence, place) in batch.iter().zip(&mut places) {
            *place = (newest - 1) as u8;
            trail[usize::from(*place)] = sequence.distance;
            newest -= usize::from(sequence.distance != last);
            last = sequence.distance;
        }
        self.history.copy_from_slice(&trail[newest..newest + RECENT]);

        let (low_bits, mut filled) = (if LOWS { self.low_bits } else { 0 }, self.bit_len as u32 % 8);
        let mut pending = if filled > 0 { u64::from(self.bits[self.bit_len / 8] >> (8 - filled)) } else { 0 };
        self.bits.truncate(self.bit_len / 8);
        let bits = self.bits.spare(4 * BATCH + 8);
        let lows = room(&mut self.lows);
        let (mut byte_count, mut low_count) = (0, 0);
        for ((sequence, &place), slot) in batch.iter().zip(&places).zip(self.classes.spare(batch.len())) {
            let history = trail[usize::from(place) + 1..].first_chunk().expect("the trail has room");
            let recent = place_among(history, sequence.distance);
            let is_new = recent == RECENT;
            let high = std::hint::select_unpredictable(is_new, (sequence.distance - 1) >> low_bits, 0);
            let (class, width) = class(high);
            *slot = (class - RECENT + recent) as u8;
            if LOWS {
                lows[low_count % BATCH] = ((sequence.distance - 1) & !(!0 << low_bits)) as u8;
                low_count += usize::from(is_new);
            }
            pending = pending << width | u64::from(high & !(!0 << width));
            filled += width;
            let word = pending.wrapping_shl(filled.wrapping_neg());
            bits[byte_count % (4 * BATCH)..][..8].copy_from_slice(&word.to_be_bytes());
            (byte_count, filled) = (byte_count + filled as usize / 8, filled % 8);
        }
        self.classes.advance(batch.len());
        self.lows.advance(low_count);
        self.bit_len = 8 * (self.bits.len() + byte_count) + filled as usize;
        self.bits.advance(byte_count + usize::from(filled > 0));
    }
}

/// Room for a byte of every sequence of a batch.
#[inline(always)]
fn room(string: &mut Buffer) -> &mut [u8; BATCH] {
    string.spare(BATCH).try_into().expect("just that size")
}

/// Appends what each of `numbers` is above `least`.
#[inline(always)]
fn add_extras(numbers: &[u32], least: usize, string: &mut Buffer, rests: &mut Buffer) {
    for (&number, slot) in numbers.iter().zip(string.spare(numbers.len())) {
        let extra = number as usize - least;
        *slot = extra_byte(extra) as u8;
        match usize::from(*slot) {
            ..LARGE_EXTRA => {}
            HUGE_EXTRA => rests.extend_from_slice(&extra.to_le_bytes()[..3]),
            _ => rests.push((extra - LARGE_EXTRA) as u8),
        }
    }
    string.advance(numbers.len());
}
