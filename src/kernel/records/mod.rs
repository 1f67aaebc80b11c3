//! The hot loops of the `records` model.
