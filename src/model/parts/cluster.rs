//! Sorting the 256 contexts of a string into a few groups, each of which deserves a code of its own.
//!
//! This is k-means, with bits for distance. Each new group starts from the context that the groups
//! so far serve worst.

use crate::code::{MAX_LEN, log2};

/// What a group's tree and framing cost, in bits: a fixed part and one for each symbol that it has.
const GROUP_BITS: f32 = 200.0;
const SYMBOL_BITS: f32 = 4.0;
/// A map's price.
const MAP_BITS: f32 = 500.0;
/// Of a longer string, pieces of this many symbols in all are counted.
const SAMPLE: usize = 256 << 10;

type Row = [f32; 256];

/// The group of each context, from 0 to below `groups`.
pub struct Grouping {
    pub map: [u8; 256],
    pub groups: usize,
    /// About how many bits it saves.
    pub saving: f32,
}

/// Groups the `contexts` of `symbols`, one for each, into at most `most` groups.
#[inline(always)]
pub fn group(symbols: &[u8], contexts: &[u8], most: usize) -> Grouping {
    let step = symbols.len().div_ceil(SAMPLE);
    let mut table = vec![[0_u32; 256]; 256];
    for (symbols, contexts) in symbols.chunks(256).zip(contexts.chunks(256)).step_by(step) {
        for (&symbol, &context) in symbols.iter().zip(contexts) {
            table[usize::from(context)][usize::from(symbol)] += 1;
        }
    }
    let (mut present, mut rows) = (Vec::new(), Vec::new());
    for (context, row) in table.iter().enumerate().filter(|(_, row)| row.iter().fold(0, |a, b| a | b) > 0) {
        present.push(context);
        rows.push(row.map(|count| count as i32 as f32));
    }

    let mut owners = vec![0; rows.len()];
    let all = sums(&rows, &owners, 1)[0];
    let (mut costs, mut alone) = (Vec::new(), Vec::new());
    let usual = lengths(&all);
    for row in &rows {
        costs.push(dot(row, &usual));
        alone.push(bits(row, 1));
    }
    let mut groups = 1;
    while groups < most {
        let excess = |&k: &usize| costs[k] - alone[k];
        let worst =
            (0..rows.len()).max_by(|a, b| excess(a).total_cmp(&excess(b))).filter(|k| excess(k) > 0.0);
        let Some(worst) = worst else { break };
        claim(&rows, &lengths(&rows[worst]), groups, &mut costs, &mut owners);
        alone[worst] = f32::MAX;
        groups += 1;
    }
    for _ in 0..2 {
        costs.fill(f32::MAX);
        for (group, sum) in sums(&rows, &owners, groups).iter().enumerate() {
            claim(&rows, &lengths(sum), group, &mut costs, &mut owners);
        }
    }

    let (mut map, mut groups, mut total) = ([0; 256], 0, MAP_BITS / step as f32);
    for (group, sum) in sums(&rows, &owners, most).iter().enumerate() {
        if owners.contains(&group) {
            present
                .iter()
                .zip(&owners)
                .filter(|&(_, &owner)| owner == group)
                .for_each(|(&context, _)| map[context] = groups);
            total += bits(sum, step);
            groups += 1;
        }
    }
    Grouping { map, groups: groups.into(), saving: (bits(&all, step) - total) * step as f32 }
}

/// Gives `group` the rows that cost less with its code `lengths` than they do now.
#[inline(always)]
fn claim(rows: &[Row], lengths: &Row, group: usize, costs: &mut [f32], owners: &mut [usize]) {
    for ((row, cost), owner) in rows.iter().zip(costs).zip(owners) {
        let offer = dot(row, lengths);
        if offer < *cost {
            (*cost, *owner) = (offer, group);
        }
    }
}

/// Each group's counts.
#[inline(always)]
fn sums(rows: &[Row], owners: &[usize], groups: usize) -> Vec<Row> {
    let mut sums = vec![[0.0; 256]; groups];
    for (row, &owner) in rows.iter().zip(owners) {
        sums[owner].iter_mut().zip(row).for_each(|(sum, count)| *sum += count);
    }
    sums
}

/// About how long each codeword is in a code for `counts`.
#[inline(always)]
fn lengths(counts: &Row) -> Row {
    let total = log2(dot(counts, &[1.0; 256]) + 8.0);
    let mut lengths = [0.0; 256];
    for (length, count) in lengths.iter_mut().zip(counts) {
        *length = (total - log2(count + 0.05)).max(0.5).min(MAX_LEN as f32 + 2.0);
    }
    lengths
}

/// What a group with these counts takes, of which one in `step` was counted.
#[inline(always)]
fn bits(counts: &Row, step: usize) -> f32 {
    let symbols = counts.iter().filter(|&&count| count > 0.0).count();
    // A sample looks more orderly than its source, by about a bit for each different symbol.
    dot(counts, &lengths(counts)) + symbols as f32 + (GROUP_BITS + SYMBOL_BITS * symbols as f32) / step as f32
}

#[inline(always)]
fn dot(a: &Row, b: &Row) -> f32 {
    // Separate sums let the compiler use vectors without changing the order of the additions.
    let mut sums = [0.0; 16];
    for (a, b) in a.as_chunks::<16>().0.iter().zip(b.as_chunks::<16>().0) {
        for k in 0..16 {
            sums[k] += a[k] * b[k];
        }
    }
    sums.iter().sum()
}
