//! A page of a B-tree, as SQLite's file format lays it out: a header, a pointer to each cell, free
//! space, and the cells, from the page's end downwards.

use std::ops::Range;

use super::varint;

pub const MIN_SIZE: usize = 512;
pub const MAX_SIZE: usize = 65_536;
/// The part of the header that all kinds have.
pub const HEADER: usize = 8;
pub const POINTER: usize = 2;
/// The number of another page: a child, or the first to hold what overflows a cell.
pub const PAGE_NUMBER: usize = 4;
/// No cell takes less room.
const LEAST_CELL: usize = 4;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kind {
    TableLeaf,
    IndexLeaf,
    TableInterior,
    IndexInterior,
}

impl Kind {
    pub const ALL: [Self; 4] = [Self::TableLeaf, Self::IndexLeaf, Self::TableInterior, Self::IndexInterior];

    /// The first byte of such a page.
    pub const fn byte(self) -> u8 {
        [13, 10, 5, 2][self as usize]
    }

    /// Whether a cell starts with the number of a child. The header then ends with that of the last child.
    #[inline(always)]
    pub fn has_child(self) -> bool {
        matches!(self, Self::TableInterior | Self::IndexInterior)
    }

    #[inline(always)]
    pub fn has_row_id(self) -> bool {
        matches!(self, Self::TableLeaf | Self::TableInterior)
    }

    #[inline(always)]
    pub fn has_record(self) -> bool {
        self != Self::TableInterior
    }

    pub fn header_len(self) -> usize {
        HEADER + if self.has_child() { PAGE_NUMBER } else { 0 }
    }

    /// How many bytes a record of `len` takes in a page of `size`, with the number of its overflow page.
    #[inline(always)]
    fn local_len(self, len: u64, size: usize) -> usize {
        let most = if self == Self::TableLeaf { size - 35 } else { (size - 12) * 64 / 255 - 23 };
        if len <= most as u64 {
            return len as usize;
        }
        let least = (size - 12) * 32 / 255 - 23;
        let filling = least + ((len - least as u64) % (size - PAGE_NUMBER) as u64) as usize;
        PAGE_NUMBER + if filling <= most { filling } else { least }
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Header {
    pub kind: Kind,
    pub first_free_block: u16,
    pub cells: usize,
    /// Where the cells start, or 0 for 65,536.
    pub content_start: u16,
    pub fragments: u8,
}

impl Header {
    /// The header that `bytes` start with, if it has cells and room for their pointers.
    #[inline]
    pub fn read(bytes: &[u8]) -> Option<Self> {
        let bytes: &[u8; HEADER] = bytes.first_chunk()?;
        let number = |at: usize| u16::from_be_bytes([bytes[at], bytes[at + 1]]);
        let header = Self {
            kind: Kind::ALL.into_iter().find(|kind| kind.byte() == bytes[0])?,
            first_free_block: number(1),
            cells: number(3).into(),
            content_start: number(5),
            fragments: bytes[7],
        };
        (header.cells > 0 && header.pointers().end <= header.content_start.into()).then_some(header)
    }

    pub fn write(self, page: &mut [u8]) {
        page[0] = self.kind.byte();
        page[1..3].copy_from_slice(&self.first_free_block.to_be_bytes());
        page[3..5].copy_from_slice(&(self.cells as u16).to_be_bytes());
        page[5..7].copy_from_slice(&self.content_start.to_be_bytes());
        page[7] = self.fragments;
    }

    pub fn pointers(self) -> Range<usize> {
        self.kind.header_len()..self.kind.header_len() + POINTER * self.cells
    }

    /// The pointers of the page that `bytes` start with.
    pub fn offsets(self, bytes: &[u8]) -> Option<impl Iterator<Item = usize>> {
        Some(
            bytes
                .get(self.pointers())?
                .as_chunks()
                .0
                .iter()
                .map(|&pointer| u16::from_be_bytes(pointer).into()),
        )
    }
}

/// Where a cell and its parts lie in its page.
#[derive(Debug, Clone, Copy)]
pub struct Cell {
    pub start: usize,
    pub end: usize,
    pub row_id: u64,
    /// Where its record starts, if that lies wholly in the page.
    pub record: Option<usize>,
}

impl Cell {
    /// The cell at `start` of a page of `size`, which `bytes` start with.
    #[inline(always)]
    pub fn read(kind: Kind, bytes: &[u8], size: usize, start: usize) -> Option<Self> {
        let at = start + if kind.has_child() { PAGE_NUMBER } else { 0 };
        let (len, at) = if kind.has_record() { varint::read(bytes, at)? } else { (0, at) };
        let (row_id, at) = if kind.has_row_id() { varint::read(bytes, at)? } else { (0, at) };
        let local = kind.local_len(len, size);
        Some(Self { start, end: at + local, row_id, record: (local as u64 == len).then_some(at) })
    }
}

/// The cells of a page. Its memory is reused from page to page.
#[derive(Default)]
pub struct Cells {
    /// In the order of their pointers.
    pub list: Vec<Cell>,
    /// The numbers of the cells from the page's end downwards, or none if that is their order.
    pub shuffle: Vec<u32>,
}

impl Cells {
    /// Reads the cells of `page`. They must lie apart, and in the part that the header gives them.
    pub fn read(&mut self, header: Header, page: &[u8]) -> Option<()> {
        self.list.clear();
        self.shuffle.clear();
        let content = usize::from(header.content_start)..page.len();
        if (LEAST_CELL * header.cells) > content.len() {
            return None;
        }
        let mut is_ordered = true;
        let mut below = page.len();
        for start in header.offsets(page)? {
            let cell = Cell::read(header.kind, page, page.len(), start)?;
            if cell.start < content.start || cell.end > content.end {
                return None;
            }
            is_ordered &= cell.end <= below;
            below = cell.start;
            self.list.push(cell);
        }
        if is_ordered {
            return Some(());
        }
        // The number rides in the low half of the key.
        let key = |(number, cell): (u32, &Cell)| (!cell.start as u32) << 16 | number;
        self.shuffle.extend((0..).zip(&self.list).map(key));
        self.shuffle.sort_unstable();
        self.shuffle.iter_mut().for_each(|key| *key &= 0xFFFF);
        let are_apart = |pair: &[u32]| self.list[pair[1] as usize].end <= self.list[pair[0] as usize].start;
        self.shuffle.windows(2).all(are_apart).then_some(())
    }

    /// The cells from the page's end downwards.
    pub fn downwards(&self) -> impl Iterator<Item = &Cell> {
        let number = |place: usize| self.shuffle.get(place).map_or(place, |&number| number as usize);
        (0..self.list.len()).map(move |place| &self.list[number(place)])
    }
}
