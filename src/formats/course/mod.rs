//! The file layouts of university courses.
