//! `huff inspect`.
