//! What every model's encoder does: it says what a stretch of input would take, and codes it if asked.

use super::{Coded, Coders};

/// A model's encoder, with the scratch space that it reuses. It knows no other model.
pub trait Model: Default + Send + Sync {
    /// What a look at a stretch has found, such as the width of an array's elements.
    type Layout;

    /// Whether the model takes many files of an archive at once. Any other is shown each large file alone.
    const SPANS_FILES: bool = false;

    /// Looks at samples of `stretch`, which is not empty. Every stretch of every file comes here, so
    /// `None`, for input of another kind, must cost next to nothing.
    fn offer(&mut self, coders: &mut Coders, stretch: &[u8]) -> Option<Offer<Self::Layout>>;

    /// Adds blocks for all of `stretch`. There is no `layout` if the model is used without an offer.
    fn encode(&mut self, coders: &mut Coders, layout: Option<&Self::Layout>, stretch: &[u8], out: &mut Coded);

    /// A surer estimate than the offer's, if one can be had for a small part of the time of coding.
    /// It is asked for only when another model has coded the stretch and the case is close.
    fn second_estimate(&mut self, _coders: &mut Coders, _stretch: &[u8]) -> Option<Estimate> {
        None
    }

    /// The places inside the stretch, in order, where input of this model's kind begins or ends.
    /// The parts are then judged one by one.
    fn cuts(_layout: &Self::Layout) -> Vec<usize> {
        Vec::new()
    }

    /// Adds blocks for all of `stretch`, whatever it holds. A model may spare itself the estimate here.
    fn force(&mut self, coders: &mut Coders, stretch: &[u8], out: &mut Coded) {
        let layout = self.offer(coders, stretch).map(|offer| offer.layout);
        self.encode(coders, layout.as_ref(), stretch, out);
    }
}

pub struct Offer<Layout> {
    pub layout: Layout,
    pub estimate: Estimate,
}

/// What a model expects of a whole stretch.
#[derive(Debug, Clone, Copy)]
pub struct Estimate {
    /// The likeliest size, in bytes.
    pub size: f32,
    /// What the size may come down to if the sample misleads.
    pub least: f32,
    /// About how many CPU cycles it takes to code and to restore.
    pub cycles: f32,
}

impl Estimate {
    /// For a stretch of `len` bytes, whose `size` may be too high by the share `doubt`.
    pub fn new(size: f32, len: usize, doubt: f32, cycles_per_byte: f32) -> Self {
        Self { size, least: size * (1.0 - doubt), cycles: cycles_per_byte * len as f32 }
    }

    /// For a stretch so short that a sample would be most of it. It is sure to be coded.
    pub fn unsampled(len: usize, cycles_per_byte: f32) -> Self {
        Self::new(0.0, len, 0.0, cycles_per_byte)
    }

    pub fn is_sampled(&self) -> bool {
        self.size > 0.0
    }
}
