//! Fills a folder for each target with what `huff` itself writes. `fuzz/run` calls it.

// The format's tests use the rest.
#[allow(dead_code)]
#[path = "../../../tests/format/grid.rs"]
mod grid;
#[allow(dead_code)]
#[path = "../../../tests/format/rows.rs"]
mod rows;
#[allow(dead_code)]
#[path = "../../../tests/format/samples.rs"]
mod samples;
#[path = "../../../tests/format/sqlite_pages.rs"]
mod sqlite_pages;

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::{env, fs};

use huff::internals::{
    Buffer, Choice, Choices, Coded, Cursor, End, Header, Kernel, Layout, ModelId, Packer, Packing, Plan,
    SectionWriter, Sources, Splitting, Workspace, compress_integers, compress_layout, decode_string,
};
use huff::{Options, gzip};
use huff_fuzz::{SEPARATOR, in_small_blocks, plain};

/// Within what `fuzz/run` lets an input have.
const LONGEST_SEED: usize = 8000;

fn main() {
    let corpus = Corpus(env::args_os().nth(1).expect("usage: seed CORPUS").into());
    let mut originals =
        vec![b"go go gophers".to_vec(), vec![7; 300], samples::noise(40), samples::skewed(300)];
    originals.extend([samples::repeats(1500), samples::prose(150, 30), samples::word_list(400)]);
    originals.extend((0..12).map(|k| samples::elements(2 << (k / 4), k as u8 % 4, 256)));
    originals.extend(rows());
    for original in &originals {
        corpus.blocks(original);
        corpus.frames(original);
        corpus.gzip(original);
        corpus.other_layouts(original);
    }
    for original in [&originals[0], &originals[1], &"\u{e9}\n\\ \u{1f333}\"".as_bytes()[1..]] {
        corpus.classic_blocks(original);
    }
    for (_, array) in grid::arrays() {
        array.chunks(LONGEST_SEED).for_each(|part| corpus.blocks(part));
    }
    for text in rows() {
        let wide: Vec<u8> = text.iter().flat_map(|&byte| [byte, 0]).collect();
        corpus.blocks(&wide);
        corpus.add("utf16", &[&[0, 0], &wide]);
        (0..u8::MAX).step_by(7).for_each(|layout| corpus.add("split", &[&[layout], &text[..300]]));
    }
    for pages in [sqlite_pages::orders(40, 512), sqlite_pages::oddities()] {
        corpus.blocks(&pages);
        corpus.add("sqlite", &[&[0, 0], &pages]);
    }
    let laned = [samples::skewed(16 << 10), samples::noise(20_000).iter().map(|byte| byte & 1).collect()];
    corpus.records();
    let sparse = samples::noise(6000).iter().map(|&byte| byte.saturating_sub(250)).collect();
    originals.iter().chain(&laned).chain([&sparse]).for_each(|original| corpus.section(original));
    corpus.texts();
    corpus.files();
}

struct Corpus(PathBuf);

impl Corpus {
    fn add(&self, target: &str, parts: &[&[u8]]) {
        let (folder, seed) = (self.0.join(target), parts.concat());
        fs::create_dir_all(&folder).unwrap();
        fs::write(folder.join(format!("seed-{:08x}", crc32fast::hash(&seed))), seed).unwrap();
    }

    fn section(&self, original: &[u8]) {
        for splitting in [Splitting::Quick, Splitting::Fine] {
            let mut string = Buffer::default();
            SectionWriter::default().string(kernel(), splitting, original, &mut string);
            self.add("section", &[&(original.len() as u16 - 1).to_le_bytes(), &string]);
        }
        self.add("kernels", &[&[0, 0x41, 0, 0x0F, 128, 0xFF], &original[..original.len().min(600)]]);
    }

    fn blocks(&self, original: &[u8]) {
        // `round_trip` numbers them after `Auto` and `Classic`.
        for (model, choice) in (2..).zip(Choice::forced()) {
            for level in [2, 4, 9] {
                self.bodies(choice, level, original);
                self.add("round_trip", &[&[model, level as u8 - 1, 0, 0], original]);
            }
        }
    }

    fn frames(&self, original: &[u8]) {
        self.add("frame", &[&huff::compress(original).unwrap()]);
        for (setting, options) in
            (1..).zip([Options::new().level(1), Options::new(), Options::new().long(4096)])
        {
            let file = in_small_blocks(&original.repeat(2), original.len(), &options);
            self.add("frame", &[&file]);
            self.add("salvage", &[&[0; 5], &file]);
            self.add("salvage", &[&[setting, 3, 100, 9, 0], original]);
        }
        self.add("long", &[&[2, 2, 3, 227], original]);
    }

    fn gzip(&self, original: &[u8]) {
        let mut file = Vec::new();
        for level in [1, 6, 9] {
            self.add("deflate", &[&[level as u8 - 1, 1, 0], original]);
            gzip::compress_stream(original, &mut file, &gzip::Options::new().level(level), 1).unwrap();
            self.add("gzip", &[&[128], &file]);
        }
        // Every optional field of the header.
        let header = [&file[..3], &[0x1E], &file[4..10], b"\x01\0xname\0comment\0"].concat();
        self.add(
            "gzip",
            &[&[9], &header, &crc32fast::hash(&header).to_le_bytes()[..2], &file[10..], b"rest"],
        );
    }

    fn classic_blocks(&self, original: &[u8]) {
        for alphabet in ["bytes", "bits:2", "bits:13", "utf8", "words"].map(|name| name.parse().unwrap()) {
            for (header, end) in Header::ALL.into_iter().flat_map(|header| End::ALL.map(|end| (header, end)))
            {
                self.bodies(Choice::Classic(Choices { alphabet, header, end }), 1, original);
            }
        }
    }

