//! A model and its offer as the judge sees them, whatever their types.

use std::any::Any;

use crate::model::levels::Tier;
use crate::model::{Choice, Coded, Coders, Estimate, Model, ModelId, Offer};

pub struct Candidate {
    pub model: ModelId,
    pub choice: Choice,
    pub tier: Tier,
    pub spans_files: bool,
    pub encoder: Box<dyn AnyModel>,
}

impl Candidate {
    pub fn new<M: Model + 'static>(model: ModelId, choice: Choice, tier: Tier) -> Self {
        Self { model, choice, tier, spans_files: M::SPANS_FILES, encoder: Box::new(M::default()) }
    }
}

pub struct AnyOffer {
    pub estimate: Estimate,
    pub cuts: Vec<usize>,
    layout: Box<dyn Any>,
}

impl AnyOffer {
    /// Stands for the offer of a model that was not asked for one.
    pub fn assumed(estimate: Estimate) -> Self {
        struct NoLayout;
        Self { estimate, cuts: Vec::new(), layout: Box::new(NoLayout) }
    }
}

/// The methods of [`Model`], without its types.
pub trait AnyModel: Send + Sync {
    fn offer(&mut self, coders: &mut Coders, stretch: &[u8]) -> Option<AnyOffer>;
    fn second_estimate(&mut self, coders: &mut Coders, stretch: &[u8]) -> Option<Estimate>;
    fn encode(&mut self, coders: &mut Coders, offer: &AnyOffer, stretch: &[u8], out: &mut Coded);
    fn force(&mut self, coders: &mut Coders, stretch: &[u8], out: &mut Coded);
    /// Frees the scratch space.
    fn release(&mut self);
}

impl<M: Model + 'static> AnyModel for M {
    fn offer(&mut self, coders: &mut Coders, stretch: &[u8]) -> Option<AnyOffer> {
        let Offer { layout, estimate } = Model::offer(self, coders, stretch)?;
        Some(AnyOffer { estimate, cuts: M::cuts(&layout), layout: Box::new(layout) })
    }

    fn second_estimate(&mut self, coders: &mut Coders, stretch: &[u8]) -> Option<Estimate> {
        Model::second_estimate(self, coders, stretch)
    }

    fn encode(&mut self, coders: &mut Coders, offer: &AnyOffer, stretch: &[u8], out: &mut Coded) {
        Model::encode(self, coders, offer.layout.downcast_ref(), stretch, out);
    }

    fn force(&mut self, coders: &mut Coders, stretch: &[u8], out: &mut Coded) {
        Model::force(self, coders, stretch, out);
    }

    fn release(&mut self) {
        *self = M::default();
    }
}
