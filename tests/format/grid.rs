//! Arrays that between them use all of the `grid` model. Only integers make them, so they are the same everywhere.

use crate::plain::Feature;
use crate::samples::Random;

pub fn features() -> impl Iterator<Item = Feature> {
    let parts: [(&str, Vec<u64>); 6] = [
        ("width", vec![1, 2, 3, 4, 8]),
        ("flags", (0..=3).collect()),
        ("dependents", vec![0, 2]),
        ("predictor", (0..=12).collect()),
        ("scale", (0..=9).collect()),
        ("extra bits with low bits", vec![0, 1]),
    ];
    parts
        .into_iter()
        .flat_map(|(part, numbers)| numbers.into_iter().map(move |number| Feature::Grid(part, number)))
}

/// Each array with its name.
pub fn arrays() -> Vec<(&'static str, Vec<u8>)> {
    let tint = |height: i64| [height + 20, height, height - 9];
    let in_steps = |height: i64| i64::from((height as f32 / 10.0).to_bits());
    let nanoseconds =
        (0..3000).map(|tick| (1 << 60) + tick * 999_999_937 + wave(tick as usize, 700, 1 << 20));
    vec![
        ("grid-picture", spell(1, false, b"P6 90 60\n", land(90, 60, 100).into_iter().flat_map(tint))),
        ("grid-scan", spell(2, true, b"odd", scan())),
        ("grid-sound", spell(3, false, b"RIFF", sound())),
        ("grid-steps", spell(2, false, b"", land(100, 80, 200).into_iter().map(|height| 77 * height))),
        ("grid-floats", spell(4, true, b"CDF\x01", land(100, 70, 900).into_iter().map(in_steps))),
        ("grid-wide", spell(8, false, b"", nanoseconds)),
    ]
}

fn spell(width: usize, big_endian: bool, header: &[u8], values: impl IntoIterator<Item = i64>) -> Vec<u8> {
    let places = || (0..width).map(move |k| if big_endian { width - 1 - k } else { k });
    let bytes = values.into_iter().flat_map(|value| places().map(move |k| (value >> (8 * k)) as u8));
    header.iter().copied().chain(bytes).collect()
}

/// Arcs of parabolas, from `-height` to `height` and back in `period` steps.
fn wave(at: usize, period: i64, height: i64) -> i64 {
    let (phase, half) = (at as i64 % period, period / 2);
    let arc =
        i128::from(4 * (phase % half) * (half - phase % half)) * i128::from(height) / i128::from(half * half);
    (if phase < half { arc } else { -arc }) as i64
}

/// Hills with ridges that run down them, and more noise further down.
fn land(row: usize, rows: usize, height: i64) -> Vec<i64> {
    let mut random = Random::new();
    let ridges: Vec<i64> = (0..row).map(|_| random.below(8) as i64).collect();
    let point = |at: usize| {
        let (x, y) = (at % row, at / row);
        let noise = random.below(1 + y * y / 400) as i64;
        wave(x + y, 74, height / 2) + wave(y, 50, height / 4) + (ridges[x] + noise) * height / 100
    };
    (0..row * rows).map(point).collect()
}

/// Layers that share a texture, with bands in each of which another predictor does best.
fn scan() -> Vec<i64> {
    const ROW: usize = 80;
    const LAYER: usize = 12 * ROW;
    let mut random = Random::new();
    let texture: Vec<i64> = (0..LAYER).map(|_| random.below(60) as i64).collect();
    let ridges: Vec<i64> = (0..15 * ROW).map(|_| random.below(600) as i64).collect();
    let point = |at: usize| {
        let (x, y, z) = (at % ROW, at / ROW, at / LAYER);
        let (noise, ridge) = (random.below(8) as i64, ridges[z * ROW + x]);
        let hill = wave(x, 80, 900);
        hill + match z {
            ..=4 => ridge + texture[at % LAYER] + noise / 4,
            5..=8 => ridge + texture[at % LAYER] + 50 * (y * y % 7) as i64,
            9 => ridge + noise,
            10 => 4 * noise,
            11 => noise * 4 + 300 * (y * y % 7) as i64,
            12 => ridge + 90 * (y * y % 7) as i64,
            13 => ridge + (x * (y * y % 7)) as i64 * 9,
            _ => ridge * (y % 12) as i64 / 4,
        }
    };
    (0..15 * LAYER).map(point).collect()
}

/// Silence, hiss, and sums of hiss, each smoother than the last, with a click now and then.
fn sound() -> Vec<i64> {
    let (mut random, mut samples) = (Random::new(), vec![0; 600]);
    for (order, loudness) in [(0, 900), (1, 40), (2, 20), (3, 3), (1, 2)] {
        let mut sums = [0_i64; 4];
        for at in 0..1100 {
            sums[0] = random.below(2 * loudness + 1) as i64 - loudness as i64;
            // Each sum leaks, so that it stays in range.
            (1..=order).for_each(|k| sums[k] += sums[k - 1] - sums[k] / 32);
            samples.push(sums[order] + if at % 400 == 0 { 30_000 } else { 0 });
        }
    }
    // A pure tone, by the recurrence of a sine.
    let (mut level, mut slope) = (0_i64, 400_000);
    for _ in 0..1100 {
        slope -= level / 64;
        level += slope;
        samples.push(level);
    }
    samples
}
