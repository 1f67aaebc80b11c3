//! Seeded pages of a database, written as SQLite's file format says. Golden files may stand for these
//! bytes, so a generator must never change.

use crate::plain::sqlite::{db_varint, shortest};
use crate::rows;
use crate::samples::Random;

/// A serial type and its bytes.
type Value = (u64, Vec<u8>);

fn text(text: &str) -> Value {
    (13 + 2 * text.len() as u64, text.into())
}

fn real(real: f64) -> Value {
    (7, real.to_be_bytes().into())
}

fn record(values: &[Value]) -> Vec<u8> {
    let types: Vec<u8> = values.iter().flat_map(|value| db_varint(value.0)).collect();
    let header = db_varint(types.len() as u64 + if types.len() < 127 { 1 } else { 2 });
    [header, types, values.iter().flat_map(|value| value.1.clone()).collect()].concat()
}

fn table_cell(row_id: i64, values: &[Value]) -> Vec<u8> {
    let record = record(values);
    [db_varint(record.len() as u64), db_varint(row_id as u64), record].concat()
}

fn index_cell(values: &[Value]) -> Vec<u8> {
    let record = record(values);
    [db_varint(record.len() as u64), record].concat()
}

/// As many pages that start with `first_byte` as the `cells` need. Those that are `worn` have their cells
/// in any order, with gaps and leftovers between them.
fn pages(first_byte: u8, size: usize, cells: &[Vec<u8>], worn: bool) -> Vec<u8> {
    let (mut random, mut out, mut cells) = (Random::new(), Vec::new(), cells);
    let header = if first_byte < 10 { 12 } else { 8 };
    while !cells.is_empty() {
        let mut used = header;
        let fits = |cell: &&Vec<u8>| {
            used += cell.len() + if worn { 7 } else { 2 };
            used <= size
        };
        let count = cells.iter().take_while(fits).count();
        let mut order: Vec<usize> = (0..count).collect();
        let mut page = vec![if worn { b'x' } else { 0 }; size];
        for _ in 0..if worn { count / 8 } else { 0 } {
            order.swap(random.below(count), random.below(count));
        }
        let mut start = size;
        for number in order {
            start -= cells[number].len() + if worn && random.below(9) == 0 { 5 } else { 0 };
            page[start..][..cells[number].len()].copy_from_slice(&cells[number]);
            page[header + 2 * number..][..2].copy_from_slice(&(start as u16).to_be_bytes());
        }
        let [free, count_bytes, start] =
            [usize::from(worn) * 300, count, start].map(|n| (n as u16).to_be_bytes());
        page[..8].copy_from_slice(&[&[first_byte][..], &free, &count_bytes, &start, &[worn.into()]].concat());
        out.extend(page);
        cells = &cells[count..];
    }
    out
}

/// A table of `count` orders and an index on it, each with its interior pages.
pub fn orders(count: usize, size: usize) -> Vec<u8> {
    let orders = rows::orders(count);
    let row = |(row_id, [_, time, city, country, price, count, note]): (i64, &[String; 7])| {
        let note = if note.is_empty() { (0, Vec::new()) } else { text(note) };
        let numbers = [real(price.parse().unwrap()), shortest(count.parse().unwrap())];
        table_cell(row_id, &[&[text(time), text(city), text(country)][..], &numbers, &[note]].concat())
    };
    let table: Vec<_> = (1..).zip(&orders).map(row).collect();
    let mut keys: Vec<_> = orders.iter().map(|order| &order[2]).zip(1..).collect();
    keys.sort();
    let index: Vec<_> =
        keys.iter().map(|&(city, row_id)| index_cell(&[text(city), shortest(row_id)])).collect();
    let with_child = |(child, cell): (u32, Vec<u8>)| [&child.to_be_bytes()[..], &cell].concat();
    let above_table: Vec<_> =
        (3..).zip((0..count as u64).step_by(70).map(db_varint)).map(with_child).collect();
    let above_index: Vec<_> = (90..).zip(index.iter().step_by(99).cloned()).map(with_child).collect();
    let mut first = b"SQLite format 3\0".to_vec();
    first.resize(size, 0);
    [
        first,
        pages(5, size, &above_table, false),
        pages(13, size, &table, false),
        pages(2, size, &above_index, false),
        pages(10, size, &index, true),
    ]
    .concat()
}

/// Pages whose values lie at the edges of what has a plain spelling, and cells that have none.
pub fn oddities() -> Vec<u8> {
    let edges =
        (0..64).flat_map(|shift| [(1_i64 << shift).wrapping_sub(1), 1 << shift, -1 << shift, !(1 << shift)]);
    let tens = (0..19).flat_map(|power| [10_i64.pow(power) - 1, 10_i64.pow(power), -10_i64.pow(power)]);
    let mut values: Vec<Value> = edges.chain(tens).map(shortest).collect();
    values
        .extend([0.0, -0.0, 0.1, -12.5, 84.0, 0.1 + 0.2, 1e-13, 1e-300, 9_999_999_999_999.9, 1e13].map(real));
    values.extend([f64::INFINITY, f64::from_bits(0x7FF0_0000_0000_1234)].map(real));
    values
        .extend(["", "7", "-0", "007", "1.50", "1.", "-", "1.2.3", "\0", "\x01a", "\x08", "a\nb"].map(text));
    values.extend([
        text(&"long".repeat(70)),
        (12, vec![]),
        (16, vec![b'1', b'2']),
        (1, vec![0]),
        (4, vec![0; 4]),
    ]);
    let ids = [i64::MIN, -1, i64::MAX, 1 << 56, 5].into_iter().chain(6..);
    let mut cells: Vec<_> =
        ids.zip(&values).map(|(id, value)| table_cell(id, std::slice::from_ref(value))).collect();
    cells.extend([
        table_cell(1, &[]),
        table_cell(2, &vec![shortest(1); 200]),
        table_cell(3, &[(10, vec![])]),
        table_cell(4, &[(1, vec![2, 3])]),
        table_cell(5, &[(6, vec![2])]),
        // Of a record of 2,000 bytes, 980 stay in the page. The number of the next page follows.
        [&db_varint(2000)[..], &[6], &[b'o'; 980], &[0, 0, 0, 9]].concat(),
    ]);
    [pages(13, 1024, &cells, false), pages(13, 1024, &cells, true)].concat()
}
