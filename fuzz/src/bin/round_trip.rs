//! Any bytes under every model and level: all kernels write the same blocks, and they read back.

#![no_main]

use huff::internals::{Alphabet, Choice, Choices, Coded, End, Header, Plan, Workspace};
use huff_fuzz::{agreed, decode_body, stretch};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&[model, setting, alphabet, copies], pattern)) = input.split_first_chunk() else { return };
    if pattern.is_empty() {
        return;
    }
    let original = stretch(pattern, copies);

    let alphabet = match alphabet % 35 {
        0 => Alphabet::Bytes,
        33 => Alphabet::Utf8,
        34 => Alphabet::Words,
        width => Alphabet::Bits(width),
    };
    let setting = usize::from(setting);
    let classic = Choices { alphabet, header: Header::ALL[setting % 6], end: End::ALL[setting / 6 % 2] };
    let choices = [vec![Choice::Auto, Choice::Classic(classic)], Choice::forced()].concat();
    let (choice, level) = (choices[usize::from(model) % choices.len()], setting as u32 % 9 + 1);

    // The workspace is used again, so what a run leaves in it must not change the next.
    let (mut workspace, mut coded) = (Workspace::default(), Coded::default());
    agreed(|kernel, fill| {
        workspace.encode(&Plan { level, choice, kernel }, &original, &mut coded);
        let (mut blocks, mut restored) = (Vec::new(), Vec::new());
        for block in coded.blocks(&original) {
            let size = block.input.len();
            assert!(block.body.len() <= block.model.max_body(size));
            restored.extend(decode_body(kernel, fill, block.model, block.body, size).unwrap());
            blocks.push((block.model, block.body.to_vec()));
        }
        assert!(restored == original);
        blocks
    });
});
