//! Frames that follow one another, and frames that hold others.

use super::*;

#[test]
fn a_sound_file_is_not_called_damaged() {
    let original = log(3000);
    let frames = versions().map(|options| flushed(&original, 1000, &options));
    let file =
        [frames.concat(), compress(b"").unwrap(), compress(&original).unwrap(), vec![0; 70_000]].concat();
    assert_eq!(losses(&file, &original.repeat(3)), lost([]));
}

#[test]
fn a_flipped_bit_among_short_frames_loses_one_at_most() {
    let parts = [log(300), b"stored".to_vec(), Vec::new(), log(200)];
    let file = parts.each_ref().map(|part| compress(part).unwrap()).concat();
    for bit in 0..8 * file.len() {
        let damaged = changed(&file, |file| file[bit / 8] ^= 1 << (bit % 8));
        let (mut output, found) = salvage(&damaged);
        if found.gaps.is_empty() {
            losses(&damaged, &parts.concat());
        }
        found.lost.iter().rev().for_each(|range| drop(output.drain(range.clone())));
        let without =
            |hit| changed(&[], |rest| (0..4).filter(|&k| k != hit).for_each(|k| rest.extend(&parts[k])));
        assert!((0..4).any(|hit| output == without(hit)), "bit {bit}: {found:?}");
        assert!(bit >= 48 || found == lost([]), "bit {bit}: {found:?}");
    }
}

#[test]
fn a_frame_that_follows_an_unfinished_one_comes_after_a_gap() {
    let (first, second) = (log(3000), Random::new(3).bytes(2000));
    for options in versions() {
        let (a, b) = (flushed(&first, 1000, &options), flushed(&second, 1000, &options));
        for cut in [0, 40] {
            let (output, found) = salvage(&[&a[..blocks(&a)[2].1.start + cut], &b].concat());
            assert_eq!(found.gaps, [2000 + found.lost.iter().map(Range::len).sum::<usize>()]);
            assert!(output.starts_with(&first[..2000]) && output[found.gaps[0]..] == second, "{options:?}");
        }
    }
}

#[test]
fn a_stretch_across_two_frames_does_not_join_them() {
    let (first, second) = (log(100_000), Random::new(4).bytes(2 * GRID + 5));
    for options in versions() {
        let a = compress_with(&first, &options).unwrap();
        let mut file = [a.clone(), compress_with(&second, &options).unwrap()].concat();
        file[a.len() - 2000..][..4096].fill(0);
        let expected = Losses { gaps: vec![100_000], ..lost([0..100_000, 100_000..100_000 + GRID]) };
        assert_eq!(losses(&file, &[&first[..], &second].concat()), expected, "{options:?}");
    }
}

#[test]
fn a_huf_file_inside_a_stored_block_is_not_taken_for_the_file() {
    let noise = Random::new(5).bytes(3000);
    let mut inner: Vec<_> = versions().iter().map(|options| flushed(&noise, 500, options)).collect();
    inner.push(compress(&noise).unwrap());
    for (inner, options) in inner.iter().flat_map(|inner| versions().map(|options| (inner, options))) {
        for original in [
            inner.clone(),
            [&noise, &inner[..], &noise].concat(),
            inner.repeat(5),
            [&inner[900..], &noise].concat(),
        ] {
            let file = flushed(&original, 4000, &options);
            for (block, bytes) in blocks(&file) {
                let expected = lost([block.place as usize..block.place as usize + block.len]);
                for hit in
                    [bytes.start..bytes.start + 5, bytes.start..bytes.start + 90, bytes.end - 1..bytes.end]
                {
                    let file =
                        changed(&file, |file| file[hit.clone()].iter_mut().for_each(|byte| *byte ^= 0x55));
                    assert_eq!(losses(&file, &original), expected, "{hit:?}, {options:?}");
                }
                let expected = Losses { gaps: vec![block.place as usize], ..lost([]) };
                assert_eq!(losses(&file[..bytes.end - 100], &original), expected, "{options:?}");
            }
        }
    }
}

#[test]
fn random_damage_in_several_places_lets_no_wrong_byte_through() {
    let mut random = Random::new(8);
    let noise = random.bytes(900);
    let inner = versions().map(|options| flushed(&noise, 200, &options)).concat();
    for trial in 0..300 {
        let options = &versions()[trial % 2];
        // Version 1 cannot tell a file within it from itself once too little of it is left.
        let original = [&log(2000)[..], if trial % 2 == 0 { &noise } else { &inner }, &log(900)].concat();
        let mut file = flushed(&original, 300 + random.below(900), options);
        for _ in 0..1 + random.below(3) {
            let (at, len) = (random.below(file.len() - 130), 1 + random.below(100));
            let bytes = if random.below(2) == 0 { vec![0; len] } else { random.bytes(len) };
            file[at..at + len].copy_from_slice(&bytes);
        }
        if Salvager::open(&file[..], &DecodeOptions::new()).is_ok() {
            losses(&file, &original);
        }
    }
}
