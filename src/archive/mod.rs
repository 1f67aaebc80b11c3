//! A directory as a tar stream, and back.
