//! Fills a folder for each target with what `huff` itself writes. `fuzz/run` calls it.

// The format's tests use the rest.
#[allow(dead_code)]
#[path = "../../../tests/format/samples.rs"]
mod samples;

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::{env, fs};

use huff::internals::{
    Buffer, Choice, Choices, Coded, Cursor, End, Header, Kernel, Layout, ModelId, Packer, Plan,
    SectionWriter, Workspace, compress_integers, compress_layout, decode_string,
};
use huff_fuzz::SEPARATOR;

fn main() {
    let corpus = Corpus(env::args_os().nth(1).expect("usage: seed CORPUS").into());
    let mut originals =
        vec![b"go go gophers".to_vec(), vec![7; 300], samples::noise(40), samples::skewed(300)];
    originals.extend([samples::repeats(1500), samples::prose(150, 30), samples::word_list(400)]);
    originals.extend((0..12).map(|k| samples::elements(2 << (k / 4), k as u8 % 4, 256)));
    for original in &originals {
        corpus.blocks(original);
        corpus.other_layouts(original);
    }
    for original in [&originals[0], &originals[1], &"\u{e9}\n\\ \u{1f333}\"".as_bytes()[1..]] {
        corpus.classic_blocks(original);
    }
    let laned = [samples::skewed(16 << 10), samples::noise(20_000).iter().map(|byte| byte & 1).collect()];
    originals.iter().chain(&laned).for_each(|original| corpus.section(original));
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
        let mut section = Buffer::default();
        SectionWriter::default().section(kernel(), original, &mut section);
        self.add("section", &[&section]);
        self.add("kernels", &[&[0, 0x41, 0, 0x0F, 128, 0xFF], &original[..original.len().min(600)]]);
    }

    fn blocks(&self, original: &[u8]) {
        for (model, choice) in (2..).zip([Choice::Planes, Choice::Matches, Choice::Words]) {
            for level in [2, 4, 9] {
                self.bodies(choice, level, original);
                self.add("round_trip", &[&[model, level as u8 - 1, 0, 0], original]);
            }
        }
        self.add("frame", &[&huff::compress(original).unwrap()]);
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
            match block.model {
                ModelId::Matches => self.add("matches", &[&size, &bare_strings(block.body, 0)]),
                ModelId::Words => self.add("words", &[&size, &bare_strings(block.body, 2)]),
                _ => {}
            }
        }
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
        let (root, mut stream) = (self.0.join("directory"), Vec::new());
        fs::create_dir_all(&root).unwrap();
        fs::write(root.join("long".repeat(30)), "go go gophers").unwrap();
        Packer::new(&root, &[], |_| {}).unwrap().read_to_end(&mut stream).unwrap();
        fs::remove_dir_all(root).unwrap();
        self.add("tar", &[&stream]);
    }
}

fn kernel() -> Kernel {
    Kernel::selected().unwrap()
}

/// A body of so many varints and then sized strings, with each string decoded and after a separator.
fn bare_strings(body: &[u8], varints: usize) -> Vec<u8> {
    let mut input = Cursor::new(body);
    (0..varints).for_each(|_| _ = input.varint());
    let mut pieces = vec![body[..body.len() - input.rest().len()].to_vec()];
    while let Ok(len) = input.varint() {
        let mut string = vec![0; len as usize];
        decode_string(kernel(), &mut input, &mut string).unwrap();
        pieces.push(string);
    }
    pieces.join(SEPARATOR)
}
