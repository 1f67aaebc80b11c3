//! The kernels against each other, and bodies that lie. `tests/format/records.rs` has the rows that people save.

use super::*;
use crate::bits::Cursor;
use crate::buffer::Buffer;
use crate::error::Damage;
use crate::kernel::Kernel;
use crate::model::tests::blocks;
use crate::model::{Choice, ModelId};
use crate::samples::{self, Random};

/// A counter, a clock that is late once, a city that fixes its country, a price with one that is far too
/// long, and a token.
pub fn table(rows: usize) -> String {
    let mut random = Random::new(10);
    let row = |row: usize| {
        let clock = 1_700_000_000_000 + 1000 * row as u64 + u64::from(row == rows / 3);
        let city = random.below(200);
        let cents = (random.below(2_000_000) as f64 - 1e6) / 100.0;
        let price = if row == rows / 4 { "x".repeat(260) } else { cents.to_string() };
        format!("{row},{clock},city{city},land{},{price},{:x}\n", city * 7 % 31, random.next())
    };
    std::iter::once("id,time,city,country,price,token\n".to_string()).chain((0..rows).map(row)).collect()
}

/// The [`table`], the same as JSON Lines with some keys missing, and a log.
pub fn kinds_of_rows(rows: usize) -> [Vec<u8>; 3] {
    let table = table(rows);
    let object = |(row, line): (usize, &str)| {
        let members = line.split(',').zip(["id", "time", "city", "country", "price", "token"]);
        let present = members.filter(|&(_, key)| key != "country" || row % 7 != 0);
        let members: Vec<String> = present.map(|(value, key)| format!("\"{key}\":\"{value}\"")).collect();
        format!("{{{}}}\n", members.join(","))
    };
    let json: String = table.lines().skip(1).enumerate().map(object).collect();
    [table.into_bytes(), json.into_bytes(), samples::log(60 * rows)]
}

/// The body of the one block that `text` becomes.
#[cfg(feature = "query")]
pub fn body_of(text: &[u8]) -> Vec<u8> {
    use crate::model::{Coded, Plan, Workspace};
    let (plan, mut coded) =
        (Plan { level: 3, choice: Choice::Records, kernel: Kernel::current() }, Coded::default());
    Workspace::default().encode(&plan, text, &mut coded);
    let block = coded.blocks(text).next().unwrap();
    assert_eq!((block.model, block.input.len()), (ModelId::Records, text.len()));
    block.body.to_vec()
}

#[test]
fn every_kernel_writes_and_reads_the_same_columns() {
    for text in kinds_of_rows(3000) {
        for level in [3, 6] {
            assert_eq!(blocks(Choice::Records, level, &text)[0].0, ModelId::Records);
        }
    }
}

/// The parts of a body that has no extra bits, and whose strings are all in the pools.
#[derive(Clone, Copy)]
pub struct Body<'a> {
    pub plan: &'a [u8],
    pub classes: &'a [u8],
    pub text: &'a [u8],
    pub directory: &'a [u8],
    pub len: usize,
}

impl Body<'_> {
    /// All up to the directory, with the plan and the pools as stored sections.
    fn shared(self) -> Vec<u8> {
        let mut body = Buffer::default();
        for string in [self.plan, self.classes, self.text] {
            body.push_varint(string.len() as u64);
            if let Some(last) = string.len().checked_sub(1) {
                body.push(Storage::Sections as u8);
                body.push_varint(4 * last as u64);
                body.extend_from_slice(string);
            }
        }
        body.push(0);
        body.to_vec()
    }

    pub fn bytes(self) -> Vec<u8> {
        let rest = [&self.shared(), self.directory].concat();
        [&crc32fast::hash(&rest).to_le_bytes(), &rest[..]].concat()
    }

    fn restore(self) -> Result<Vec<u8>, String> {
        run(decode, &self.bytes(), self.len)
    }

    fn restore_released(self) -> Result<Vec<u8>, String> {
        run(decode_released, &self.shared(), self.len)
    }

    /// What is wrong once `bytes` stand for the one `at` this place in the plan.
    fn fault_with(self, at: usize, bytes: &[u8]) -> String {
        let plan = [&self.plan[..at], bytes, &self.plan[at + 1..]].concat();
        Body { plan: &plan, ..self }.restore().unwrap_err()
    }
}

type Decode = fn(Kernel, Cursor, usize, &mut Decoder, &mut Buffer) -> Result<(), Damage>;

fn run(decode: Decode, body: &[u8], len: usize) -> Result<Vec<u8>, String> {
    let mut out = Buffer::default();
    let decoded = decode(Kernel::current(), Cursor::new(body), len, &mut Decoder::default(), &mut out);
    decoded.map(|()| out.to_vec()).map_err(|Damage(reason)| reason)
}

/// Three rows, one column, a template of 4 bytes; a dictionary of 2 entries in 9 bytes of lines; plain ranks.
const DRINKS: Body = Body {
    plan: &[3, 1, 4, 1, 3, 2, 0, 9, 1, 3 << 3, 0],
    classes: &[1, 0, 1],
    text: b"\0\0;\x01tea\nmilk\n",
    directory: &[0],
    len: 14,
};

/// Three rows of one column. One exception, in lines; then numbers of one form, with a base of 10, a step
/// of 10 and remainders.
const COUNTS: Body = Body {
    plan: &[3, 1, 4, 1, 5, 1, 3 << 3, 0, 0, 4, 1, 4, 5, 1, 20, 10, 3 << 3, 0, 3 << 3, 0],
    classes: &[1, 0, 1, 2, 0, 0, 3],
    text: b"\0\0;\x01n/a\n\x01\0\0\x01\0",
    directory: &[0],
    len: 10,
};

