//! Files that between them use all of version 3, and their golden copies in `tests/golden/version-3/`.
//!
//! To add one, give it a recipe here. Then this writes the golden files that are missing, and no other:
//!
//!     cargo test --test format write_missing_golden_files -- --ignored

use std::collections::BTreeSet;
use std::fs;
use std::io::{Cursor, Write};

use huff::{Base, Encoder, Model, Options};

use crate::plain::{Decoder, Feature};
use crate::sqlite_pages::{oddities, orders};
use crate::utf16::wide;
use crate::{assert_restores, golden, grid, rows, samples, version_2};

const FOLDER: &str = "version-3";

/// A file's name, what it stands for, and how today's encoder writes it.
pub struct Recipe {
    pub name: &'static str,
    pub original: Vec<u8>,
    options: Options,
    /// How much input goes between flushes, if there are any.
    piece: Option<usize>,
}

impl Recipe {
    fn new(name: &'static str, original: Vec<u8>, options: Options) -> Self {
        Self { name, original, options, piece: None }
    }

    fn flushed_every(self, piece: usize) -> Self {
        Self { piece: Some(piece), ..self }
    }

    pub fn file(&self) -> Vec<u8> {
        let Some(piece) = self.piece else {
            return huff::compress_with(&self.original, &self.options).unwrap();
        };
        let mut encoder = Encoder::with_options(Vec::new(), &self.options).unwrap();
        for piece in self.original.chunks(piece) {
            encoder.write_all(piece).and_then(|()| encoder.flush()).unwrap();
        }
        encoder.finish().unwrap()
    }

    fn golden_name(&self) -> String {
        format!("{FOLDER}/{}.huf", self.name)
    }
}

/// The base of the files that have one.
pub fn base() -> Vec<u8> {
    samples::noise(6000)
}

/// The base with a change, an insertion, a deletion, and a part from elsewhere.
fn edited_base() -> Vec<u8> {
    let old = base();
    let parts = [&old[..900], b"!", &old[901..1800], b"new", &old[1800..2700], &old[2750..3600]];
    [&parts.concat(), &old[100..800], &old[4300..]].concat()
}

pub fn recipes() -> Vec<Recipe> {
    let (default, model) = (Options::new, |model| Options::new().model(model));
    let abroad = format!("\u{feff}{}\u{e9}\u{65e5}\u{1f333}", rows::csv(200));
    let mut recipes = vec![
        Recipe::new("short-empty", Vec::new(), default()),
        Recipe::new("short-stored", samples::noise(200), default()),
        Recipe::new("short-coded", samples::skewed(3000), default()),
        Recipe::new("blocks", [samples::skewed(1000), samples::noise(200)].concat(), default())
            .flushed_every(500),
        Recipe::new("far-copies", samples::revisions(), default().long(16 << 10)).flushed_every(5000),
        Recipe::new("base", edited_base(), default().base(Base::new(Cursor::new(base())).unwrap())),
        Recipe::new("matches", samples::repeats(30_000), model(Model::Matches)),
        Recipe::new(
            "matches-far",
            [samples::repeats(20_000), samples::distant_copy()].concat(),
            model(Model::Matches),
        ),
        Recipe::new("matches-brief", samples::awkward_text().repeat(3), model(Model::Matches)),
        Recipe::new("matches-contexts", samples::habits(6000), model(Model::Matches).level(7)),
        Recipe::new("matches-differences", samples::gauges(1000), model(Model::Matches)),
        Recipe::new("matches-x86", samples::x86_calls(1500), model(Model::Matches)),
        Recipe::new("matches-arm64", samples::arm64_calls(1500), model(Model::Matches)),
        Recipe::new("words-contexts", samples::phrases(10_000), model(Model::Words)),
        Recipe::new("words", samples::prose(1500, 800), model(Model::Words)),
        Recipe::new("records-table", rows::csv(500).into_bytes(), model(Model::Records)),
        Recipe::new("records-json", rows::json_with_gaps(1500).into_bytes(), model(Model::Records)),
        Recipe::new("records-log", rows::log(3000).into_bytes(), model(Model::Records).level(6)),
        Recipe::new("records-scores", rows::scores(6000).into_bytes(), model(Model::Records)),
        Recipe::new("records-reads", rows::fastq(200).into_bytes(), model(Model::Records)),
        Recipe::new("records-numbers", rows::odd_numbers(500).into_bytes(), model(Model::Records)),
        Recipe::new("records-sensor", rows::flawed_sensor().into_bytes(), model(Model::Records)),
        Recipe::new("sqlite", [orders(300, 512), oddities()].concat(), model(Model::Sqlite)),
        Recipe::new("utf16-little", wide(&abroad, u16::to_le_bytes), model(Model::Utf16)),
        Recipe::new(
            "utf16-big",
            [wide(&abroad, u16::to_be_bytes), vec![0xD8, 0, 7]].concat(),
            model(Model::Utf16),
        ),
    ];
    recipes
        .extend(grid::arrays().into_iter().map(|(name, array)| Recipe::new(name, array, model(Model::Grid))));
    recipes
}

/// What the recipes must use: all of version 2, and what version 3 adds.
fn features() -> Vec<Feature> {
    let framing = ["copy from the base", "second distance", "longer distance", "shorter distance"];
    let mut features = version_2::features();
    features.extend(framing.map(Feature::Framing));
    features.extend([10, 11, 12, 13].map(Feature::Model));
    features
        .extend([("coding", 4), ("coding", 5), ("directory", 0)].map(|(part, n)| Feature::Records(part, n)));
    features.extend(grid::features());
    features
}

/// Both decoders must restore what `file` gives for each recipe, and between them use every feature.
fn check(file: impl Fn(&Recipe) -> Vec<u8>) {
    let mut second = Decoder { base: base(), ..Decoder::default() };
    for recipe in recipes() {
        let file = file(&recipe);
        assert_eq!(file[4], 3, "{}", recipe.name);
        assert_restores(&mut second, &file, &recipe.original, recipe.name);
    }
    assert_eq!(Vec::from_iter(features().into_iter().filter(|feature| !second.met.contains(feature))), []);
}

#[test]
fn the_recipes_restore_and_use_every_feature() {
    check(Recipe::file);
}

#[test]
fn golden_files_restore_and_use_every_feature() {
    check(|recipe| golden::read(&recipe.golden_name()));
    let present = fs::read_dir(golden::path(FOLDER)).unwrap().map(|entry| entry.unwrap().path());
    let expected = recipes().into_iter().map(|recipe| golden::path(&recipe.golden_name()));
    assert_eq!(BTreeSet::from_iter(present), expected.collect());
}

#[test]
#[ignore = "it writes into the source tree"]
fn write_missing_golden_files() {
    check(Recipe::file);
    fs::create_dir_all(golden::path(FOLDER)).unwrap();
    for recipe in recipes() {
        let path = golden::path(&recipe.golden_name());
        if !path.exists() {
            fs::write(path, recipe.file()).unwrap();
        }
    }
}
