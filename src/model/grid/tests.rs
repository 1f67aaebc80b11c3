//! What is found in arrays of each kind, round trips under any layout, and damage.

use super::layout::{Layout, WIDTHS};
use super::*;
use crate::bits::Cursor;
use crate::buffer::Buffer;
use crate::error::Damage;
use crate::kernel::Kernel;
use crate::model::matches::Matcher;
use crate::model::strings::StringWriter;
use crate::model::{Coded, Coders, Level, Model, ModelId};
use crate::samples::{self, Random};
use crate::section::SectionWriter;

/// Hills from about -1 to 1, with ridges that run down them and slowly change.
fn terrain(row: usize, rows: usize) -> Vec<f64> {
    let (mut random, mut ridges) = (Random::new(row as u64), vec![0.0; row]);
    let height = |at: usize| {
        let (x, y, ridge) = ((at % row) as f64, (at / row) as f64, &mut ridges[at % row]);
        *ridge = 0.97 * *ridge + (random.below(1001) as f64 - 500.0) / 3e4;
        0.8 * (x / 23.0).sin() * (y / 31.0).cos() + *ridge
    };
    (0..row * rows).map(height).collect()
}

fn after_header<const W: usize>(header: usize, elements: impl Iterator<Item = [u8; W]>) -> Vec<u8> {
    std::iter::repeat_n(b'#', header).chain(elements.flatten()).collect()
}

fn found(bytes: &[u8]) -> Layout {
    detect::find(Kernel::current(), bytes).expect("a grid").layout
}

/// The input and the body of each block that is not stored.
fn encode(kernel: Kernel, layout: Layout, bytes: &[u8]) -> Vec<(Vec<u8>, Vec<u8>)> {
    let (level, mut coded) = (Level::DEFAULT, Coded::default());
    let writer = StringWriter { kernel, splitting: level.splitting, sections: &mut SectionWriter::default() };
    let coders =
        &mut Coders { writer, matcher: &mut Matcher::default(), estimator: &mut Default::default(), level };
    let finding = detect::Finding { layout, bits_per_byte: 8.0 };
    Encoder::default().encode(coders, Some(&finding), bytes, &mut coded);
    let grids = coded.blocks(bytes).filter(|block| block.model == ModelId::Grid);
    grids.map(|block| (block.input.to_vec(), block.body.to_vec())).collect()
}

fn restore(kernel: Kernel, body: &[u8], len: usize) -> Result<Vec<u8>, Damage> {
    let mut out = Buffer::default();
    decode(kernel, Cursor::new(body), len, &mut Default::default(), &mut out).map(|()| out.to_vec())
}

/// Checks that all kernels write the same and read it back, and returns the layout of each block.
fn round_trip(layout: Layout, bytes: &[u8]) -> Vec<Layout> {
    let blocks = encode(Kernel::current(), layout, bytes);
    for kernel in Kernel::available() {
        assert!(encode(kernel, layout, bytes) == blocks, "{kernel:?}, {layout}");
        for (input, body) in &blocks {
            assert!(restore(kernel, body, input.len()).as_ref() == Ok(input), "{kernel:?}, {layout}");
            assert!(outline(Cursor::new(body), input.len()).is_ok());
        }
    }
    blocks.iter().map(|(input, body)| Layout::read(&mut Cursor::new(body), input.len()).unwrap()).collect()
}

#[test]
fn a_picture_s_channels_and_rows_are_found() {
    let pixel = |height: f64| [20.0, 0.0, -15.0].map(|tint| (128.0 + tint + 100.0 * height) as u8);
    for header in 15..18 {
        let layout = found(&after_header(header, terrain(333, 150).into_iter().map(pixel)));
        assert_eq!((layout.width, layout.channels, layout.row, layout.head), (1, 3, 333, header % 3));
        assert_eq!(layout.dependents.count_ones(), 2);
    }
}

#[test]
fn width_byte_order_and_head_are_found() {
    let heights = || terrain(500, 100).into_iter();
    let read = |layout: Layout| (layout.width, layout.big_endian, layout.head, layout.row);
    let shorts = after_header(7, heights().map(|height| ((height * 9e3) as i16).to_be_bytes()));
    assert_eq!(read(found(&shorts)), (2, true, 1, 500));
    let doubles = after_header(83, heights().map(|height| (height + 3.0).to_le_bytes()));
    assert_eq!(read(found(&doubles)), (8, false, 3, 500));
}

