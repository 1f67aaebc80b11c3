//! The files in `tests/golden/` keep their meaning, and between them use all of the format.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use crate::plain::{Decoder, Feature};
use crate::{assert_restores, samples};

pub fn path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/golden").join(name)
}

pub fn read(name: &str) -> Vec<u8> {
    fs::read(path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
}

/// The name of each `.huf` file, and what it stands for.
pub fn catalogue() -> Vec<(String, Vec<u8>)> {
    let text = samples::awkward_text();
    let named = [
        ("empty", Vec::new()),
        ("stored", samples::noise(200)),
        ("blocks", [vec![7; 1 << 20], samples::noise(200)].concat()),
        ("joined", [samples::noise(200), text.clone()].concat()),
        ("directory", read("directory.tar")),
        ("bytes-runs", vec![7; 300_000]),
        ("bytes-one-lane", samples::skewed(3000)),
        ("bytes-64-lanes", samples::skewed(17_000)),
        ("planes-ragged", samples::ragged_elements()),
        ("matches", samples::repeats(30_000)),
        ("matches-far", samples::distant_copy()),
        ("words", samples::prose(1500, 800)),
        ("words-far", vec![samples::word_list(300); 2].join(&b' ')),
        ("classic-bytes", text.repeat(12)),
        ("classic-bits", text.repeat(12)),
        ("classic-utf8", text.repeat(12)),
        ("classic-words", text.repeat(12)),
        ("classic-widths", text.repeat(32)),
        ("classic-full", text.repeat(2)),
        ("classic-lone", b"aaa".repeat(6)),
        ("classic-no-symbols", b"aaa".repeat(12)),
    ];
    let mut files = Vec::from(named.map(|(name, original)| (format!("{name}.huf"), original)));
    for width in [2, 4, 8] {
        for (transform, name) in (0..).zip(["plain", "rotated", "delta", "pairs"]) {
            let count = if (width, name) == (2, "rotated") { 4096 } else { 1024 };
            files.push((format!("planes-{width}-{name}.huf"), samples::elements(width, transform, count)));
        }
    }
    files
}

fn all_features() -> BTreeSet<Feature> {
    use Feature::*;
    let mut all = BTreeSet::from([EmptyFrame, SecondFrame, TrailingZeros, Directory, SecondBlock]);
    all.extend((1..=6).map(Model));
    all.extend((0..=3).map(Section).chain([SecondSection, DeepestLeaf]));
    for width in [2, 4, 8] {
        all.extend((0..=3).map(|transform| Planes { width, transform }).chain([HeadAndTail]));
    }
    all.extend([0, 1, 2, 3, 35, 128].map(DistanceClassesFrom));
    for name in ["runs", "lengths"] {
        all.extend([false, true].map(|long| Extra { name, long }));
    }
    all.extend(["direct", "near", "far"].map(RankClasses));
    all.extend((0..=34).map(Alphabet).chain([NoHeader, LoneLeaf, StrayByte, FullCodewords]));
    for alphabet in ["bytes", "bits", "utf8", "words"] {
        all.extend((0..=5).flat_map(|header| [0, 1].map(|ending| Classic { alphabet, header, ending })));
    }
    all
}

#[test]
fn golden_files_restore_and_use_every_feature() {
    let mut second = Decoder::default();
    for (name, original) in catalogue() {
        assert_restores(&mut second, &read(&name), &original, &name);
    }
    let differences: Vec<_> = all_features().symmetric_difference(&second.met).copied().collect();
    assert_eq!(differences, []);
}

#[test]
fn golden_files_are_all_in_the_catalogue() {
    let names =
        fs::read_dir(path("")).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let present: BTreeSet<_> = names.filter(|name| name.ends_with(".huf")).collect();
    assert_eq!(present, catalogue().into_iter().map(|(name, _)| name).collect());
}
