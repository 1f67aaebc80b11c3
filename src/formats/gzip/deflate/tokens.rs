//! A piece's tokens, which a parser adds a step at a time.

use std::ops::Deref;

use super::PIECE;
use super::links::STEP;
use super::token::{MAX_MATCH, Token};

/// More than a step can yield. A power of two, so that a remainder stands in for a check of bounds.
const ROOM: usize = (STEP + MAX_MATCH + 2).next_power_of_two();

#[derive(Default)]
pub struct Tokens {
    all: Vec<Token>,
    len: usize,
}

impl Tokens {
    pub fn clear(&mut self) {
        self.len = 0;
    }

    #[inline(always)]
    pub fn writer(&mut self) -> Writer<'_> {
        if self.all.len() < self.len + ROOM {
            self.all.reserve_exact((PIECE + ROOM).saturating_sub(self.all.len()));
            self.all.resize(self.len + ROOM, Token::default());
        }
        let room = self.all[self.len..].first_chunk_mut().expect("the room was just made");
        Writer { room, len: 0, total: &mut self.len }
    }
}

impl Deref for Tokens {
    type Target = [Token];

    fn deref(&self) -> &[Token] {
        &self.all[..self.len]
    }
}

/// Adds one step's tokens. Unlike a `Vec`, it keeps its length in a register.
pub struct Writer<'a> {
    room: &'a mut [Token; ROOM],
    len: usize,
    total: &'a mut usize,
}

impl Writer<'_> {
    #[inline(always)]
    pub fn push(&mut self, token: Token) {
        self.room[self.len % ROOM] = token;
        self.len += 1;
    }

    /// Adds the first `count` bytes of `word`, at most two, without a branch.
    #[inline(always)]
    pub fn push_literals(&mut self, word: u64, count: usize) {
        self.room[self.len % ROOM] = Token::literal(word as u8);
        self.room[(self.len + 1) % ROOM] = Token::literal((word >> 8) as u8);
        self.len += count;
    }
}

impl Drop for Writer<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        *self.total += self.len;
    }
}
