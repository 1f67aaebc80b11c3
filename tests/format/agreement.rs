//! The second decoder reads what the encoder writes today.

use huff::{Model, Options};

use crate::plain::{Decoder, Feature};
use crate::{assert_restores, samples};

fn check(second: &mut Decoder, original: &[u8], options: Options) {
    let file = huff::compress_with(original, &options).unwrap();
    assert_restores(second, &file, original, &format!("{} bytes, {options:?}", original.len()));
}

#[test]
fn every_model_agrees_on_every_kind_of_input() {
    let mut originals = vec![samples::awkward_text(), samples::noise(2000), samples::skewed(300_000)];
    originals.extend([samples::repeats(200_000), samples::prose(30_000, 5000), samples::ragged_elements()]);
    for width in [2, 4, 8] {
        originals.extend((0..4).map(|transform| samples::elements(width, transform, 17_001)));
    }
    let mut second = Decoder::default();
    for original in &originals {
        for model in [Model::Bytes, Model::Planes, Model::Matches, Model::Words, Model::Records, Model::Grid]
        {
            check(&mut second, original, Options::new().model(model));
        }
    }
    let mut expected = [1, 2, 3, 7, 9].map(Feature::Model).into_iter().chain((0..=3).map(Feature::Section));
    assert_eq!(expected.find(|feature| !second.met.contains(feature)), None);
}

#[test]
fn every_level_agrees() {
    let original = [samples::repeats(40_000), samples::distant_copy(), samples::prose(3000, 500)].concat();
    for level in 1..=9 {
        check(&mut Decoder::default(), &original, Options::new().level(level));
    }
}

#[test]
fn a_vocabulary_that_needs_several_far_classes_agrees() {
    let mut second = Decoder::default();
    check(&mut second, &samples::word_list(120_000), Options::new().model(Model::Words));
    assert!(second.met.contains(&Feature::RankClasses("far")));
}

#[test]
fn a_frame_without_blocks_needs_no_base() {
    let base = huff::Base::new(std::io::Cursor::new(b"earlier".to_vec())).unwrap();
    check(&mut Decoder::default(), b"", Options::new().base(base));
}
