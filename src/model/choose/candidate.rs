//! A model as the judge sees it, whatever its type.

use crate::model::levels::Tier;
use crate::model::{Choice, Coded, Coders, Estimate, Model, ModelId};

pub struct Candidate {
    pub model: ModelId,
    pub choice: Choice,
    pub tier: Tier,
    pub encoder: Box<dyn AnyModel>,
}

impl Candidate {
    pub fn new<M: Model + 'static>(model: ModelId, choice: Choice, tier: Tier) -> Self {
        Self { model, choice, tier, encoder: Box::new(WithLayout { model: M::default(), layout: None }) }
    }
}

/// A [`Model`] that keeps the layout of its last offer to itself.
pub trait AnyModel: Send + Sync {
    fn offer(&mut self, coders: &mut Coders, stretch: &[u8]) -> Option<Estimate>;
    fn second_estimate(&mut self, coders: &mut Coders, stretch: &[u8]) -> Option<Estimate>;
    fn cuts(&self) -> Vec<usize>;
    /// Codes the stretch of the last offer.
    fn encode(&mut self, coders: &mut Coders, stretch: &[u8], out: &mut Coded);
    fn force(&mut self, coders: &mut Coders, stretch: &[u8], out: &mut Coded);
    /// Frees the scratch space.
    fn release(&mut self);
}

struct WithLayout<M: Model> {
    model: M,
    layout: Option<M::Layout>,
}

impl<M: Model> AnyModel for WithLayout<M> {
    fn offer(&mut self, coders: &mut Coders, stretch: &[u8]) -> Option<Estimate> {
        let offer = self.model.offer(coders, stretch);
        let estimate;
        (self.layout, estimate) = offer.map(|offer| (offer.layout, offer.estimate)).unzip();
        estimate
    }

    fn second_estimate(&mut self, coders: &mut Coders, stretch: &[u8]) -> Option<Estimate> {
        self.model.second_estimate(coders, stretch)
    }

    fn cuts(&self) -> Vec<usize> {
        self.layout.as_ref().map(M::cuts).unwrap_or_default()
    }

    fn encode(&mut self, coders: &mut Coders, stretch: &[u8], out: &mut Coded) {
        self.model.encode(coders, self.layout.as_ref(), stretch, out);
    }

    fn force(&mut self, coders: &mut Coders, stretch: &[u8], out: &mut Coded) {
        self.model.force(coders, stretch, out);
    }

    fn release(&mut self) {
        self.model = M::default();
    }
}
