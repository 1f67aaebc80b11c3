//! What the library exports of these formats.
