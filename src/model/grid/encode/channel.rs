//! Coding one channel: a predictor for each segment, a scale for each run, symbols, and extra bits.

use super::selection::Selection;
use crate::bits::BitWriter;
use crate::buffer::Buffer;
use crate::kernel::Kernel;
use crate::kernel::grid::predict::{RUNS, SEGMENT, Strides};
use crate::kernel::grid::{Element, LANES, lanes, marks};
use crate::model::Effort;
use crate::model::grid::PREDICTORS;
use crate::model::grid::symbols::{self, DIRECT, Sizes};
use crate::model::strings::StringWriter;

#[derive(Default)]
pub struct ChannelWriter {
    predictors: Buffer,
    scales: Buffer,
    symbols: Buffer,
    low_bits: Buffer,
}

/// A channel on its way out.
pub struct Channel<'a, T> {
    /// Zeros, and from `start` on whole segments. They become the residuals.
    pub plane: &'a mut [T],
    pub start: usize,
    pub strides: Strides,
    pub effort: Effort,
}

impl ChannelWriter {
    pub fn write<T: Element>(
        &mut self,
        writer: &mut StringWriter,
        mut channel: Channel<T>,
        body: &mut Buffer,
    ) {
        let kernel = writer.kernel;
        self.predict(kernel, &mut channel);
        let sizes = Sizes::of(&kernel.count(&self.scales).0);
        let extra_bits = kernel.run(
            #[inline(always)]
            || self.deal(&channel.plane[channel.start..], &sizes),
        );
        writer.bare(&self.predictors, body);
        // Neighbouring scales are alike.
        for run in (1..self.scales.len()).rev() {
            self.scales[run] = self.scales[run].wrapping_sub(self.scales[run - 1]);
        }
        writer.bare(&self.scales, body);
        for (start, runs) in sizes.starts().into_iter().zip(sizes.runs) {
            writer.bare(&self.symbols[start * LANES..][..runs * LANES], body);
        }
        body.extend_from_slice(&self.low_bits);
        body.push_varint(extra_bits.len() as u64);
        body.extend_from_slice(&extra_bits);
    }

    /// Turns the values into residuals in place. It starts at the end, since predictors look back.
    fn predict<T: Element>(&mut self, kernel: Kernel, channel: &mut Channel<T>) {
        let Channel { start, strides, effort, .. } = *channel;
        let segments = (channel.plane.len() - start) / SEGMENT;
        let predictors = self.predictors.reuse(segments);
        let scales = self.scales.reuse(segments * RUNS).as_chunks_mut::<RUNS>().0;
        let mut selection = Selection::new(kernel, strides, effort, channel.plane, start);
        for segment in (0..segments).rev() {
            let at = start + segment * SEGMENT;
            predictors[segment] = selection.best(channel.plane, at);
            let order = PREDICTORS[usize::from(predictors[segment])].order;
            let runs = channel.plane[at..at + SEGMENT].as_chunks_mut().0;
            kernel.run(
                #[inline(always)]
                || {
                    for (k, (run, scale)) in runs.iter_mut().zip(&mut scales[segment]).enumerate() {
                        *run = selection.rebased().run(order, k * LANES);
                        *scale = symbols::scale(run);
                    }
                },
            );
        }
    }

    /// Deals the symbols out to their contexts, writes the low bits, and returns the extra bits.
    #[inline(always)]
    fn deal<T: Element>(&mut self, residuals: &[T], sizes: &Sizes) -> Vec<u8> {
        let (mut next, dealt) = (sizes.starts(), self.symbols.reuse(sizes.symbols()).as_chunks_mut().0);
        let mut low = lanes::Writer::new(self.low_bits.reuse(lanes::size::<T>(sizes.low_bits)));
        let mut extra_bits = BitWriter::new();
        for (run, &scale) in residuals.as_chunks::<LANES>().0.iter().zip(self.scales.iter()) {
            if scale == 0 {
                continue;
            }
            let (context, bits) = (symbols::context(scale), symbols::low_bits(scale));
            low.write(run, bits);
            let out: &mut [u8; LANES] = &mut dealt[next[context]];
            next[context] += 1;
            for lane in 0..LANES {
                out[lane] = (run[lane] >> bits).min(T::truncate(DIRECT.into())).into() as u8;
            }
            let mut large = marks(out, DIRECT);
            while large != 0 {
                let lane = large.trailing_zeros() as usize % LANES;
                let value = (run[lane] >> bits).into();
                let (symbol, extra) = symbols::class(value);
                out[lane] = symbol;
                extra_bits.write(value & ((1 << extra) - 1), extra);
                large &= large - 1;
            }
        }
        low.finish();
        extra_bits.finish()
    }
}
