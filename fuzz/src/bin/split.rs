//! Any bytes through each splitter and back. They follow many rows of one layout, which choose the splitter.

#![no_main]

use huff::internals::Choice;
use huff_fuzz::check_round_trip;

const LAYOUTS: [&str; 13] = [
    "@r:1:2\nACGT\n+\nIIII\n",
    "INSERT INTO t VALUES (1,'a'),(2,'b');\n",
    "[1,2,3,4,5,6,7,8,\"a\"],",
    "{\"a\":1,\"b\":{\"c\":\"x\"}}\n",
    "{\"a\":[1,2],\"b\":\"{\\\"c\\\":1}\"},",
    "web | {\"a\":1}\n",
    "<r id='1'><f name=\"a\">1</f></r>\n",
    "<a>1</a><b/>",
    "- a: 1\n  b: x\n",
    "1,\"a\",2.5\r\n",
    "1\x01abc\x012.5\r",
    "\0\x14\0\0\x001\tsome more text\t2.5\n",
    "2024-05-01 job 17\n2024-05-02 idle\n",
];
/// Less would leave the first sample to the input.
const LEAST_ROWS_LEN: usize = 10 << 10;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&layout, text)) = input.split_first() else { return };
    let row = LAYOUTS[usize::from(layout) % LAYOUTS.len()];
    let rows = row.repeat((LEAST_ROWS_LEN + 2 * text.len()) / row.len());
    check_round_trip(Choice::Records, &[text, rows.as_bytes(), text].concat());
    check_round_trip(Choice::Records, text);
});