/// Two rows of two columns in lines, with an entry in the directory for the second.
pub const PAIRS: Body = Body {
    plan: &[2, 2, 7, 1, 0, 4, 1, 0, 4, 1],
    classes: &[],
    text: b"\0\0=\0\x01;\x01a\nb\nx\ny\n",
    directory: &[1, 1, 7, 0, 11, 0, 0],
    len: 8,
};

#[test]
fn bodies_written_by_hand_decode() {
    assert_eq!(DRINKS.restore().unwrap(), b"milk;tea;milk;");
    assert_eq!(DRINKS.restore_released().unwrap(), b"milk;tea;milk;");
    assert_eq!(COUNTS.restore().unwrap(), b"10;n/a;33;");
    assert_eq!(PAIRS.restore().unwrap(), b"a=x;b=y;");
}

#[test]
fn two_slots_of_one_column_take_turns_in_a_long_run_of_rows() {
    let values: String = (0..80).map(|value| format!("{}\n", value % 10)).collect();
    let text = [b"\0\0-\0\0;\x01", values.as_bytes()].concat();
    let body =
        Body { plan: &[40, 1, 7, 1, 0, 0xA0, 1, 1], classes: &[], text: &text, directory: &[0], len: 160 };
    assert_eq!(body.restore().unwrap(), b"0-1;2-3;4-5;6-7;8-9;".repeat(8));
}

#[test]
fn version_2_has_no_exceptions() {
    assert_eq!(COUNTS.restore_released().unwrap_err(), "coding 5 is unknown");
}

#[test]
fn what_is_out_of_range_is_named() {
    let changed = |at, bytes: &[u8]| DRINKS.fault_with(at, bytes);
    assert_eq!(changed(0, &[0xFF, 0xFF, 0x7F]), "the number of rows is 2097151, over the limit of 28");
    assert_eq!(changed(0, &[15]), "there are over 28 rows and values");
    assert_eq!(changed(1, &[0]), "slot 0 is out of range");
    assert_eq!(changed(1, &[2]), "column 1 has no values");
    assert_eq!(changed(5, &[4]), "a dictionary's size is 4, over the limit of 3");
    assert_eq!(changed(5, &[3]), "a column has too few lines");
    assert_eq!(changed(6, &[3]), "coding 3 is out of place");
    assert_eq!(changed(9, &[5]), "mode 5 is unknown");
    assert_eq!(changed(9, &[64 + 3, 2, 1]), "a context is out of range");
    assert_eq!(changed(9, &[64 + 3, 0, 4]), "a table's size is 4, over the limit of 3");
    assert_eq!(Body { classes: &[1, 2, 1], ..DRINKS }.restore().unwrap_err(), "a rank is not below 2");
    assert_eq!(Body { classes: &[1, 99, 1], ..DRINKS }.restore().unwrap_err(), "the extra bits run out");
    for len in [13, 15] {
        assert_eq!(Body { len, ..DRINKS }.restore().unwrap_err(), "the rows do not fill the block exactly");
    }
}

#[test]
fn exceptions_must_lie_among_the_values() {
    assert_eq!(COUNTS.fault_with(5, &[0]), "a list of exceptions is empty");
    assert_eq!(COUNTS.fault_with(5, &[4]), "the number of exceptions is 4, over the limit of 3");
    assert_eq!(COUNTS.fault_with(8, &[2]), "coding 2 is out of place");
    assert_eq!(COUNTS.fault_with(11, &[5]), "coding 5 is out of place");
    let past_the_end = Body { classes: &[3, 0, 1, 2, 0, 0, 3], ..COUNTS };
    assert_eq!(past_the_end.restore().unwrap_err(), "an exception lies past its 3 values");
}

#[test]
fn a_directory_that_lies_is_damage() {
    let fault = |directory| Body { directory, ..PAIRS }.restore().unwrap_err();
    assert_eq!(fault(&[1, 1, 4, 0, 7, 0, 0]), "column 1 does not start where the directory says");
    assert_eq!(fault(&[1, 1, 7, 0, 12, 0, 0]), "column 1 does not start where the directory says");
    assert_eq!(fault(&[1, 0, 4, 0, 7, 0, 0]), "the directory's columns do not rise");
    assert_eq!(fault(&[1, 2, 7, 0, 11, 0, 0]), "a distance in the directory is 2, over the limit of 1");
    assert_eq!(fault(&[1, 1, 11, 0, 11, 0, 0]), "a distance in the directory is 11, over the limit of 10");
    assert_eq!(fault(&[1, 1, 7, 0, 11, 1, 0]), "a distance in the directory is 1, over the limit of 0");
    assert_eq!(fault(&[1, 1, 7, 0, 11, 0, 1]), "the directory points past the end");
    assert_eq!(fault(&[2]), "the number of directory entries is 2, over the limit of 1");
}

#[test]
fn any_flipped_bit_fails_the_checksum() {
    let body = PAIRS.bytes();
    for bit in 0..8 * body.len() {
        let mut flipped = body.clone();
        flipped[bit / 8] ^= 1 << (bit % 8);
        assert!(run(decode, &flipped, PAIRS.len).unwrap_err().starts_with("the body's checksum is"));
    }
    assert_eq!(run(decode, &body[..3], PAIRS.len).unwrap_err(), "the body has no checksum");
}
