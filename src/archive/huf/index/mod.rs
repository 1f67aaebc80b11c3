//! The index of a tar stream: pages of entries, each page column by column, since like codes best
//! beside like. A page stands alone, so neither side needs more memory than one takes.

mod parse;
mod write;

pub use parse::IndexParser;
pub use write::IndexWriter;

/// The columns of a page.
#[derive(Default)]
struct Columns<T> {
    kinds: T,
    header_blocks: T,
    shared: T,
    names: T,
    sizes: T,
    modes: T,
    seconds: T,
    nanoseconds: T,
    owners: T,
}

const COLUMNS: usize = 9;

impl<T> Columns<T> {
    /// In the order of the format.
    fn each(&mut self) -> [&mut T; COLUMNS] {
        let Self { kinds, header_blocks, shared, names, sizes, modes, seconds, nanoseconds, owners } = self;
        [kinds, header_blocks, shared, names, sizes, modes, seconds, nanoseconds, owners]
    }
}

/// What the next entry of a page is spelled against.
#[derive(Default)]
struct Previous {
    path: Vec<u8>,
    seconds: i64,
    nanoseconds: i64,
}

/// The most that the columns of a page may take.
const MAX_PAGE: usize = 2 << 20;

// A kind is the type flag of its tar header.
const FILE: u8 = b'0';
const HARD_LINK: u8 = b'1';
const LINK: u8 = b'2';
const CHARACTER_DEVICE: u8 = b'3';
const BLOCK_DEVICE: u8 = b'4';
const DIRECTORY: u8 = b'5';
const FIFO: u8 = b'6';

/// How many zeros may follow the last entry of a stream that has an index: two blocks, and padding.
const ENDING: std::ops::Range<u64> = 1024..1024 + 10_240;
