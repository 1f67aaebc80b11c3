//! Reading one channel.

use crate::bits::{BitReader, Cursor};
use crate::buffer::Buffer;
use crate::error::{Damage, damage};
use crate::kernel::Kernel;
use crate::kernel::grid::predict::{self, RUNS, SEGMENT, Strides};
use crate::kernel::grid::{Element, LANES, lanes, marks};
use crate::model::grid::PREDICTORS;
use crate::model::grid::symbols::{self, CONTEXTS, DIRECT, Sizes};
use crate::section::{self, Section};

#[derive(Default)]
pub struct ChannelReader {
    predictors: Buffer,
    scales: Buffer,
    symbols: Buffer,
}

impl ChannelReader {
    /// Fills `plane` from `start` on, which is whole segments.
    pub fn read<T: Element>(
        &mut self,
        kernel: Kernel,
        body: &mut Cursor,
        strides: Strides,
        plane: &mut [T],
        start: usize,
    ) -> Result<(), Damage> {
        let segments = (plane.len() - start) / SEGMENT;
        section::decode_string(kernel, body, self.predictors.reuse(segments))?;
        let sizes = read_scales::<T>(kernel, body, self.scales.reuse(segments * RUNS))?;
        let dealt = self.symbols.reuse(sizes.symbols());
        for (first, runs) in sizes.starts().into_iter().zip(sizes.runs) {
            section::decode_string(kernel, body, &mut dealt[first * LANES..][..runs * LANES])?;
        }
        let (low_bits, extra_bits) = take_bits::<T>(body, &sizes)?;
        let mut runs = Runs {
            symbols: dealt.as_chunks().0,
            next: sizes.starts(),
            low_bits: lanes::Reader::new(low_bits),
            extra_bits: BitReader::new(extra_bits),
        };
        let segments = self.predictors.iter().zip(self.scales.as_chunks::<RUNS>().0);
        kernel.run(
            #[inline(always)]
            || {
                let mut residuals = [T::default(); SEGMENT];
                for (at, (&number, scales)) in (start..).step_by(SEGMENT).zip(segments) {
                    let known = PREDICTORS.get(usize::from(number)).filter(|known| strides.have(known.base));
                    let &predictor =
                        known.ok_or_else(|| damage!("this grid cannot have predictor {number}"))?;
                    for (run, &scale) in residuals.as_chunks_mut().0.iter_mut().zip(scales) {
                        runs.read(scale, run)?;
                    }
                    predict::restore(kernel, predictor, strides, &mut residuals, plane, at);
                }
                Ok(())
            },
        )?;
        Cursor::new(&extra_bits[runs.extra_bits.align()?..]).finish()
    }
}

/// What is left of a channel's residuals.
struct Runs<'a, T> {
    symbols: &'a [[u8; LANES]],
    /// Where each context's next run is in `symbols`.
    next: [usize; CONTEXTS],
    low_bits: lanes::Reader<'a, T>,
    extra_bits: BitReader<'a>,
}

impl<T: Element> Runs<'_, T> {
    /// The next run, out of zigzag order.
    #[inline(always)]
    fn read(&mut self, scale: u8, out: &mut [T; LANES]) -> Result<(), Damage> {
        if scale == 0 {
            *out = [T::default(); LANES];
            return Ok(());
        }
        let (context, bits) = (symbols::context(scale), symbols::low_bits(scale));
        let symbols = &self.symbols[self.next[context]];
        self.next[context] += 1;
        let mut low = [T::default(); LANES];
        self.low_bits.read(&mut low, bits);
        for lane in 0..LANES {
            out[lane] = (T::truncate(symbols[lane].into()) << bits | low[lane]).unzigzag();
        }
        let mut large = marks(symbols, DIRECT);
        while large != 0 {
            let lane = large.trailing_zeros() as usize % LANES;
            let (first_two, extra) = symbols::class_start(symbols[lane]);
            if 2 + extra + bits > T::BITS {
                return Err(damage!("a grid has a residual of more than {} bits", T::BITS));
            }
            let value = first_two << extra | self.extra_bits.read(extra)?;
            out[lane] = (T::truncate(value) << bits | low[lane]).unzigzag();
            large &= large - 1;
        }
        Ok(())
    }
}

fn read_scales<T: Element>(kernel: Kernel, body: &mut Cursor, scales: &mut [u8]) -> Result<Sizes, Damage> {
    section::decode_string(kernel, body, scales)?;
    let mut last = 0_u8;
    for scale in scales.iter_mut() {
        last = last.wrapping_add(*scale);
        *scale = last;
    }
    let histogram = kernel.count(scales).0;
    match (symbols::max_scale::<T>() + 1..=u8::MAX).find(|&scale| histogram[usize::from(scale)] > 0) {
        Some(scale) => Err(damage!("a grid of {} bits cannot have scale {scale}", T::BITS)),
        None => Ok(Sizes::of(&histogram)),
    }
}

/// The low bits and the extra bits, which end a channel.
fn take_bits<'a, T: Element>(body: &mut Cursor<'a>, sizes: &Sizes) -> Result<(&'a [u8], &'a [u8]), Damage> {
    let low_bits = body.take(lanes::size::<T>(sizes.low_bits))?;
    let extra_len = body.size("the size of a grid's extra bits", body.rest().len())?;
    Ok((low_bits, body.take(extra_len)?))
}

/// The names and the sections of the strings of a channel with so many `points`.
pub fn parse<'a, T: Element>(
    body: &mut Cursor<'a>,
    points: usize,
) -> Result<Vec<(String, Vec<Section<'a>>)>, Damage> {
    let segments = points.div_ceil(SEGMENT);
    let mut strings = vec![("predictors".to_owned(), section::parse_string(body, segments)?)];
    let sizes = read_scales::<T>(Kernel::current(), &mut body.clone(), &mut vec![0; segments * RUNS])?;
    strings.push(("scales".to_owned(), section::parse_string(body, segments * RUNS)?));
    for (context, runs) in sizes.runs.into_iter().enumerate().filter(|&(_, runs)| runs > 0) {
        strings.push((format!("context {context}"), section::parse_string(body, runs * LANES)?));
    }
    take_bits::<T>(body, &sizes)?;
    Ok(strings)
}
