//! The unsigned integers in which a grid is computed.

use std::ops::{BitAnd, BitOr, BitXor, Shl, Shr};

use crate::system::pages::Integer;

/// An integer whose arithmetic wraps.
pub trait Element:
    Integer
    + Ord
    + Into<u64>
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + BitXor<Output = Self>
    + Shl<u32, Output = Self>
    + Shr<u32, Output = Self>
{
    const BITS: u32;

    /// The low bits of `value`.
    fn truncate(value: u64) -> Self;
    fn plus(self, other: Self) -> Self;
    fn minus(self, other: Self) -> Self;
    /// A shift to the right that keeps the sign.
    fn signed_shift(self, bits: u32) -> Self;
    /// How many binary digits it has. Zero has none.
    fn bit_len(self) -> Self;

    /// Numbers the differences 0, -1, 1, -2 and so on from 0 up.
    #[inline(always)]
    fn zigzag(self) -> Self {
        (self << 1) ^ self.signed_shift(Self::BITS - 1)
    }

    #[inline(always)]
    fn unzigzag(self) -> Self {
        (self >> 1) ^ Self::default().minus(self & Self::truncate(1))
    }
}

macro_rules! elements {
    ($($unsigned:ty)*) => {$(
        impl Element for $unsigned {
            const BITS: u32 = Self::BITS;

            #[inline(always)]
            fn truncate(value: u64) -> Self {
                value as Self
            }

            #[inline(always)]
            fn plus(self, other: Self) -> Self {
                self.wrapping_add(other)
            }

            #[inline(always)]
            fn minus(self, other: Self) -> Self {
                self.wrapping_sub(other)
            }

            #[inline(always)]
            fn signed_shift(self, bits: u32) -> Self {
                (self.cast_signed() >> bits).cast_unsigned()
            }

            #[inline(always)]
            fn bit_len(self) -> Self {
                (Self::BITS - self.leading_zeros()) as Self
            }
        }
    )*};
}

elements!(u8 u16 u32 u64);
