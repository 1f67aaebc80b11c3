//! "Files and frames" and "Blocks".

use super::{Damage, Decoder, Feature, Input, Result, require};

const MAGIC: [u8; 4] = [0x89, 0x48, 0x55, 0x46];

impl Decoder {
    /// What a whole file stands for.
    pub fn file(&mut self, file: &[u8]) -> Result<Vec<u8>> {
        let mut input = Input::new(file);
        let mut content = self.frame(&mut input)?;
        while input.rest().iter().any(|&byte| byte != 0) {
            self.meet(Feature::SecondFrame);
            content.extend(self.frame(&mut input)?);
        }
        if !input.rest().is_empty() {
            self.meet(Feature::TrailingZeros);
        }
        Ok(content)
    }

    fn frame(&mut self, input: &mut Input) -> Result<Vec<u8>> {
        let mut summed = input.bytes(6)?.to_vec();
        require(summed[..4] == MAGIC, "the magic number is wrong")?;
        require((1..=2).contains(&summed[4]), "the version is unknown")?;
        require(summed[5] <= 1, "a flag is unknown")?;
        if summed[5] == 1 {
            self.meet(Feature::Directory);
        }

        let mut content = Vec::new();
        while let model @ 1.. = input.byte()? {
            if !content.is_empty() {
                self.meet(Feature::SecondBlock);
            }
            let (block, checksum) = self.block(input, model, content.len() as u64)?;
            content.extend(block);
            summed.extend(checksum.to_le_bytes());
        }
        if content.is_empty() {
            self.meet(Feature::EmptyFrame);
        }

        require(input.varint()? == content.len() as u64, "the total is wrong")?;
        Checksum::read(input)?.must_be(crc32fast::hash(&summed))?;
        Ok(content)
    }

    /// The bytes and the checksum of a block that follows `earlier` bytes of content.
    fn block(&mut self, input: &mut Input, model: u64, earlier: u64) -> Result<(Vec<u8>, u32)> {
        let size = input.varint()?;
        require((1..=8_388_608).contains(&size), "a block's size is out of range")?;
        let coded_size = if model == 1 { size } else { input.varint()? };
        let limit = if model == 6 { 48 * size + 8192 } else { size };
        require((1..=limit).contains(&coded_size), "a block's coded size is out of range")?;
        let checksum = Checksum::read(input)?;

        let block = self.body(model, size, input.bytes(coded_size)?)?;
        require(block.len() as u64 == size, "a body does not give its block's size")?;
        checksum.must_be(crc32fast::hash(&block) ^ earlier as u32)?;
        Ok((block, checksum.value))
    }

    /// The bytes that the body of a block of `size` bytes gives. It is for the caller to count them.
    pub fn body(&mut self, model: u64, size: u64, body: &[u8]) -> Result<Vec<u8>> {
        let body = &mut Input::new(body);
        let block = match model {
            1 => body.bytes(size)?.to_vec(),
            2 => self.string(body, size)?,
            3 => self.planes(body, size)?,
            4 => self.matches(body, size)?,
            5 => self.words(body, size)?,
            6 => self.classic(body, size)?,
            _ => return Err(Damage::Rule("the model is unknown")),
        };
        body.used_up()?;
        self.meet(Feature::Model(model));
        Ok(block)
    }
}

/// A checksum field and its place in the file.
struct Checksum {
    at: usize,
    value: u32,
}

impl Checksum {
    fn read(input: &mut Input) -> Result<Self> {
        Ok(Checksum { at: input.position(), value: input.little_endian(4)? as u32 })
    }

    fn must_be(&self, expected: u32) -> Result<()> {
        if self.value == expected { Ok(()) } else { Err(Damage::Checksum { at: self.at, expected }) }
    }
}
