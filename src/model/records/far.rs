//! Nothing is left here: `matches` estimates itself.
