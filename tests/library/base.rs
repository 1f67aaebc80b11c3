//! Compressing the difference from a base.

use std::fs;
use std::io::{Cursor, Read, Seek, SeekFrom};

use huff::{Base, Compressor, DecodeOptions, Error, Options, Reader};

use crate::common::{BLOCK, noise, prose};
use crate::trickle;

fn base(bytes: &[u8]) -> Base {
    Base::new(Cursor::new(bytes.to_vec())).unwrap()
}

/// The frame for `input`, which must come back.
#[track_caller]
fn difference(input: &[u8], base: &Base, options: Options) -> Vec<u8> {
    let packed = huff::compress_with(input, &options.base(base.clone()).verify(true)).unwrap();
    assert!(huff::decompress_with(&packed, &DecodeOptions::new().base(base.clone())).unwrap() == input);
    packed
}

/// `bytes` with a change, an insertion or a deletion after every `step` of them.
fn edited(bytes: &[u8], step: usize) -> Vec<u8> {
    let edit =
        |(piece, kind): (&[u8], usize)| [&piece[[1, 0, 70][kind % 3].min(piece.len())..], b"!"].concat();
    bytes.chunks(step).zip(0..).flat_map(edit).collect()
}

#[test]
fn an_edit_costs_a_few_bytes_on_any_number_of_threads() {
    let old = noise(5 * BLOCK);
    let (new, base) = (edited(&old, old.len() / 1000), base(&old));
    for options in [Options::new().level(1), Options::new(), Options::new().level(2).long(1 << 20)] {
        let expected = difference(&new, &base, options.clone());
        assert!(expected.len() < 4000, "{} bytes", expected.len());
        let (mut packed, mut restored) = (Vec::new(), Vec::new());
        huff::compress_stream(trickle(&new, 70_001), &mut packed, &options.base(base.clone()), 3).unwrap();
        let options = DecodeOptions::new().base(base.clone());
        huff::decompress_stream_with(&packed[..], &mut restored, &options, 3).unwrap();
        assert!(packed == expected && restored == new);
    }
}

#[test]
fn parts_are_found_wherever_they_lie() {
    let all = noise(3 * BLOCK);
    let (old, fresh) = all.split_at(2 * BLOCK);
    let moved = old.chunks(4096).rev().collect::<Vec<_>>().concat();
    let new = [fresh, &moved, fresh].concat();
    let packed = difference(&new, &base(old), Options::new().level(1).long(4 << 20));
    assert!(packed.len() < fresh.len() + 3000, "{} bytes", packed.len());
}

#[test]
fn bases_and_inputs_of_any_small_size_round_trip() {
    let bytes = prose(40_000);
    let sizes = [0, 1, 7, 8, 9, 33, 300, 16_384, 16_385, 40_000];
    for (old, new) in sizes.into_iter().flat_map(|old| sizes.map(|new| (old, new))) {
        difference(&bytes[..new], &base(&bytes[..old]), Options::new());
        difference(&bytes[40_000 - new..], &base(&bytes[..old]), Options::new());
        difference(&vec![0; new], &base(&vec![0; old]), Options::new());
    }
}

#[test]
fn a_base_with_only_scraps_in_common_does_no_harm() {
    let numbers = noise(40_000);
    let row =
        |pair: &[u8]| format!("{:03} GET /static/application/main.js HTTP/1.1 200 {:03}\n", pair[0], pair[1]);
    let rows: String = numbers.chunks(2).map(row).collect();
    let (old, new) = rows.as_bytes().split_at(rows.len() / 2);
    assert!(difference(new, &base(old), Options::new()).len() < huff::compress(new).unwrap().len() + 100);
}