    fn bodies(&self, choice: Choice, level: u32, original: &[u8]) {
        let mut coded = Coded::default();
        Workspace::default().encode(&Plan { level, choice, kernel: kernel() }, original, &mut coded);
        for block in coded.blocks(original).filter(|block| block.model != ModelId::Stored) {
            let size = (block.input.len() as u16 - 1).to_le_bytes();
            self.add(block.model.name(), &[&size, block.body]);
            if matches!(choice, Choice::Matches | Choice::Words | Choice::Records)
                && let Some(bare) = (0..4).find_map(|varints| bare_strings(block.body, varints))
            {
                self.add(block.model.name(), &[&size, &bare]);
            }
        }
    }

    /// `milk;tea;milk;` with a bare plan and bare pools: from a dictionary, and with numbers for the drinks.
    fn records(&self) {
        let add =
            |size: u8, parts: [&[u8]; 4]| self.add("records", &[&[size - 1, 0], &parts.join(SEPARATOR)]);
        add(
            14,
            [&[3, 1, 4, 1, 3, 2, 0, 9, 1, 64 + 24 + 3, 0, 2, 0], &[3, 2, 3], b"\0\0;\x01tea\nmilk\n", &[0]],
        );
        add(
            12,
            [&[3, 1, 4, 1, 2, 8, 1, 30, 5, 1, 0], &[0, 2, 0], b"\0\0;\x01\x02\0\0\x01\x01.\x01\0", &[1, 0]],
        );
    }

    fn other_layouts(&self, original: &[u8]) {
        for layout in [Layout::Postorder, Layout::PostorderText, Layout::Hbt] {
            let mut file = Vec::new();
            compress_layout(layout, io::Cursor::new(original), &mut file).unwrap();
            self.add("layouts", &[&file]);
        }
        let list: String = original.iter().take(30).map(|byte| format!("{byte}\n")).collect();
        let (mut table, mut codewords) = (Vec::new(), Vec::new());
        compress_integers(io::Cursor::new(&list), &mut codewords).unwrap().write(&mut table).unwrap();
        self.add("texts", &[list.as_bytes()]);
        self.add("texts", &[&table, SEPARATOR, &codewords]);
    }

    /// What `huff` reads but never writes.
    fn texts(&self) {
        for text in ["A=17, B=.25; space:3", ".4,.3,.3", "\u{feff}'\\x41' = 01\r\n\"a b\" 1\r\n\\n 00"] {
            self.add("texts", &[text.as_bytes()]);
            self.add("texts", &[&text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>()]);
        }
        self.add("layouts", &[b"1a1b003\n\x60"]);
    }

    /// The golden files, and a directory with a name that needs an extension.
    fn files(&self) {
        let golden = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/golden"));
        for path in golden.into_iter().flatten().map(|entry| entry.unwrap().path()) {
            if path.extension().is_some_and(|extension| extension == "huf") {
                self.add("frame", &[&fs::read(path).unwrap()]);
            }
        }
        let (root, mut stream, mut zip) = (self.0.join("directory"), Vec::new(), Vec::new());
        fs::create_dir_all(&root).unwrap();
        fs::write(root.join("long".repeat(30)), "go go gophers").unwrap();
        fs::write(root.join("repeats"), samples::repeats(400)).unwrap();
        #[cfg(unix)]
        std::os::unix::fs::symlink("repeats", root.join("link")).unwrap();
        let sources = Sources { inputs: std::slice::from_ref(&root), ..Sources::default() };
        Packer::of(&sources, |_| {}).unwrap().read_to_end(&mut stream).unwrap();
        Packing { level: 6, threads: 1, verify: false }
            .pack(&sources, |_| {}, &mut zip, &|_| Ok(()))
            .unwrap();
        fs::remove_dir_all(root).unwrap();
        self.add("tar", &[&stream]);
        self.add("zip", &[&zip]);
    }
}

/// A table, JSON, a log and FASTQ.
fn rows() -> [Vec<u8>; 4] {
    let kinds: [fn(usize) -> String; 4] = [
        |n| format!("{n},\"a, {}\",-{}.50,00{}\r\n", n % 3, n * n % 97, n % 7),
        |n| format!("{{\"id\":{},\"tags\":[\"t{}\",null],\"x\":1e{}}}\n", 7 * n, n % 4, n % 9),
        |n| format!("2020-01-01 10:00:{n:02} INFO worker-{} took {} ms\n", n % 3, n * n % 500),
        |n| format!("@read.{n}\n{}\n+\nIIIIHH#{}\n", ["ACGTACGG", "TTGACNCA"][n % 2], n % 10),
    ];
    kinds.map(|row| (0..50).flat_map(|n| row(n).into_bytes()).collect())
}

fn kernel() -> Kernel {
    Kernel::current()
}

/// If `body` is so many varints and then sized strings: the same, with each string decoded and after a separator.
fn bare_strings(body: &[u8], varints: usize) -> Option<Vec<u8>> {
    let mut input = Cursor::new(body);
    (0..varints).for_each(|_| _ = input.varint());
    let mut pieces = vec![body[..body.len() - input.rest().len()].to_vec()];
    while let Ok(len) = input.varint() {
        let mut string = vec![0; u16::try_from(len).ok()?.into()];
        decode_string(kernel(), &mut input, &mut string).ok()?;
        pieces.push(string);
    }
    Some(pieces.join(SEPARATOR))
}
