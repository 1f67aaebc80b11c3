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

/// Sequences in which each run, length, distance and literal goes with what came before it.
pub fn habits(count: usize) -> Vec<u8> {
    let mut random = Random::new();
    let (mut bytes, mut habit) = (vec![0], 0);
    // With no matches to take differences from, these stay plain literals.
    for _ in 0..20_000 {
        bytes.push(bytes[bytes.len() - 1] % 4 * 16 + random.below(16) as u8);
    }
    for _ in 0..count {
        habit = (habit + 1 + random.below(8) / 7) % 4;
        for _ in 0..1 + habit {
            bytes.push(bytes[bytes.len() - 1] % 8 * 32 + random.below(32) as u8);
        }
        let distance = (64 << (2 * habit)) + 16 * random.below(4 << habit) + 5 * habit;
        for _ in 0..6 + 3 * habit {
            bytes.push(bytes[bytes.len() - distance]);
        }
    }
    bytes
}

/// Rows of a label and some readings, each of which drifts slowly from row to row.
pub fn gauges(rows: usize) -> Vec<u8> {
    let mut random = Random::new();
    let mut readings = random.bytes(6);
    let mut row = || {
        readings.iter_mut().for_each(|reading| *reading = reading.wrapping_add(1 + random.below(3) as u8));
        [b"a row of gauges:", &readings[..]].concat()
    };
    (0..rows).flat_map(|_| row()).collect()
}

/// x86-64 calls and loads of a few far addresses, with noise between them.
pub fn x86_calls(count: usize) -> Vec<u8> {
    let (mut random, mut code) = (Random::new(), Vec::new());
    for _ in 0..count {
        code.extend_from_slice([&[0xE8][..], &[0xE8], &[0x48, 0x8D, 0x3D]][random.below(3)]);
        let target = 5000 * random.below(4) as i32;
        code.extend((target - (code.len() as i32 + 4)).to_le_bytes());
        let noise = random.below(3);
        code.extend(random.bytes(noise));
    }
    code
}

/// ARM64 calls of a few addresses, each after a move.
pub fn arm64_calls(count: usize) -> Vec<u8> {
    let mut random = Random::new();
    let mut call =
        |i: u32| 0x9400_0000 | (900 * random.below(4) as u32).wrapping_sub(2 * i + 1) & 0x03FF_FFFF;
    (0..count as u32).flat_map(|i| [0xAA13_03E0, call(i)]).flat_map(u32::to_le_bytes).collect()
}

/// `count` words, each of which has only a few that may follow it.
pub fn phrases(count: usize) -> Vec<u8> {
    let (mut random, mut number) = (Random::new(), 0);
    let mut next = || {
        number = (number * 7 + random.below(4)) % 40;
        word(number) + " "
    };
    (0..count).flat_map(|_| next().into_bytes()).collect()
}
