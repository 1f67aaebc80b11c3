//! The `grid` model: an array of numbers, each predicted from its neighbours to the left and above.
//!
//! It knows no file format. `detect` finds the elements, the channels and the length of a row from the
//! bytes, and a header in front only shifts the grid. `docs/format-grid.md` is the format.
//!
//! ```text
//! bytes -> elements (or their ranks) -> channels -> residuals -> symbols by context, and extra bits
//! ```

mod decode;
mod detect;
mod dictionary;
mod encode;
mod layout;
mod planes;
mod symbols;
#[cfg(test)]
mod tests;

pub use decode::{decode, outline};
pub use encode::Encoder;

use crate::kernel::grid::predict::{Base, Predictor};

/// By their numbers in the format. Those of one base stand together.
const PREDICTORS: [Predictor; 13] = [
    Predictor { base: Base::Zero, order: 0 },
    Predictor { base: Base::Zero, order: 1 },
    Predictor { base: Base::Zero, order: 2 },
    Predictor { base: Base::Zero, order: 3 },
    Predictor { base: Base::Zero, order: 4 },
    Predictor { base: Base::Above, order: 0 },
    Predictor { base: Base::Above, order: 1 },
    Predictor { base: Base::Above, order: 2 },
    Predictor { base: Base::Smooth, order: 0 },
    Predictor { base: Base::Smooth, order: 1 },
    Predictor { base: Base::Slope, order: 1 },
    Predictor { base: Base::Layer, order: 0 },
    Predictor { base: Base::Layer, order: 1 },
];
