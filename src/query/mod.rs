//! Using a file without unpacking it: searching, selecting columns, and its last lines.
