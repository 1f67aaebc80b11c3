//! One thread's way into the models.

use std::any::Any;

use super::choose::Judge;
use super::{Coded, ModelId, Plan};
use crate::bits::Cursor;
use crate::buffer::Buffer;
use crate::error::Damage;
use crate::kernel::Kernel;

/// One thread's scratch space, reused from block to block.
#[derive(Default)]
pub struct Workspace {
    judge: Judge,
    /// One value of each type that a decoder has asked for.
    scratch: Vec<Box<dyn Any + Send + Sync>>,
}

impl Workspace {
    /// For one input after another, where short ones must be as quick for their size as long ones.
    pub fn for_series() -> Self {
        Self { judge: Judge::for_series(), scratch: Vec::new() }
    }

    /// Makes `out` the blocks of `chunk`, which is not empty.
    pub fn encode(&mut self, plan: &Plan, chunk: &[u8], out: &mut Coded) {
        out.start(chunk.len());
        self.judge.encode(plan, chunk, out);
    }

    /// Makes `out` the `len` bytes that `body` stands for. `body` is left with scrap.
    pub fn decode(
        &mut self,
        kernel: Kernel,
        model: ModelId,
        body: &mut Buffer,
        len: usize,
        out: &mut Buffer,
    ) -> Result<(), Damage> {
        if model == ModelId::Stored {
            // This spares the copy.
            std::mem::swap(body, out);
            return Ok(());
        }
        model.decode(kernel, Cursor::new(body), len, self, out)
    }

    /// The scratch space of the decoders that take a `T`, which is made when the first of them runs.
    pub fn scratch<T: Any + Default + Send + Sync>(&mut self) -> &mut T {
        if !self.scratch.iter().any(|scratch| scratch.is::<T>()) {
            self.scratch.push(Box::new(T::default()));
        }
        self.scratch.iter_mut().find_map(|scratch| scratch.downcast_mut()).expect("it is there now")
    }
}
