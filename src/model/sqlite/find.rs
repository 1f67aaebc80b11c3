//! Finding pages in any bytes. A block may start anywhere in a database, a journal or an archive of them,
//! so only the pages themselves tell where they are and how large.

use std::ops::Range;

use super::page::{Cell, Cells, HEADER, Header, Kind, MAX_SIZE, MIN_SIZE};
use crate::kernel::records::scan::{mask, padded};

/// A database may reserve this much at the end of each page.
const MOST_RESERVED: usize = 255;
/// What stands before each page in a write-ahead log.
const FRAME_HEADER: usize = 24;

#[derive(Debug, Clone, Copy)]
pub struct Page {
    pub start: usize,
    pub size: usize,
    /// How many bytes are expected between it and the next.
    spacing: usize,
    pub header: Header,
}

impl Page {
    pub fn range(self) -> Range<usize> {
        self.start..self.start + self.size
    }
}

/// The next page after `last`, or from the start. Its cells are left in `cells`.
pub fn next(bytes: &[u8], last: Option<Page>, cells: &mut Cells) -> Option<Page> {
    let (from, size, spacing) = match last {
        Some(last) => (last.range().end, last.size, last.spacing),
        // Pages that are less tidy may come before the first that a search finds.
        None => search(bytes, 0..bytes.len(), cells).map(|page| (page.start % page.size, page.size, 0))?,
    };
    // Pages without cells, such as those that hold long values, keep the others in step.
    for place in (from..bytes.len()).step_by(spacing + size) {
        let start = place + spacing;
        let in_step =
            bytes.get(start..).and_then(Header::read).map(|header| Page { start, size, spacing, header });
        if let Some(page) = in_step.filter(|&page| read(bytes, page, cells).is_some()) {
            return Some(page);
        }
        if let Some(page) = search(bytes, place..start + size, cells) {
            let spacing = if page.start == from + FRAME_HEADER { FRAME_HEADER } else { 0 };
            return Some(Page { spacing, ..page });
        }
    }
    None
}

fn read(bytes: &[u8], page: Page, cells: &mut Cells) -> Option<()> {
    cells.read(page.header, bytes.get(page.range())?)
}

/// The first page that starts in `range` and is so tidy that it cannot be chance.
pub fn search(bytes: &[u8], range: Range<usize>, cells: &mut Cells) -> Option<Page> {
    let end = range.end.min(bytes.len());
    let mut base = range.start;
    // No page starts among the pointers of one that failed, which keeps the time linear.
    let mut tried = base;
    while base < end {
        let mut candidates = candidates(bytes, base);
        while candidates != 0 {
            let start = base + candidates.trailing_zeros() as usize;
            candidates &= candidates - 1;
            let Some(header) = bytes.get(start..).and_then(Header::read) else { continue };
            if (tried..end).contains(&start) {
                let (page, pointers_read) = measure(bytes, start, header, cells);
                if page.is_some() {
                    return page;
                }
                tried = start + pointers_read;
            }
        }
        base += 64;
    }
    None
}

/// A bit for each of the 64 places from `base` on where a leaf without free blocks and fragments may start.
#[inline(always)]
fn candidates(bytes: &[u8], base: usize) -> u64 {
    let zeros = |offset: usize| mask(&padded(bytes, base + offset), |bytes| bytes.is(0));
    let no_free_block = zeros(1);
    if no_free_block == 0 {
        return 0;
    }
    let leaves = mask(&padded(bytes, base), |bytes| {
        bytes.is(Kind::TableLeaf.byte()).or(bytes.is(Kind::IndexLeaf.byte()))
    });
    leaves & no_free_block & zeros(2) & zeros(HEADER - 1)
}

/// The page at `start`, if its cells fill it from the header's mark up to a power of two. Also how
/// many pointers it took to see that.
fn measure(bytes: &[u8], start: usize, header: Header, cells: &mut Cells) -> (Option<Page>, usize) {
    let from_start = &bytes[start..];
    let content_start = usize::from(header.content_start);
    let (mut lowest, mut highest, mut count) = (usize::MAX, 0, 0);
    for offset in
        header.offsets(from_start).into_iter().flatten().take_while(|&offset| offset >= content_start)
    {
        lowest = lowest.min(offset);
        highest = highest.max(offset);
        count += 1;
    }
    if count < header.cells || lowest != content_start {
        return (None, count);
    }
    let ends_page = |&size: &usize| {
        let last = Cell::read(header.kind, from_start, size, highest);
        last.is_some_and(|cell| (size - MOST_RESERVED..=size).contains(&cell.end))
    };
    let size = (MIN_SIZE.ilog2()..=MAX_SIZE.ilog2()).map(|log| 1 << log).find(ends_page);
    let page = size.map(|size| Page { start, size, spacing: 0, header }).filter(|&page| {
        read(bytes, page, cells).is_some() && {
            let used: usize = cells.list.iter().map(|cell| cell.end - cell.start).sum();
            content_start + used + MOST_RESERVED >= page.size
        }
    });
    (page, count)
}
