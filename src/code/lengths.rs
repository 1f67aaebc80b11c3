//! The cheap header: the length of each byte's codeword, which is all that a canonical code needs.
//!
//! A length is told as its leaf's *height* above the deepest one, and bytes without a codeword as
//! *gaps*. Each takes a fixed prefix code, chosen by the height that a [`Guide`] makes likely.
//! The list needs no count: it ends when the leaves fill the tree.

use super::{MAX_LEN, Text};
use crate::bits::{BitReader, BitWriter};
use crate::error::{Damage, damage};

/// The length of each byte's codeword, or 0.
pub type Lens = [u8; 256];

/// What the heights are expected to follow.
#[derive(Clone, Copy)]
pub enum Guide<'a> {
    /// Those of the bytes just below.
    Neighbours,
    /// Those of the bytes that are just more frequent in such text.
    Text(Text),
    /// Those of the same bytes in an earlier code.
    Earlier(&'a Lens),
}

const DEPTH_BITS: u32 = 4;
/// Token 0 is a gap, and token `h + 1` a height of `h`.
const TOKENS: usize = 12;
const GAP: usize = 0;
const LONGEST_TOKEN: u32 = 7;
const HEIGHTS: usize = 8;

/// The situations that have token codes of their own.
const AFTER_GAP: usize = 0;
const NEAR_GAP: usize = 1;
const DENSE: usize = 2;
const EARLIER: usize = 3;

/// By situation and expected height: the length of each token's codeword.
#[rustfmt::skip]
const TOKEN_LENS: [[&[u8; TOKENS]; HEIGHTS]; 4] = [
    [b"012355677776", b"012355677776", b"022235566776", b"023323555776",
     b"044431445776", b"044333234566", b"045543223566", b"066664432234"],
    [b"123566777766", b"133366666666", b"232344555677", b"244323457777",
     b"156543346776", b"456543223577", b"356754322457", b"467755332245"],
    [b"312477777777", b"521367777666", b"432234666655", b"554214677776",
     b"565421467777", b"576542146777", b"566664214677", b"667666421457"],
    [b"213477777777", b"731247777777", b"752135777776", b"775213577776",
     b"777521357776", b"777652136766", b"777765213577", b"777777731247"],
];

#[derive(Clone, Copy)]
struct TokenCode {
    /// By token: its codeword and that one's length.
    codewords: [(u8, u8); TOKENS],
    /// By the next bits: the token times 8, plus its length.
    tokens: [u8; 1 << LONGEST_TOKEN],
}

static TOKEN_CODES: [TokenCode; 4 * HEIGHTS] = {
    let mut codes = [TokenCode { codewords: [(0, 0); TOKENS], tokens: [0; 1 << LONGEST_TOKEN] }; 4 * HEIGHTS];
    let mut k = 0;
    while k < codes.len() {
        let (mut window, mut step) = (0, 0);
        while step < LONGEST_TOKEN as usize * TOKENS {
            let (len, token) = (1 + (step / TOKENS) as u8, step % TOKENS);
            if TOKEN_LENS[k / HEIGHTS][k % HEIGHTS][token] - b'0' == len {
                let spare = LONGEST_TOKEN as u8 - len;
                codes[k].codewords[token] = ((window >> spare) as u8, len);
                let end = window + (1 << spare);
                while window < end {
                    codes[k].tokens[window] = token as u8 * 8 + len;
                    window += 1;
                }
            }
            step += 1;
        }
        assert!(window == 1 << LONGEST_TOKEN, "every token code is complete");
        k += 1;
    }
    codes
};

static IN_ORDER: [u8; 256] = {
    let (mut order, mut byte) = ([0; 256], 0);
    while byte < 256 {
        order[byte] = byte as u8;
        byte += 1;
    }
    order
};

/// What writer and reader both know of the list so far. Places count the bytes in the guide's order.
struct Forecast<const FROM_EARLIER: bool> {
    /// By place: the height in the earlier code, or -1.
    earlier: [i8; 256],
    /// In sixteenths: how far above `earlier`, or else above 0, the last heights have been.
    drift: i32,
    /// A bit for each height so far, the latest lowest: whether a gap came before it.
    gaps: u32,
}

impl<const FROM_EARLIER: bool> Forecast<FROM_EARLIER> {
    #[inline(always)]
    fn new(guide: Guide) -> Self {
        let Guide::Earlier(lens) = guide else { return Self { earlier: [0; 256], drift: 32, gaps: 1 } };
        let depth = depth(lens) as i8;
        Self { earlier: lens.map(|len| if len == 0 { -1 } else { depth - len as i8 }), drift: 0, gaps: 0 }
    }

    #[inline(always)]
    fn base(&self, place: usize) -> i32 {
        if FROM_EARLIER { self.earlier[place % 256].into() } else { 0 }
    }

