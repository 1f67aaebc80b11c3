//! Both decoders refuse the same files. Checksums are put right first, so the other rules decide.

use crate::plain::{Decoder, Feature, decode_resealed, decode_resealed_with_base};
use crate::samples::Random;
use crate::{assert_restores, decompress, golden, version_2, version_3};

/// The files of all versions that the second decoder can read hundreds of times.
fn small_files() -> impl Iterator<Item = (String, Vec<u8>)> {
    let small = golden::catalogue()
        .into_iter()
        .chain(version_2::catalogue())
        .filter(|(_, original)| original.len() < 32 << 10);
    let newer = version_3::recipes().into_iter().filter(|recipe| recipe.original.len() < 32 << 10);
    let newer = newer.map(|recipe| (recipe.name.into(), recipe.file()));
    small.map(|(name, _)| (name.clone(), golden::read(&name))).chain(newer)
}

#[test]
fn both_decoders_give_one_verdict_on_a_changed_file() {
    let (mut random, mut refused, mut accepted) = (Random::new(), 0, 0);
    let base = version_3::base();
    for (name, whole) in small_files() {
        for trial in 0..150 {
            // Most rules are about headers, which come early.
            let reach = if trial % 2 == 0 { whole.len() } else { whole.len().min(64) };
            let (at, mut file) = (random.below(reach), whole.clone());
            match random.below(8) {
                0 => _ = file.remove(at),
                1 => file.insert(at, random.below(256) as u8),
                2 => file[at] = [0, 0x80, 0xFF][random.below(3)],
                _ => file[at] ^= 1 << random.below(8),
            }
            let second = decode_resealed_with_base(&mut file, &base);
            match (decompress(&file, &base), second) {
                (Ok(restored), Ok(expected)) if restored == expected => accepted += 1,
                (Err(_), Err(_)) => refused += 1,
                (first, second) => {
                    panic!("{name}, trial {trial} at {at}: {:?} against {:?}", first.err(), second.err())
                }
            }
        }
    }
    assert!(refused > 1000 && accepted > 500, "{refused} refused, {accepted} accepted");
}

#[test]
fn both_decoders_refuse_a_wrong_checksum_a_lost_end_and_trailing_bytes() {
    for (name, whole) in small_files().filter(|(name, _)| name != "joined.huf") {
        let (start, last) = (&whole[..whole.len() - 1], whole[whole.len() - 1]);
        let damaged = [
            [start, &[!last]].concat(),
            start.to_vec(),
            [&whole, &[1][..]].concat(),
            [&whole, &[0][..], &whole].concat(),
        ];
        for (case, file) in damaged.iter().enumerate() {
            assert!(decompress(file, &version_3::base()).is_err(), "{name}, case {case}");
            let mut second = Decoder { base: version_3::base(), ..Decoder::default() };
            assert!(second.file(file).is_err(), "{name}, case {case}");
        }
    }
}

#[test]
fn both_decoders_pass_over_an_index_and_an_unfinished_frame() {
    let block = [&[1, 2, 0, 6, 5][..], &[0; 8], b"index"].concat();
    let mut index = [&b"\x89HUF\x03\x02"[..], &block, &[0, 2, 5, 24], &[0; 8]].concat();
    assert_eq!(decode_resealed(&mut index), Ok(Vec::new()));
    let (archive, content) = (golden::read("directory.huf"), golden::read("directory.tar"));
    let mut second = Decoder::default();
    for (case, end) in [&b""[..], b"\xF6", b"\xF6HUF and anything"].into_iter().enumerate() {
        assert_restores(&mut second, &[&archive, end].concat(), &content, &format!("case {case}"));
        assert_restores(&mut second, &[&archive, &index, end].concat(), &content, &format!("case {case}"));
    }
    assert!(["index", "unfinished"].iter().all(|&name| second.met.contains(&Feature::Framing(name))));
    for file in
        [[&archive, &b"\xF6HUG"[..]].concat(), [&golden::read("stored.huf"), &b"\xF6HUF"[..]].concat()]
    {
        assert!(huff::decompress(&file).is_err() && second.file(&file).is_err());
    }
}
