//! Databases: the default must find their cells wherever they lie, and any bytes must survive.

use huff::{Model, Options};

use crate::assert_restores;
use crate::plain::{Decoder, Feature};
use crate::samples::{self, Random};
use crate::sqlite_pages::{oddities, orders};

/// The size under `model`, which both decoders must restore, and whether it has pages.
#[track_caller]
fn size(model: Model, original: &[u8]) -> (usize, bool) {
    let file = huff::compress_with(original, &Options::new().model(model)).unwrap();
    let mut second = Decoder::default();
    assert_restores(&mut second, &file, original, "pages");
    (file.len(), second.met.contains(&Feature::Model(12)))
}

#[test]
fn the_default_takes_pages_of_any_size_apart() {
    for page_size in [512, 4096, 65_536] {
        let database = orders(4000, page_size);
        let ((by_default, has_pages), (by_matches, _)) =
            (size(Model::Auto, &database), size(Model::Matches, &database));
        assert!(
            has_pages && 10 * by_default < 6 * by_matches,
            "{page_size}: {by_default} against {by_matches}"
        );
    }
}

#[test]
fn pages_are_found_wherever_they_start() {
    let database = orders(4000, 1024);
    let (whole, _) = size(Model::Auto, &database);
    let journal: Vec<u8> = database.chunks(1024).flat_map(|page| [&[7; 24], page].concat()).collect();
    let cases = [
        ("cut at both ends", database[2500..database.len() - 99].to_vec(), whole),
        ("after a header", [&[b' '; 77], &database[..]].concat(), whole),
        ("in a journal", journal, whole),
        ("before another", [&database[..], &[0; 512], &orders(4000, 4096)].concat(), 2 * whole),
    ];
    for (name, bytes, due) in cases {
        let (size, has_pages) = size(Model::Auto, &bytes);
        assert!(has_pages && size < due + due / 8, "{name}: {size} against {due}");
    }
}

#[test]
fn a_page_with_one_tiny_row_survives() {
    for cell in [&b"\x01\x01\x01"[..], b"\x02\x01\x02\x00", b"\x03\x01\x02\x01\x07"] {
        let start = (512 - cell.len() as u16).to_be_bytes();
        let mut page = [&[13, 0, 0, 0, 1][..], &start, &[0], &start].concat();
        page.resize(512 - cell.len(), 0);
        assert!(size(Model::Sqlite, &[&page, cell].concat()).1);
    }
}

#[test]
fn odd_values_and_cells_keep_their_bytes() {
    assert!(size(Model::Sqlite, &oddities()).1);
}

#[test]
fn a_damaged_or_half_written_database_survives() {
    let mut random = Random::new();
    let sound = [orders(300, 512), oddities()].concat();
    for _ in 0..80 {
        let mut damaged = sound.clone();
        for _ in 0..random.below(40) {
            // Most rules are about headers and pointers, which come early in a page.
            let reach = [16, 64, 512][random.below(3)];
            let at = random.below(sound.len() / 512) * 512 + random.below(reach);
            damaged[at] = [0, 0x80, 0xFF, random.below(256) as u8][random.below(4)];
        }
        let torn = random.below(sound.len() - 300);
        damaged[torn..torn + 300].fill(0);
        size(Model::Sqlite, &damaged[..=torn + random.below(sound.len() - torn)]);
    }
    size(Model::Sqlite, &samples::prose(5000, 300));
}