#[test]
fn measurements_in_steps_become_ranks() {
    let reading = |height: f64| if height > 0.6 { f32::NAN } else { (height * 500.0).round() as f32 / 10.0 };
    let bytes = after_header(0, terrain(360, 180).into_iter().map(|height| reading(height).to_be_bytes()));
    let layout = found(&bytes);
    assert_eq!((layout.width, layout.ranked, layout.row), (4, true, 360), "{layout}");
    assert_eq!(round_trip(layout, &bytes), [layout]);
}

#[test]
fn the_layers_of_a_scan_are_found() {
    let mut random = Random::new(2);
    let texture = random.bytes(90 * 50);
    let voxel =
        |(at, height): (usize, f64)| [(100.0 + 80.0 * height) as u8 + texture[at % texture.len()] / 32];
    let layout = found(&after_header(0, terrain(90, 50 * 40).into_iter().enumerate().map(voxel)));
    assert_eq!((layout.row, layout.layer % 50), (90, 0));
    assert!(layout.layer > 0);
}

#[test]
fn stereo_sound_has_two_channels() {
    let layout = found(&samples::audio(50_000, 2));
    assert_eq!((layout.width, layout.channels), (2, 2));
}

#[test]
fn text_noise_and_weights_are_no_grids() {
    let weights = samples::weights(100_000).into_iter().flat_map(f32::to_le_bytes).collect();
    for bytes in [samples::prose(100_000), samples::log(100_000), Random::new(1).bytes(100_000), weights] {
        assert!(detect::find(Kernel::current(), &bytes).is_none());
    }
}

#[test]
fn a_block_ends_where_its_dictionary_is_full() {
    let bytes = after_header(0, (0..400_000_u32).map(|at| (at / 5 * 1000).to_le_bytes()));
    let layouts = round_trip(Layout { width: 4, ranked: true, ..Layout::ANY }, &bytes);
    assert_eq!(layouts.iter().map(|layout| layout.ranked).collect::<Vec<_>>(), [true, true]);
}

#[test]
fn a_second_picture_gets_its_own_row() {
    let picture =
        |row| terrain(row, (1 << 20) / row).into_iter().map(|height| (128.0 + 100.0 * height) as u8);
    let bytes: Vec<u8> = picture(512).chain(picture(700)).collect();
    let rows: Vec<_> = round_trip(found(&bytes), &bytes).iter().map(|layout| layout.row).collect();
    assert_eq!(rows, [512, 700]);
}

/// A layout, and bytes that are calm in places and anything in others.
fn random_case(random: &mut Random) -> (Layout, Vec<u8>) {
    let (width, channels) = (WIDTHS[random.below(WIDTHS.len())], [1, 1, 2, 3, 4, 7][random.below(6)]);
    let reference = random.below(channels.min(4));
    let layout = Layout {
        width,
        big_endian: random.below(2) == 0,
        ranked: Layout::may_rank(width) && random.below(2) == 0,
        channels,
        head: random.below(width * channels),
        row: [0, 2, 3, 40, 300][random.below(5)],
        layer: [0, 2, 5][random.below(3)],
        reference,
        dependents: random.below(1 << channels.min(4)) as u8 & !(1 << reference),
    };
    let mut bytes = Vec::new();
    for _ in 0..random.below(12) {
        let (len, spread) = (random.below(1500), [1, 1, 2, 20, 256][random.below(5)]);
        let one_in = 1 + random.below(9);
        bytes
            .extend((0..len).map(|_| if random.below(one_in) == 0 { random.below(spread) as u8 } else { 0 }));
    }
    bytes.push(1);
    (layout.within(0..bytes.len()), bytes)
}

#[test]
fn any_bytes_round_trip_under_any_layout() {
    let mut random = Random::new(7);
    let cases = (0..300).map(|_| random_case(&mut random));
    let coded: usize = cases.map(|(layout, bytes)| round_trip(layout, &bytes).len()).sum();
    assert!(coded > 150, "only {coded} were not stored");
}

#[test]
fn a_changed_body_never_panics_and_a_cut_one_is_damage() {
    let (mut random, kernel) = (Random::new(8), Kernel::current());
    for _ in 0..40 {
        let (layout, bytes) = random_case(&mut random);
        for (input, body) in encode(kernel, layout, &bytes) {
            assert!(restore(kernel, &body[..random.below(body.len())], input.len()).is_err());
            assert!(restore(kernel, &[&body[..], &[0]].concat(), input.len()).is_err());
            for at in (0..8).chain((0..40).map(|_| random.below(body.len()))).collect::<Vec<_>>() {
                let mut changed = body.clone();
                changed[at] ^= 1 << random.below(8);
                let is_whole = restore(kernel, &changed, input.len()).is_ok();
                assert!(outline(Cursor::new(&changed), input.len()).is_ok() || !is_whole);
            }
        }
    }
}
