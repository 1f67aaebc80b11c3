//! Two built-in codes, for text that is too short to pay for a header.
//!
//! Their figures come from the bytes that LZ77 leaves unmatched in short pieces of licences, manuals,
//! source code, logs and data files. Every byte has a codeword, so any string can be coded.

use super::{ByteCode, MAX_LEN};

/// A kind of text.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Text {
    Prose,
    /// With many digits and much punctuation.
    Data,
}

static CODES: [ByteCode; 2] = [
    built_in(
        b" etioarsnldc\nuhmpfybg.w,vTI\")kE/ASC(:>-LNRxOP\t\r`=_<D021U'MFG[#YB];HqWVj*38z4$56}!{79?XK\\&@%+QJ|Z^~",
        [0, 0, 1, 5, 6, 8, 5, 19, 19, 11, 182],
    ),
    built_in(
        b" eatinsrocld1\"\nu02-mpfhbg.43,_:6589v/y7\t>kS(w)T}AxEICNR+P=M\r<{LOzjDFGUB'#KH][*qW`;JYVZ&X!\\Q$~%@^?|",
        [0, 0, 0, 3, 9, 15, 13, 19, 13, 12, 172],
    ),
];
static LENS: [[u8; 256]; 2] = [CODES[0].lens(), CODES[1].lens()];

/// The code with this many codewords of each length for the `frequent` bytes and then all others.
const fn built_in(frequent: &[u8], per_len: [u16; MAX_LEN as usize]) -> ByteCode {
    let (mut order, mut taken, mut rank, mut other) = ([0; 256], [false; 256], 0, 0);
    while rank < 256 {
        while taken[other] {
            other += 1;
        }
        order[rank] = if rank < frequent.len() { frequent[rank] } else { other as u8 };
        taken[order[rank] as usize] = true;
        rank += 1;
    }
    ByteCode::from_ranks(order, per_len)
}

impl Text {
    pub fn code(self) -> &'static ByteCode {
        &CODES[self as usize]
    }

    pub fn lens(self) -> &'static [u8; 256] {
        &LENS[self as usize]
    }

    /// All bytes, the most frequent first.
    pub fn order(self) -> &'static [u8; 256] {
        self.code().by_rank()
    }
}
