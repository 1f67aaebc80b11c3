//! The files in `tests/golden/version-2/` keep their meaning, and between them use all of version 2.

use std::collections::BTreeSet;
use std::fs;

use crate::plain::{Decoder, Feature};
use crate::{assert_restores, golden, rows, samples};

/// The name of each file, and what it stands for.
pub fn catalogue() -> Vec<(String, Vec<u8>)> {
    let named = [
        ("short-empty", Vec::new()),
        ("short-stored", samples::noise(200)),
        ("short-coded", samples::skewed(3000)),
        ("blocks", [samples::skewed(1000), samples::noise(200)].concat()),
        ("far-copies", samples::revisions()),
        ("matches", samples::repeats(30_000)),
        ("matches-far", [samples::repeats(20_000), samples::distant_copy()].concat()),
        ("matches-brief", samples::awkward_text().repeat(3)),
        ("matches-contexts", samples::habits(6000)),
        ("matches-differences", samples::gauges(1000)),
        ("matches-x86", samples::x86_calls(1500)),
        ("matches-arm64", samples::arm64_calls(1500)),
        ("words-contexts", samples::phrases(10_000)),
        ("words", samples::prose(1500, 800)),
        ("records-table", rows::csv(500).into_bytes()),
        ("records-json", rows::json_with_gaps(1500).into_bytes()),
        ("records-log", rows::log(3000).into_bytes()),
        ("records-scores", rows::scores(6000).into_bytes()),
        ("records-reads", rows::fastq(200).into_bytes()),
        ("records-numbers", rows::odd_numbers(500).into_bytes()),
    ];
    named.map(|(name, original)| (format!("version-2/{name}.huf"), original)).into()
}

/// What version 2 adds.
pub fn features() -> Vec<Feature> {
    let framing =
        ["empty short frame", "short frame", "checked block", "only copies", "far copy", "same distance"];
    let matches = [
        "brief",
        "no filter",
        "x86",
        "arm64",
        "recent",
        "no lows",
        "lows",
        "differences",
        "small extra",
        "large extra",
        "huge extra",
        "split tokens",
        "split classes",
        "split lows",
        "split literals",
        "split word classes",
    ];
    let records = [("storage", 4), ("coding", 4), ("mode", 5), ("context", 3), ("context out of step", 1)];
    let records =
        records.into_iter().flat_map(|(part, count)| (0..count).map(move |k| Feature::Records(part, k)));
    framing.map(Feature::Framing).into_iter().chain(matches.map(Feature::Matches)).chain(records).collect()
}

#[test]
fn golden_files_restore_and_use_every_feature() {
    let mut second = Decoder::default();
    for (name, original) in catalogue() {
        assert_restores(&mut second, &golden::read(&name), &original, &name);
    }
    assert_eq!(Vec::from_iter(features().into_iter().filter(|feature| !second.met.contains(feature))), []);
    let present = fs::read_dir(golden::path("version-2")).unwrap().map(|entry| entry.unwrap().path());
    let expected = catalogue().into_iter().map(|(name, _)| golden::path(&name));
    assert_eq!(BTreeSet::from_iter(present), expected.collect());
}
