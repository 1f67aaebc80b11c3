//! What a code costs for given weights, and what the alternatives would.

use super::figure::{Decimal, Figure};
use crate::model::classic::{self, Alphabet, Choices, Code, End, Header};

pub struct Analysis {
    pub alphabet: Alphabet,
    pub figure: Figure,
    /// The sum of the weights.
    pub total: Decimal,
    /// The least that any code for single symbols could take.
    pub entropy_bits: f64,
    pub payload_bits: Decimal,
    /// With codewords that all have the same length.
    pub fixed_bits: Decimal,
    /// The size of the input. Typed weights have none.
    pub raw_bits: Option<Decimal>,
    pub header_bits: [(Header, u64); 6],
}

impl Analysis {
    /// `code`'s weights are in units of their last decimal, and were counted in `input_len` bytes.
    pub fn new(
        code: Code<'static>,
        alphabet: Alphabet,
        end: End,
        decimals: u32,
        input_len: Option<u64>,
    ) -> Self {
        let decimal = |units| Decimal { units, decimals };
        let total: u64 = code.weights.iter().sum();
        let information =
            |weight: u64| decimal(weight.into()).to_f64() * (total as f64 / weight as f64).log2();
        let present = code.weights.iter().filter(|&&weight| weight > 0);
        let fixed_width = code.weights.len().next_power_of_two().ilog2();
        Self {
            alphabet,
            total: decimal(total.into()),
            entropy_bits: present.fold(0.0, |sum, &weight| sum + information(weight)),
            payload_bits: decimal(code.book.payload_bits(&code.weights)),
            fixed_bits: decimal(u128::from(total) * u128::from(fixed_width)),
            raw_bits: input_len.map(|len| decimal(u128::from(len) * 8)),
            header_bits: Header::ALL
                .map(|header| (header, classic::header_bits(Choices { alphabet, header, end }, &code))),
            figure: Figure::new(code.tree.map(Some)).weighted(code.weights, decimals),
        }
    }

    /// How many different symbols there are.
    pub fn distinct(&self) -> usize {
        self.figure.tree.symbols().len()
    }

    /// `bits` for each symbol of the input.
    pub fn per_symbol(&self, bits: f64) -> f64 {
        if self.total.units == 0 { 0.0 } else { bits / self.total.to_f64() }
    }
}
