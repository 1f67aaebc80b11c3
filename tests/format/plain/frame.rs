//! "Files and frames", "Blocks" and "Short frames".

mod copies;

use super::{Damage, Decoder, Feature, Input, Result, require};

const MAGIC: [u8; 4] = [0x89, 0x48, 0x55, 0x46];
const UNFINISHED: [u8; 4] = [0xF6, 0x48, 0x55, 0x46];

impl Decoder {
    /// What a whole file stands for.
    pub fn file(&mut self, file: &[u8]) -> Result<Vec<u8>> {
        let mut input = Input::new(file);
        let mut content = Vec::new();
        loop {
            let opening = input.rest();
            let frame = self.frame(&mut input)?;
            let is_index = opening[4..6] == [3, 2];
            if is_index {
                self.meet(Feature::Framing("index"));
            } else {
                content.extend(frame);
            }
            let next = &input.rest()[..input.rest().len().min(4)];
            if (is_index || opening[5] % 2 == 1) && !next.is_empty() && UNFINISHED.starts_with(next) {
                self.meet(Feature::Framing("unfinished"));
                return Ok(content);
            }
            if input.rest().iter().all(|&byte| byte == 0) {
                break;
            }
            self.meet(Feature::SecondFrame);
        }
        if !input.rest().is_empty() {
            self.meet(Feature::TrailingZeros);
        }
        Ok(content)
    }

    fn frame(&mut self, input: &mut Input) -> Result<Vec<u8>> {
        let (start, opening) = (input.position(), input.clone());
        let mut summed = input.bytes(6)?.to_vec();
        require(summed[..4] == MAGIC, "the magic number is wrong")?;
        let (version, flags) = (summed[4], u64::from(summed[5]));
        match (version, flags / 2) {
            (1, 0) | (2 | 3, 0 | 10..=31) | (3, 32 | 42..=63) => {}
            (3, 1) if flags == 2 => {}
            (2 | 3, 64..=95) if flags % 2 == 0 => {
                require(has_model(version, flags / 2 - 64), "the model is unknown")?;
                return self.short_frame(input, opening, flags / 2 - 64);
            }
            _ => return Err(Damage::Rule("the version or a flag is unknown")),
        }
        if flags % 2 == 1 {
            self.meet(Feature::Directory);
        }

        let base = if flags >= 64 { self.base(input, &opening)? } else { Vec::new() };
        let mut frame = Frame { version, flags, start, base, content: Vec::new() };
        loop {
            let mark = input.clone();
            let model = input.byte()?;
            frame.anchor(input, &mark)?;
            if model == 0 {
                if frame.content.is_empty() {
                    self.meet(Feature::EmptyFrame);
                }
                require(version > 1 || input.varint()? == frame.content.len() as u64, "the total is wrong")?;
                Checksum::read(input)?.must_be(crc32fast::hash(&summed))?;
                frame.check(input, &mark)?;
                return Ok(frame.content);
            }
            if !frame.content.is_empty() {
                self.meet(Feature::SecondBlock);
            }
            summed.extend(self.block(input, &mark, model, &mut frame)?.to_le_bytes());
        }
    }

    /// Adds to `frame` the block that starts at `mark`, from its Size on, and returns its checksum.
    fn block(&mut self, input: &mut Input, mark: &Input, model: u64, frame: &mut Frame) -> Result<u32> {
        require(
            has_model(frame.version, model % 128) && (frame.version > 1 || model < 128),
            "the model is unknown",
        )?;
        let (has_copies, model) = (model >= 128, model % 128);
        let size = input.varint()?;
        require((1..=8_388_608).contains(&size), "a block's size is out of range")?;
        let (own_size, list_size) = if has_copies { (input.varint()?, input.varint()?) } else { (size, 0) };
        let longest_list = if frame.version == 2 { size } else { 2 * size + 64 };
        let in_range = own_size < size && (5..=longest_list).contains(&list_size);
        require(!has_copies || in_range, "a size that goes with copies is out of range")?;
        let coded_size = coded_size(input, model, own_size)?;
        let checksum = Checksum::read(input)?;
        frame.check(input, mark)?;

        let (place, body_start) = (frame.content.len(), input.clone());
        let body = input.bytes(coded_size)?;
        let list = input.bytes(list_size.saturating_sub(4))?;
        if has_copies {
            let summed = since(&body_start, input);
            Checksum::read(input)?.must_be(crc32fast::hash(summed))?;
        }
        if frame.version > 1 {
            self.meet(Feature::Framing(if own_size == 0 { "only copies" } else { "checked block" }));
        }
        let own = self.body(model, own_size, body)?;
        require(own.len() as u64 == own_size, "a body does not give its block's size")?;
        let copies = if has_copies { self.list(list, frame.version, size)? } else { Vec::new() };
        self.copies(&copies, &own, place as u64 + size, frame)?;
        checksum.must_be(crc32fast::hash(&frame.content[place..]) ^ place as u32)?;
        Ok(checksum.value)
    }

