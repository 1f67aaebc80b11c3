//! Both decoders refuse the same files. Checksums are put right first, so the other rules decide.

use crate::plain::{Decoder, decode_resealed};
use crate::samples::Random;
use crate::{golden, version_2, version_3};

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
            let second = decode_resealed(&mut file);
            match (huff::decompress(&file), second) {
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
            assert!(huff::decompress(file).is_err(), "{name}, case {case}");
            assert!(Decoder::default().file(file).is_err(), "{name}, case {case}");
        }
    }
}
