//! Which columns get the contexts that they would like, and the order that follows from it.

use super::column::Column;
use super::method::Method;

/// A chain of contexts is followed through this many columns. One that is longer counts as a circle.
const LONGEST_WALK: usize = 256;

/// A method with contexts for a column, and how many bits it saves.
pub struct Gain {
    pub column: usize,
    pub method: Method,
    pub bits: f32,
}

/// Gives each column its best method that makes no circle. Of two that would each predict the other,
/// the one that gains more is predicted.
pub fn adopt(mut gains: Vec<Gain>, columns: &mut [Column]) {
    gains.sort_by(|a, b| b.bits.total_cmp(&a.bits));
    let mut last_walks = vec![usize::MAX; columns.len()];
    for (walk, gain) in gains.into_iter().enumerate() {
        let is_open = columns[gain.column].method.predictor.contexts.is_empty();
        if is_open && !makes_circle(&gain, columns, &mut last_walks, walk) {
            columns[gain.column].method = gain.method;
        }
    }
}

/// `last_walks` has, for each column, the number of the last `walk` that passed it.
fn makes_circle(gain: &Gain, columns: &[Column], last_walks: &mut [usize], walk: usize) -> bool {
    let mut waiting: Vec<usize> = gain.method.predictor.columns().collect();
    let mut visits = 0;
    while let Some(column) = waiting.pop() {
        visits += 1;
        if column == gain.column || visits > LONGEST_WALK {
            return true;
        }
        if last_walks[column] != walk {
            last_walks[column] = walk;
            waiting.extend(columns[column].method.predictor.columns());
        }
    }
    false
}

/// An order of the columns in which each comes after its contexts.
pub fn contexts_first(columns: &[Column]) -> Vec<usize> {
    let mut order = Vec::new();
    let mut is_placed = vec![false; columns.len()];
    let mut waiting: Vec<usize> = (0..columns.len()).rev().collect();
    while let Some(&column) = waiting.last() {
        if let Some(context) = columns[column].method.predictor.columns().find(|&context| !is_placed[context])
        {
            waiting.push(context);
            continue;
        }
        waiting.pop();
        if !is_placed[column] {
            is_placed[column] = true;
            order.push(column);
        }
    }
    order
}