    /// The content of the short frame that starts at `opening`, from its Size on.
    fn short_frame(&mut self, input: &mut Input, opening: Input, model: u64) -> Result<Vec<u8>> {
        let size = input.varint()?;
        require(size <= 65_536, "a short frame's size is out of range")?;
        let coded_size = coded_size(input, model, size)?;
        let framing = crc32fast::hash(since(&opening, input));
        let framing = if opening.rest()[4] == 3 { !framing } else { framing };
        let checksum = Checksum::read(input)?;
        self.meet(Feature::Framing(if size == 0 { "empty short frame" } else { "short frame" }));
        let content = self.body(model, size, input.bytes(coded_size)?)?;
        require(content.len() as u64 == size, "a body does not give its block's size")?;
        checksum.must_be(crc32fast::hash(&content) ^ framing)?;
        Ok(content)
    }

    /// The bytes that the body of a block of `size` bytes gives. It is for the caller to count them.
    pub fn body(&mut self, model: u64, size: u64, body: &[u8]) -> Result<Vec<u8>> {
        let body = &mut Input::new(body);
        let block = match model {
            1 => body.bytes(size)?.to_vec(),
            2 => self.string(body, size)?,
            3 => self.planes(body, size)?,
            4 => self.first_matches(body, size)?,
            5 | 9 => self.words(body, size, model == 9)?,
            6 => self.classic(body, size)?,
            7 => self.matches(body, size)?,
            8 | 10 => self.records(model, body, size)?,
            11 => self.grid(body, size)?,
            12 => self.sqlite(body, size)?,
            13 => self.utf16(body, size)?,
            _ => return Err(Damage::Rule("the model is unknown")),
        };
        body.used_up()?;
        self.meet(Feature::Model(model));
        Ok(block)
    }
}

/// A frame as far as it has been read.
struct Frame {
    version: u8,
    flags: u64,
    /// Where it starts in the file.
    start: usize,
    base: Vec<u8>,
    content: Vec<u8>,
}

impl Frame {
    /// Reads Flags, Place and Offset of the block or end mark that starts at `mark`.
    fn anchor(&self, input: &mut Input, mark: &Input) -> Result<()> {
        if self.version > 1 {
            require(input.byte()? == self.flags, "the flags are not the frame's")?;
            require(input.varint()? == self.content.len() as u64, "the place is wrong")?;
            require(input.varint()? == (mark.position() - self.start) as u64, "the offset is wrong")?;
        }
        Ok(())
    }

    /// Reads its Check.
    fn check(&self, input: &mut Input, mark: &Input) -> Result<()> {
        let expected = crc32fast::hash(since(mark, input));
        match self.version {
            1 => Ok(()),
            2 => Checksum::read(input)?.must_be(expected),
            _ => Checksum::read(input)?.must_be(!expected),
        }
    }
}

fn has_model(version: u8, model: u64) -> bool {
    model <= [6, 9, 13][usize::from(version) - 1]
}

/// How many bytes `model` has for `size` bytes.
fn coded_size(input: &mut Input, model: u64, size: u64) -> Result<u64> {
    if model == 1 {
        return Ok(size);
    }
    let coded_size = input.varint()?;
    let limit = if model == 6 { 48 * size + 8192 } else { size };
    require(size > 0 && (1..=limit).contains(&coded_size), "a block's coded size is out of range")?;
    Ok(coded_size)
}

/// The bytes from one position to a later one.
fn since<'a>(from: &Input<'a>, to: &Input) -> &'a [u8] {
    &from.rest()[..to.position() - from.position()]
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
