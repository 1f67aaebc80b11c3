//! Seeded inputs that lead the encoder to each part of the format.
//!
//! The golden files stand for these bytes, so a generator must never change. Add a new one instead.

/// Xorshift, spelled out so that no dependency's release can change its numbers.
pub struct Random(u64);

impl Random {
    pub fn new() -> Self {
        Random(0x6875_6666_2e68_7566)
    }

    fn next(&mut self) -> u64 {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        self.0
    }

    pub fn below(&mut self, bound: usize) -> usize {
        ((self.next() >> 16) % bound as u64) as usize
    }

    /// 0 half of the time, 1 a quarter of the time, and so on.
    fn geometric(&mut self) -> u8 {
        self.next().leading_zeros() as u8
    }

    fn bytes(&mut self, count: usize) -> Vec<u8> {
        (0..count).map(|_| self.below(256) as u8).collect()
    }
}

/// Bytes that no model shrinks.
pub fn noise(size: usize) -> Vec<u8> {
    Random::new().bytes(size)
}

/// Letters of which each is half as common as the one before, so that the tree is deep.
pub fn skewed(size: usize) -> Vec<u8> {
    let mut random = Random::new();
    (0..size).map(|_| b'a' + random.geometric()).collect()
}

/// `count` little-endian elements of `width` bytes that suit the `planes` transform of this number.
pub fn elements(width: usize, transform: u8, count: usize) -> Vec<u8> {
    let mut random = Random::new();
    let top = 8 * width - 8;
    let mut walks = [random.next(), random.next()];
    let mut bytes = Vec::new();
    for i in 0..count {
        let element = match transform {
            // Each byte has two values of its own, which differ in both end bits.
            0 => (0..width).map(|k| ((2 * k as u64) ^ (0x81 * random.below(2) as u64)) << (8 * k)).sum(),
            // Like a float: a sign, a narrow exponent across two bytes, and some noise.
            1 => {
                let (sign, exponent) = (random.below(2) as u64, 128 - u64::from(random.geometric()));
                sign << (top + 7) | exponent << (top - 1) | random.below(128) as u64
            }
            _ => {
                let walk = &mut walks[i % usize::from(transform - 1)];
                *walk = walk.wrapping_add(random.below(7) as u64).wrapping_sub(3);
                *walk
            }
        };
        bytes.extend(&element.to_le_bytes()[..width]);
    }
    bytes
}

/// Elements that start and end in the middle of one.
pub fn ragged_elements() -> Vec<u8> {
    elements(4, 2, 1500)[1..5998].to_vec()
}

/// Runs of noise and copies of earlier bytes, both of all lengths, from distances up to `size`.
pub fn repeats(size: usize) -> Vec<u8> {
    let mut random = Random::new();
    let opening = random.bytes(300);
    let mut bytes = opening.repeat(2);
    let mut distances = [1, 20, 300];
    while bytes.len() < size {
        let run = [0, 1, 1, 2, 3, 9][random.below(6)];
        bytes.extend(random.bytes(run));
        let slot = random.below(3);
        if random.below(3) == 0 {
            let reach = [32, 600, bytes.len()][random.below(3)];
            distances[slot] = 1 + random.below(reach);
        }
        let longest = [8, 16, 128][random.below(3)];
        for _ in 0..4 + random.below(longest) {
            bytes.push(bytes[bytes.len() - distances[slot]]);
        }
    }
    // The one copy of the opening that is sure to be far away.
    bytes.extend(opening);
    bytes
}

/// Sentences of `count` words in all, from a vocabulary of up to `vocabulary` words.
pub fn prose(count: usize, vocabulary: usize) -> Vec<u8> {
    let mut random = Random::new();
    let mut text = String::new();
    for _ in 0..count {
        let commonest = 1 + random.below(vocabulary);
        text += &word(random.below(commonest));
        text += [", ", ".\n", " \u{2014} ", " caf\u{e9} \u{1f333} "].get(random.below(40)).unwrap_or(&" ");
    }
    text.into_bytes()
}

/// `count` different words, once each.
pub fn word_list(count: usize) -> Vec<u8> {
    (0..count).map(word).collect::<Vec<_>>().join(" ").into_bytes()
}

/// The digits of `number` in base 16, as syllables.
fn word(number: usize) -> String {
    let syllable = |digit: char| {
        let digit = digit.to_digit(16).unwrap() as usize;
        [b"klmn"[digit / 4] as char, b"aeio"[digit % 4] as char]
    };
    format!("{number:x}").chars().flat_map(syllable).collect()
}

/// A copy from more than 65,536 bytes away, after a very long match.
pub fn distant_copy() -> Vec<u8> {
    [noise(300), vec![0; 70_000], noise(300)].concat()
}

/// All that a `classic` header has to escape, characters of every length, and a byte that is none.
pub fn awkward_text() -> Vec<u8> {
    ["go go gophers: \"na\u{ef}ve\" \\$ = 01\n\u{8a9e} \u{1f333} ".as_bytes(), b"\xff\0"].concat()
}

/// Four versions of 5,000 bytes: the first, the same again, one with a few changes, and one with a new start.
pub fn revisions() -> Vec<u8> {
    let first = [noise(2500), skewed(2500)].concat();
    let mut changed = first.clone();
    changed.iter_mut().step_by(900).for_each(|byte| *byte = !*byte);
    [&first, &first, &changed, &prose(1000, 50)[..2000], &first[..3000]].concat()
}