    #[inline(always)]
    fn code(&self, place: usize, after_gap: bool) -> &'static TokenCode {
        let situation = match () {
            () if after_gap => AFTER_GAP,
            () if FROM_EARLIER => EARLIER,
            () if self.gaps & 7 != 0 => NEAR_GAP,
            () => DENSE,
        };
        let expected = (self.base(place) + ((self.drift + 8) >> 4)).clamp(0, HEIGHTS as i32 - 1);
        &TOKEN_CODES[situation * HEIGHTS + expected as usize]
    }

    #[inline(always)]
    fn learn(&mut self, place: usize, after_gap: bool, height: u32) {
        let surprise = 16 * (height as i32 - self.base(place)) - self.drift;
        self.drift += surprise >> if FROM_EARLIER { 3 } else { 1 };
        self.gaps = self.gaps << 1 | u32::from(after_gap);
    }
}

fn depth(lens: &Lens) -> u32 {
    lens.iter().fold(0, |deepest, &len| len.max(deepest)).into()
}

/// Writes the lengths of a complete code.
#[inline(always)]
pub fn write(out: &mut BitWriter, lens: &Lens, guide: Guide) {
    let by_place = match guide {
        Guide::Neighbours => lens,
        Guide::Text(text) => &text.order().map(|byte| lens[usize::from(byte)]),
        Guide::Earlier(_) => return write_list::<true>(out, lens, guide),
    };
    write_list::<false>(out, by_place, guide);
}

#[inline(always)]
fn write_list<const FROM_EARLIER: bool>(out: &mut BitWriter, by_place: &Lens, guide: Guide) {
    let (mut forecast, depth) = (Forecast::<FROM_EARLIER>::new(guide), depth(by_place));
    out.write(depth.into(), DEPTH_BITS);
    let (places, count) = super::counts::nonzero(by_place);
    let mut next = 0;
    for place in places[..count].iter().map(|&place| usize::from(place)) {
        // Gaps come at random, so theirs are bits that may be none rather than a branch.
        let (gap, height) = ((place - next) as u32, depth - u32::from(by_place[place]));
        let (mark, mark_len) = forecast.code(next, false).codewords[GAP];
        let gamma_len = 2 * (gap | 1).ilog2() + 1;
        let keep = u32::from(gap > 0).wrapping_neg();
        let (bits, len) =
            ((u32::from(mark) << gamma_len | gap) & keep, (u32::from(mark_len) + gamma_len) & keep);
        let (token, token_len) = forecast.code(place, gap > 0).codewords[height as usize + 1];
        out.write((bits << token_len | u32::from(token)).into(), len + u32::from(token_len));
        forecast.learn(place, gap > 0, height);
        next = place + 1;
    }
}

/// Reads the lengths of a complete code.
#[inline(always)]
pub fn read(input: &mut BitReader, guide: Guide) -> Result<Lens, Damage> {
    let order = match guide {
        Guide::Neighbours => &IN_ORDER,
        Guide::Text(text) => text.order(),
        Guide::Earlier(_) => return read_list::<true>(input, &IN_ORDER, guide),
    };
    read_list::<false>(input, order, guide)
}

#[inline(always)]
fn read_list<const FROM_EARLIER: bool>(
    input: &mut BitReader,
    order: &[u8; 256],
    guide: Guide,
) -> Result<Lens, Damage> {
    /// A gap's token and size, and a height's token.
    const LONGEST_ENTRY: u32 = 2 * LONGEST_TOKEN + 15;
    let depth = input.read(DEPTH_BITS)? as u32;
    if !(1..=MAX_LEN).contains(&depth) {
        return Err(damage!("a code is {depth} deep, not 1 to {MAX_LEN}"));
    }
    let (mut forecast, mut lens) = (Forecast::<FROM_EARLIER>::new(guide), [0; 256]);
    let (mut place, mut free) = (0, 1_i32 << depth);
    while free > 0 {
        let (mut bits, mut used) = (input.peek(), 0);
        while free > 0 && used + LONGEST_ENTRY <= BitReader::PEEK_BITS {
            let mut token = |code: &TokenCode, bits: &mut u64| {
                let entry = u32::from(code.tokens[(*bits >> (64 - LONGEST_TOKEN)) as usize]);
                (*bits, used) = (*bits << (entry % 8), used + entry % 8);
                entry / 8
            };
            let mut found = token(forecast.code(place, false), &mut bits);
            let after_gap = found == GAP as u32;
            if after_gap {
                // Eight zeros or more make a gap that passes the last byte.
                let zeros = bits.leading_zeros().min(8);
                let gamma_len = 2 * zeros + 1;
                place += (bits >> (64 - gamma_len)) as usize | 1 << zeros;
                bits <<= gamma_len;
                found = token(forecast.code(place, true), &mut bits);
                used += gamma_len;
            }
            let (height, Some(&byte)) = (found - 1, order.get(place)) else {
                return Err(damage!("the bytes run out before their code is complete"));
            };
            if height >= depth {
                return Err(damage!("a leaf is {height} high in a code that is {depth} deep"));
            }
            lens[usize::from(byte)] = (depth - height) as u8;
            forecast.learn(place, after_gap, height);
            (place, free) = (place + 1, free - (1 << height));
        }
        input.skip(used)?;
    }
    if free < 0 { Err(damage!("a code has more leaves than fit")) } else { Ok(lens) }
}
