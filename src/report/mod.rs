//! The facts and pictures behind `huff inspect`.
