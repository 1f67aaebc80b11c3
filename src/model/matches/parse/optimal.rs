//! The parser of the high levels: the cheapest path through one stretch of the block after another.

use super::Output;
use super::finder::Finder;
use super::paths::{PATIENCE, Paths, Settings};
use super::prices::Prices;
use crate::kernel::Kernel;
use crate::kernel::matches::window::{Match, common_before, stride};
use crate::model::matches::spell::Speller;
use crate::model::matches::symbols::MIN_MATCH;
use crate::system::pages::Pages;

/// The prices are learnt from this much of a block, which is then parsed again.
const FIRST_PASS: usize = 64 << 10;
/// A shorter block has too few sequences to learn from.
const LEAST_TWO_PASSES: usize = 2 << 10;

pub fn parse(
    settings: Settings,
    store: &mut Pages<u32>,
    kernel: Kernel,
    block: &[u8],
    speller: &mut Speller,
) {
    let mut paths = Paths::new(settings, block.len());
    let mut prices = Prices::new(speller, settings.enough.min(block.len()), block.len());
    let mut run = |block, prices: &mut Prices, speller: &mut Speller| {
        let finder = Finder::new(settings.tables, settings.enough / 2, store, block);
        pass(&mut paths, finder, prices, Output::new(kernel, block, speller));
    };
    if block.len() > LEAST_TWO_PASSES {
        run(&block[..block.len().min(FIRST_PASS)], &mut prices, speller);
        prices.learn(speller);
        prices.rewind();
        speller.start(block, speller.low_bits, speller.literals.thorough);
    }
    run(block, &mut prices, speller);
}

fn pass(paths: &mut Paths, mut finder: Finder, prices: &mut Prices, mut out: Output) {
    let (block, mut chosen, mut start) = (out.block, Vec::new(), 1);
    while start + MIN_MATCH <= block.len() {
        prices.follow(out.speller, start);
        let end = paths.cheapest(&mut finder, prices, &out, start, &mut chosen);
        for (at, found) in chosen.drain(..).rev() {
            // Strides may have passed over the start of the match.
            let striding = (at - out.covered) >> PATIENCE > 0;
            let before = if striding { common_before(block, at, found.distance, out.covered) } else { 0 };
            out.push(at - before, Match { length: found.length + before, ..found });
        }
        start = out.covered.max(end);
        if (start - out.covered) >> PATIENCE > 0 {
            start = stride(block, start - 1, start - out.covered, PATIENCE);
            finder.skip(start);
        }
    }
    out.finish();
}
