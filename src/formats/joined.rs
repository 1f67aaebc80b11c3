//! A file of members that follow each other, as gzip, zstd, xz and bzip2 all allow.

use std::io::{self, ErrorKind, Read};

use super::engine::Flaw;
use crate::error::{Error, Result};
use crate::source::LookAhead;

/// How much is read at a time, and a good size for the output of one read.
pub const BUFFER: usize = 256 << 10;

/// What follows a member.
pub enum Next {
    Member,
    /// Nothing, or the zeros that tapes and block devices add.
    End,
    /// Other bytes, from `offset` on, which are ignored.
    Stray {
        offset: u64,
    },
}

/// Reads the members of one format.
pub trait Member {
    /// What the format calls one, such as `gzip member`.
    fn what(&self) -> &'static str;
    /// Gives the next bytes, or none once the member has ended and passed its checks.
    fn read(&mut self, input: &mut LookAhead<impl Read>, output: &mut [u8]) -> Result<usize, Flaw>;
    /// Passes over padding, and makes ready for what follows.
    fn next(&mut self, input: &mut LookAhead<impl Read>) -> Result<Next, Flaw>;
}

pub struct Joined<R, M> {
    input: LookAhead<R>,
    member: M,
    /// The member being read, counted from 1, and where it starts.
    number: u64,
    offset: u64,
    state: Next,
    failure: Option<(ErrorKind, String)>,
}

impl<R: Read, M: Member> Joined<R, M> {
    pub fn new(input: LookAhead<R>, member: M) -> Self {
        Self { input, member, number: 1, offset: 0, state: Next::Member, failure: None }
    }

    /// Where the bytes start that have been ignored after the last member.
    pub fn ignored_from(&self) -> Option<u64> {
        if let Next::Stray { offset } = self.state { Some(offset) } else { None }
    }

    fn decode(&mut self, output: &mut [u8]) -> Result<usize, Flaw> {
        while !output.is_empty() && matches!(self.state, Next::Member) {
            if let len @ 1.. = self.member.read(&mut self.input, output)? {
                return Ok(len);
            }
            self.number += 1;
            self.offset = self.input.offset();
            self.state = self.member.next(&mut self.input)?;
        }
        Ok(0)
    }
}

/// The error for a `flaw` that shows at `end`, in the `member` of a format that starts at `offset`.
pub fn locate(flaw: Flaw, what: &'static str, member: u64, offset: u64, end: u64) -> Error {
    match flaw {
        Flaw::Truncated => Error::Truncated { offset: end },
        Flaw::Damaged(reason) => Error::DamagedMember { what, member, offset, reason },
        Flaw::Other(error) => error,
    }
}

/// After a failure, every read fails.
impl<R: Read, M: Member> Read for Joined<R, M> {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        if let Some((kind, message)) = &self.failure {
            return Err(io::Error::new(*kind, message.clone()));
        }
        self.decode(output).map_err(|flaw| {
            let error = locate(flaw, self.member.what(), self.number, self.offset, self.input.offset());
            let error = io::Error::from(error);
            self.failure = Some((error.kind(), error.to_string()));
            error
        })
    }
}

/// Takes all zeros, and tells whether the input ends there.
pub fn pass_zeros(input: &mut LookAhead<impl Read>) -> Result<bool, Flaw> {
    match input.padding() {
        Ok(()) => Ok(true),
        Err(Error::TrailingData { .. }) => Ok(false),
        Err(error) => Err(Flaw::Other(error)),
    }
}
