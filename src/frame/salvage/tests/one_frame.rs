//! Damage within one frame.

use super::*;

#[test]
fn any_flipped_bit_loses_its_block_at_most() {
    let original = [log(200), Random::new(1).bytes(100), log(150)].concat();
    for options in versions() {
        let file = flushed(&original, 100, &options);
        let blocks = blocks(&file);
        for bit in 0..8 * file.len() {
            let found = losses(&changed(&file, |file| file[bit / 8] ^= 1 << (bit % 8)), &original);
            let hit = blocks.iter().find(|(_, bytes)| bytes.contains(&(bit / 8)));
            let hit = hit.map(|(block, _)| block.place as usize..block.place as usize + block.len);
            let expected = Losses { lost: hit.into_iter().collect(), gaps: Vec::new() };
            assert!(found == expected || found == lost([]), "bit {bit}, {options:?}: {found:?}");
        }
    }
}

#[test]
fn a_zeroed_stretch_loses_only_the_blocks_that_it_touches() {
    let original = [log(2 * GRID), Random::new(2).bytes(GRID), log(GRID + 30_000)].concat();
    for options in versions() {
        let file = compress_with(&original, &options).unwrap();
        let blocks = blocks(&file);
        let edges = blocks.iter().flat_map(|(_, bytes)| [bytes.start.saturating_sub(2000), bytes.start + 3]);
        for start in edges.chain([100_000, file.len() - 4096, file.len() - 4200]) {
            let found = losses(&changed(&file, |file| file[start..start + 4096].fill(0)), &original);
            let hit: Vec<_> =
                blocks.iter().filter(|(_, at)| at.start < start + 4096 && start < at.end).collect();
            let (first, last) = (&hit[0].0, &hit[hit.len() - 1].0);
            let gaps = if start + 4096 == file.len() { vec![original.len()] } else { Vec::new() };
            let expected = lost([first.place as usize..last.place as usize + last.len]);
            assert_eq!(found, Losses { gaps, ..expected }, "at {start}, {options:?}");
        }
    }
}

#[test]
fn blocks_between_damaged_headers_and_before_a_lost_tail_are_kept() {
    let original = log(5 * GRID);
    for options in versions() {
        let mut file = compress_with(&original, &options).unwrap();
        let blocks = blocks(&file);
        file[..30].fill(0xFF);
        file[blocks[2].1.start..][..30].fill(0xFF);
        file.truncate(blocks[4].1.start + 1000);
        let expected = Losses { gaps: vec![4 * GRID], ..lost([0..GRID, 2 * GRID..3 * GRID]) };
        assert_eq!(losses(&file, &original), expected, "{options:?}");
    }
}

#[test]
fn every_prefix_gives_its_whole_blocks_and_a_gap() {
    let original = log(400);
    for options in versions() {
        let file = flushed(&original, 100, &options);
        for len in 6..file.len() {
            let whole = blocks(&file).iter().filter(|(_, bytes)| bytes.end <= len).count();
            assert_eq!(
                losses(&file[..len], &original),
                Losses { gaps: vec![100 * whole], ..lost([]) },
                "{len}"
            );
        }
    }
}

#[test]
fn offsets_hold_when_bytes_or_whole_blocks_are_missing_or_added() {
    let original = log(6000);
    for options in versions() {
        let file = flushed(&original, 1000, &options);
        let (third, first_end) = (blocks(&file)[2].1.clone(), blocks(&file)[0].1.end);
        let cases = [
            (third.start + 50..third.start + 150, 0, lost([2000..3000])),
            (third.start + 50..third.start + 50, 77, lost([2000..3000])),
            (third.clone(), 0, lost([2000..3000])),
            (third.end..third.end, 77, lost([])),
            (0..first_end + 9, 0, lost([0..2000])),
        ];
        for (cut, added, expected) in cases {
            let file = changed(&file, |file| drop(file.splice(cut.clone(), vec![0xEE; added])));
            assert_eq!(losses(&file, &original), expected, "{cut:?}, {options:?}");
        }
    }
}

#[test]
fn far_copies_lose_only_what_they_take_from_lost_bytes() {
    let noise = Random::new(6).bytes(12_000);
    let (start, new) = noise.split_at(9000);
    let original =
        [start, &start[2000..4000], &new[..1000], &start[6000..], &start[2500..3500], &new[1000..]].concat();
    let file = flushed(&original, 3000, &Options::new().long(16 << 10));
    let second = blocks(&file)[1].1.start;
    for hit in [second, second + 100] {
        let file = changed(&file, |file| file[hit] ^= 0x40);
        assert_eq!(losses(&file, &original), lost([3000..6000, 10_000..11_000, 15_500..16_000]));
    }
    assert_eq!(
        losses(&changed(&file, |file| file[..9].fill(0)), &original).lost[..2],
        [0..3000, 9000..10_000]
    );
}

#[test]
fn a_directory_is_known_for_one_without_its_header_in_version_2() {
    let original = log(3000);
    for (mut options, known) in versions().into_iter().zip([None, Some(true)]) {
        options.directory = true;
        let file = changed(&flushed(&original, 1000, &options), |file| file[..50].fill(0));
        let salvager = Salvager::open(&file[..], &DecodeOptions::new()).unwrap();
        assert_eq!(salvager.directory(), known);
        assert_eq!(salvager.first_sound(), known.is_none().then_some((1000, &original[1000..2000])));
    }
}

#[test]
fn what_is_no_huf_file_at_all_is_refused() {
    // A valid header of version 1 at every fourth byte, each for a block that could be decoded.
    let decoys = [1, 0x80, 0x80, 0x20].repeat(GRID / 2);
    for bytes in [Random::new(7).bytes(1 << 20), vec![0; 1 << 20], vec![1; 20_000], decoys] {
        assert!(matches!(Salvager::open(&bytes[..], &DecodeOptions::new()), Err(Error::NotHuf)));
    }
}
