//! Many slices through one `Compressor` and one `Decompressor`.

use huff::{Compressor, DecodeOptions, Decompressor, Error, Options};

use crate::MODELS;
use crate::common::{self, BLOCK, noise, prose};

#[test]
fn a_frame_does_not_depend_on_those_before_it() {
    let inputs = [prose(200_000), Vec::new(), noise(3000).repeat(3), prose(900), noise(3000).repeat(3)];
    let choices = MODELS.map(|model| Options::new().model(model));
    let mut decompressor = Decompressor::new(&DecodeOptions::new()).unwrap();
    for options in choices.into_iter().chain([Options::new().long(4096), Options::new().level(7)]) {
        let mut compressor = Compressor::new(&options).unwrap();
        for input in &inputs {
            let packed = compressor.compress(input).unwrap();
            assert!(packed == Compressor::new(&options).unwrap().compress(input).unwrap(), "{options:?}");
            assert!(decompressor.decompress(&packed).unwrap() == *input);
        }
    }
}

#[test]
fn the_bound_is_enough_and_an_exact_buffer_too() {
    let inputs = common::awkward_inputs().into_iter().map(|(_, input)| input).chain([noise(5 * BLOCK)]);
    let mut decompressor = Decompressor::new(&DecodeOptions::new()).unwrap();
    for (input, level) in inputs.zip([1, 3].into_iter().cycle()) {
        let mut compressor = Compressor::new(&Options::new().level(level)).unwrap();
        let mut packed = vec![0; compressor.bound(input.len()).unwrap()];
        let len = compressor.compress_into(&input, &mut packed).unwrap();
        let too_small = compressor.compress_into(&input, &mut packed[..len - 1]);
        assert!(matches!(too_small, Err(Error::BufferTooSmall { len: given, .. }) if given == len - 1));
        assert_eq!(compressor.compress_into(&input, &mut packed[..len]).unwrap(), len);

        let mut restored = vec![0; input.len()];
        if let Some((_, shorter)) = restored.split_last_mut() {
            let too_small = decompressor.decompress_into(&packed[..len], shorter);
            assert!(matches!(too_small, Err(Error::BufferTooSmall { .. })));
        }
        assert_eq!(decompressor.decompress_into(&packed[..len], &mut restored).unwrap(), input.len());
        assert!(restored == input);
    }
    assert_eq!(Compressor::new(&Options::new()).unwrap().bound(usize::MAX), None);
}

#[test]
fn appending_keeps_what_a_vector_had_even_after_an_error() {
    let (mut compressor, mut packed) = (Compressor::new(&Options::new()).unwrap(), Vec::new());
    let sizes =
        ["go ", "gophers"].map(|text| compressor.compress_append(text.as_bytes(), &mut packed).unwrap());
    assert_eq!(sizes[0] + sizes[1], packed.len());
    let (mut decompressor, mut restored) =
        (Decompressor::new(&DecodeOptions::new()).unwrap(), b"go ".to_vec());
    assert!(matches!(decompressor.decompress_append(&packed, &mut restored, 9), Err(Error::TooLarge { .. })));
    assert_eq!(decompressor.decompress_append(&packed, &mut restored, 10).unwrap(), 10);
    assert_eq!(restored, b"go go gophers");
}
