//! The worked figures of the classic model, and every combination of its choices.

use super::*;
use crate::bits::spell;
use crate::code::{Codebook, Leaf};
use crate::samples::Random;

fn choices(alphabet: &str, header: &str, end: &str) -> Choices {
    Choices {
        alphabet: alphabet.parse().unwrap(),
        header: header.parse().unwrap(),
        end: end.parse().unwrap(),
    }
}

fn combinations() -> impl Iterator<Item = Choices> {
    (0..35).flat_map(|alphabet| (0..12).map(move |k| Choices::from_bytes([alphabet, k / 2, k % 2]).unwrap()))
}

fn encoded(choices: Choices, block: &[u8]) -> Vec<u8> {
    let mut body = Buffer::default();
    encode(choices, block, &mut body);
    body.to_vec()
}

fn decoded(body: &[u8], len: usize) -> Result<Vec<u8>, Damage> {
    let mut block = vec![0; len];
    decode(body, &mut block).map(|()| block)
}

/// A code with these leaves from left to right, whose symbols must ascend for `codewords` and `table`.
fn code_of(leaves: impl IntoIterator<Item = Leaf<Symbol<'static>>>) -> Code<'static> {
    let tree = Tree::from_leaves(leaves);
    Code { book: Codebook::new(&tree), tree, weights: Vec::new(), by_appearance: Vec::new() }
}

#[test]
fn every_combination_round_trips() {
    let mut random = Random::new(4);
    let awkward = "naïve \"語\" \\$ = 01\n\n7 a1 🦫".bytes().chain([0xFF, 0xE8, 0xAA, 0]).collect();
    let fixed = [vec![0], b"aaa".to_vec(), vec![b'7'; 40], (0..=255).collect(), awkward];
    for choices in combinations() {
        let (len, spread) = (1 + random.below(600), 1 + random.below(256));
        let skewed = (0..len).map(|_| random.below(spread).min(random.below(spread)) as u8).collect();
        for block in fixed.iter().chain([&skewed, &random.bytes(len)]) {
            let body = encoded(choices, block);
            assert!(body.len() <= max_body(block.len()), "{choices}");
            assert_eq!(decoded(&body, block.len()).as_ref(), Ok(block), "{choices}");
        }
    }
}

#[test]
fn the_largest_header_stays_within_the_bound() {
    let block = Random::new(1).bytes(1 << 16);
    for alphabet in ["bits:7", "bits:13", "bits:16", "bits:32", "utf8", "words"] {
        assert!(encoded(choices(alphabet, "table", "eof"), &block).len() <= max_body(block.len()));
    }
}

#[test]
fn damage_is_an_error_or_other_bytes_but_never_a_panic() {
    let (block, mut random) = ("go go gophers, né".as_bytes(), Random::new(2));
    for choices in combinations() {
        let body = encoded(choices, block);
        assert!(decoded(&body[..random.below(body.len())], block.len()).is_err(), "{choices}");
        assert!(decoded(&[&body[..], &[0]].concat(), block.len()).is_err(), "{choices}");
        for _ in 0..100 {
            let mut damaged = body.clone();
            damaged[random.below(body.len())] ^= 1 << random.below(8);
            _ = decoded(&damaged, block.len());
        }
    }
}

#[test]
fn a_header_that_lies_is_refused_with_the_reason() {
    let cases: [(&[u8], &str); 10] = [
        (b"\x23\0\0", "classic alphabet 35 is unknown"),
        (b"\0\0\0\x05", "the number of symbols is 5, over the limit of 4"),
        (b"\0\0\0\x04\0\0\x01", "a leaf is 23 deep, over the limit of 3"),
        (b"\0\x05\x01a = \n\n", "the tree has no end symbol"),
        (b"\0\x05\x01\\$ = \n\n", "the symbols make 0 bits, not 32"),
        (b"\0\x05\0\x04a = 0\nb = 01\n\n", "one codeword starts with another"),
        (b"\0\x05\0\x04a = 0\nb = 10\n\n", "the codewords leave part of the tree unused"),
        (b"\0\x04\0\x042 a1 a1\n", "the header lists a symbol twice"),
        (b"\x22\x04\0\x041 \"abc\"4\n", "the symbols make more than the block's 32 bits"),
        (b"\x22\x04\0\x011 \"abcde\"1\n", "the header's words are longer than the block"),
    ];
    for (body, reason) in cases {
        assert_eq!(decoded(body, 4), Err(Damage(reason.into())));
    }
}

#[test]
fn a_number_in_a_header_reserves_no_memory() {
    // In a named `codewords` header: the number of leaves, a word's length, a codeword's length.
    let huge = u64::MAX >> 4;
    for numbers in [[huge, 1, 1], [2, huge, 1], [2, 1, huge]] {
        let [leaves, word_len, codeword_len] = numbers;
        let mut header = BitWriter::new();
        header.write(0b1010, 4);
        header.write_gamma(leaves);
        header.write_gamma(word_len);
        header.write_bytes(b"a");
        header.write_gamma(codeword_len);
        assert!(decoded(&[b"\x22\x03\0\x04", &header.finish()[..]].concat(), 4).is_err(), "{numbers:?}");
    }
}

#[test]
fn payloads_are_the_worked_ones() {
    let streets = b"\xe3\xd8\xf5\x3d\x79\x31\xaf\x13\xf5\x3d\x62\x40";
    for (text, payload) in
        [("go go gophers", &b"\x1a\x34\x7b\x73\xe0"[..]), ("streets are stone stars are not", streets)]
    {
        for header in Header::NAMES {
            let body = encoded(choices("bytes", header, "count"), text.as_bytes());
            assert_eq!(Body::parse(&body, text.len()).unwrap().payload, payload);
        }
    }
}

#[test]
fn text_headers_read_as_taught() {
    let body = |header, end| encoded(choices("bytes", header, end), b"happy hip hop");
    assert!(body("counts", "count")[4..].starts_with(b"7 h3 a1 p4 y1  2 i1 o1\n"));
    assert!(body("counts", "eof")[3..].starts_with(b"8 h3 a1 p4 y1  2 i1 o1 \\$1\n"));
    assert!(
        body("table", "count")[4..]
            .starts_with(b"  = 110\na = 1110\nh = 01\ni = 1111\no = 000\np = 10\ny = 001\n\n")
    );
}

#[test]
fn an_end_symbol_costs_happy_hip_hop_five_bits() {
    let mut census = Census::default();
    Alphabet::Bytes.split(b"happy hip hop", |symbol| census.add(symbol, 1));
    let payload_bits = |code: Code| code.book.payload_bits(&code.weights);
    assert_eq!(payload_bits(census.code()), 34);
    census.add(Symbol::End, 1);
    assert_eq!(payload_bits(census.code()), 39);
}

#[test]
fn preorder_takes_ten_bits_a_byte_less_one() {
    for (n, bits) in [(1, 9), (100, 999), (256, 2559)] {
        let mut census = Census::default();
        (0..n).for_each(|byte| census.add(Symbol::Byte(byte as u8), byte + 1));
        assert_eq!(header_bits(Choices::default(), &census.code()), bits);
    }
}

#[test]
fn the_worked_codewords_header_takes_3755_bits() {
    let depths = [7; 85].into_iter().chain([8]).chain([9; 170]);
    let code = code_of((0..=255).zip(depths).map(|(byte, depth)| Leaf { symbol: Symbol::Byte(byte), depth }));
    assert_eq!(header_bits(choices("bytes", "codewords", "count"), &code), 3755);
}

#[test]
fn the_worked_three_bit_code_has_its_two_preorder_headers() {
    let leaves =
        [(0b000, 3), (0b111, 3), (0b100, 5), (0b010, 5), (0b101, 5), (0b001, 5), (0b011, 3), (0b110, 1)];
    let code = code_of(leaves.map(|(value, depth)| Leaf { symbol: Symbol::Bits { value, width: 3 }, depth }));
    for (header, bits) in [
        ("preorder-split", "000110001101111 000 111 100 010 101 001 011 110"),
        ("preorder", "0001 000 1 111 0001 100 1 010 01 101 1 001 1 011 1 110"),
    ] {
        let mut out = BitWriter::new();
        header::write(&mut out, choices("bits:3", header, "count"), &code);
        assert_eq!(spell(&out.into_bits()), bits.replace(' ', ""));
    }
}
