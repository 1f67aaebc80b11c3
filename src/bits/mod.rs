//! Bits in and out, most significant first, and the byte-aligned integers of the `.huf` format.

mod cursor;
mod reader;
pub mod varint;
mod writer;

pub use cursor::Cursor;
pub use reader::BitReader;
pub use writer::BitWriter;

/// A string of bits of any length, such as a codeword of a deep tree.
pub type Bits = bitvec::vec::BitVec<u8, bitvec::order::Msb0>;

/// `bits` as the characters `0` and `1`.
pub fn spell(bits: &Bits) -> String {
    bits.iter().by_vals().map(|bit| if bit { '1' } else { '0' }).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::damage;

    fn spell(write: impl FnOnce(&mut BitWriter)) -> String {
        let mut writer = BitWriter::new();
        write(&mut writer);
        super::spell(&writer.into_bits())
    }

    #[test]
    fn unary_and_gamma_are_spelled_as_taught() {
        assert_eq!(spell(|w| w.write_unary(1)), "1");
        assert_eq!(spell(|w| w.write_unary(4)), "0001");
        for (n, bits) in [(1, "1"), (2, "010"), (5, "00101"), (8, "0001000"), (32, "00000100000")] {
            assert_eq!(spell(|w| w.write_gamma(n)), bits);
        }
    }

    #[test]
    fn every_width_reads_back_at_every_offset() {
        let pattern = 0xB5AD_4ECE_DA1C_E2A9_u64;
        let mut writer = BitWriter::new();
        for width in 1..=64 {
            writer.write(pattern >> (64 - width), width);
            writer.write_gamma(pattern >> (64 - width));
            writer.write_unary(u64::from(width) * 3);
        }
        let bytes = writer.finish();
        let mut reader = BitReader::new(&bytes);
        for width in 1..=64 {
            assert_eq!(reader.read(width), Ok(pattern >> (64 - width)));
            assert_eq!(reader.read_gamma(), Ok(pattern >> (64 - width)));
            assert_eq!(reader.read_unary(), Ok(u64::from(width) * 3));
        }
        assert_eq!(reader.align(), Ok(bytes.len()));
    }

    #[test]
    fn reading_past_the_end_is_damage() {
        let early = Err(damage!("the bits end too early"));
        assert_eq!(BitReader::new(&[0xFF]).read(9), early);
        assert_eq!(BitReader::new(&[0; 20]).read_unary(), early);
        assert_eq!(BitReader::new(&[0x01]).read_gamma(), early);
    }

    #[test]
    fn varints_have_one_spelling() {
        for value in [0, 127, 128, 16_383, 16_384, u64::from(u32::MAX), u64::MAX] {
            let bytes: Vec<u8> = varint::bytes(value).collect();
            assert_eq!(Cursor::new(&bytes).varint(), Ok(value));
        }
        assert!(Cursor::new(&[0x80, 0x00]).varint().is_err());
        assert!(Cursor::new(&[0xFF; 11]).varint().is_err());
        assert!(Cursor::new(&[0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0x02]).varint().is_err());
    }
}