#[test]
fn a_missing_or_wrong_base_is_named_and_nothing_is_written() {
    let old = noise(5000);
    let right = base(&old);
    let packed = difference(&old, &right, Options::new());
    let mut written = Vec::new();
    let error = huff::decompress_stream(&packed[..], &mut written, 1).unwrap_err();
    assert!(matches!(error, Error::BaseNeeded { needed, .. } if needed == right.fingerprint()));
    let digest = blake3::hash(&old);
    assert_eq!(
        error.to_string(),
        format!("needs the base that it was made with: 5000 bytes, BLAKE3 {digest}")
    );

    let wrong = DecodeOptions::new().base(base(&[&old[..4999], b"!"].concat()));
    let error = huff::decompress_stream_with(&packed[..], &mut written, &wrong, 1).unwrap_err();
    assert!(matches!(error, Error::WrongBase { needed, .. } if *needed == right.fingerprint()));
    assert!(written.is_empty());
}

#[test]
fn no_prefix_and_no_flipped_bit_passes() {
    let old = noise(3000);
    let base = base(&old);
    let mut packed = difference(&edited(&old, 400), &base, Options::new());
    let options = DecodeOptions::new().base(base);
    for bit in 0..packed.len() * 8 {
        assert!(matches!(huff::decompress_with(&packed[..bit / 8], &options), Err(Error::Truncated { .. })));
        packed[bit / 8] ^= 1 << (bit % 8);
        let error = huff::decompress_with(&packed, &options).unwrap_err();
        assert!(!matches!(error, Error::WrongBase { .. }), "bit {bit}");
        packed[bit / 8] ^= 1 << (bit % 8);
    }
}

#[test]
fn a_chain_of_compressed_bases_opens_in_any_order() {
    let folder = tempfile::tempdir().unwrap();
    let paths = ["1.huf", "2.huf", "3.huf", "plain"].map(|name| folder.path().join(name));
    let mut nights = vec![prose(100_000)];
    fs::write(&paths[0], huff::compress(&nights[0]).unwrap()).unwrap();
    for night in 1..3 {
        nights.push(edited(&nights[night - 1], 9000));
        let base = Base::open(&paths[..night]).unwrap();
        fs::write(&paths[night], difference(&nights[night], &base, Options::new())).unwrap();
    }
    fs::write(&paths[3], &nights[2]).unwrap();
    let plain = Base::open(&paths[3..]).unwrap();
    for order in [[0, 1, 2], [2, 1, 0], [1, 2, 0]] {
        let chain = Base::open(&order.map(|night| &paths[night])).unwrap();
        assert_eq!(chain.fingerprint(), plain.fingerprint());
        assert!(
            difference(&nights[0], &chain, Options::new()) == difference(&nights[0], &plain, Options::new())
        );
        let restored =
            huff::decompress_with(&fs::read(&paths[1]).unwrap(), &DecodeOptions::new().base(chain));
        assert!(restored.unwrap() == nights[1]);
    }
    for order in [[1, 2], [2, 1]] {
        let message = Base::open(&order.map(|night| &paths[night])).unwrap_err().to_string();
        let first = base(&nights[0]).fingerprint();
        assert!(
            message.ends_with(&format!("2.huf: needs the base that it was made with: {first}")),
            "{message}"
        );
    }
    for path in [folder.path(), &folder.path().join("absent")] {
        assert!(matches!(Base::open(&[path]), Err(Error::BaseUnreadable { .. })));
    }
}

#[test]
fn a_reader_and_a_compressor_take_a_base_too() {
    let old = noise(3 * BLOCK);
    let (new, base) = (edited(&old, 50_000), base(&old));
    let mut compressor = Compressor::new(&Options::new().level(1).base(base.clone())).unwrap();
    let packed = compressor.compress(&new).unwrap();
    assert!(compressor.compress(&new).unwrap() == packed);
    let mut reader = Reader::with_options(Cursor::new(packed), &DecodeOptions::new().base(base)).unwrap();
    let mut end = Vec::new();
    reader.seek(SeekFrom::End(-1000)).and_then(|_| reader.read_to_end(&mut end)).unwrap();
    assert!(new.ends_with(&end) && (end.len(), reader.blocks_decoded()) == (1000, 1));
}
