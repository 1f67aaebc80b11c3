//! For unit tests: seeded inputs of the kinds that the models are made for.

/// SplitMix64.
pub struct Random(u64);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(seed)
    }

    pub fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        mixed ^ mixed >> 31
    }

    pub fn below(&mut self, bound: usize) -> usize {
        (self.next() % bound as u64) as usize
    }

    pub fn bytes(&mut self, len: usize) -> Vec<u8> {
        (0..len).map(|_| self.next() as u8).collect()
    }
}

/// Words of a made-up language, with Zipf's frequencies and a few letters beyond ASCII.
pub fn prose(len: usize) -> Vec<u8> {
    let mut random = Random::new(3);
    let letters: Vec<char> = "etaoinshrdlucmfwypéж".chars().collect();
    let mut word = || (0..2 + random.below(8)).map(|_| letters[random.below(letters.len())]).collect();
    let words: Vec<String> = (0..4096).map(|_| word()).collect();
    let mut text = Vec::new();
    while text.len() < len {
        text.extend(words[random.below(words.len()) >> random.below(12)].as_bytes());
        text.extend([", ", ".\n", " — "].get(random.below(25)).unwrap_or(&" ").as_bytes());
    }
    text.truncate(len);
    text
}

/// Lines that differ in a few fields.
pub fn log(len: usize) -> Vec<u8> {
    let mut random = Random::new(4);
    let line = |n: usize| {
        let path = ["index.html", "api/v2/orders", "static/app.js"][random.below(3)];
        format!(
            "{} 10.0.{}.7 \"GET /{path} HTTP/1.1\" 200 {}\n",
            1_700_000_000 + n,
            random.below(4),
            random.below(900)
        )
    };
    (0..).map(line).flat_map(String::into_bytes).take(len).collect()
}

/// Small numbers around zero, as the weights of a model are.
pub fn weights(count: usize) -> Vec<f32> {
    let mut random = Random::new(5);
    let mut weight =
        || (0..4).map(|_| random.below(1 << 24) as f32 / (1 << 24) as f32 - 0.5).sum::<f32>() * 0.13;
    (0..count).map(|_| weight()).collect()
}

/// A loud tone with a little noise in each of `channels`, as 16-bit PCM.
pub fn audio(frames: usize, channels: usize) -> Vec<u8> {
    let mut random = Random::new(6);
    let sample = |k: usize| {
        let phase = (k / channels) as f32 * 0.003 * (1 + k % channels) as f32;
        (phase.sin() * 32_000.0) as i16 + random.below(16) as i16
    };
    (0..frames * channels).map(sample).flat_map(i16::to_le_bytes).collect()
}
