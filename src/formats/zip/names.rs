//! The name of an entry, from whichever encoding and separator its writer used.

use rawzip::extra_fields::ExtraFieldId;
use rawzip::{CreatorSystem, ZipFileHeaderRecord};

/// The upper half of the IBM PC's character set, which is the format's own.
const CP437: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐\
                     └┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{a0}";

/// With slashes between its parts. It is UTF-8, unless it comes from a Unix file system that had other bytes.
pub fn decode(record: &ZipFileHeaderRecord) -> Vec<u8> {
    let raw = record.file_path().as_bytes();
    let field = |wanted| record.extra_fields().find(|&(id, _)| id == wanted).map(|(_, data)| data);
    // Libraries say "Unix" of any name that they are given. Tools that read a Unix disk add its time.
    let is_from_unix_disk = record.version_made_by().creator_system() == CreatorSystem::UNIX
        && field(ExtraFieldId::EXTENDED_TIMESTAMP).is_some();
    // Version 1, then the checksum of the name that it stands for, in case a tool has changed only that.
    let unicode = field(ExtraFieldId::INFO_ZIP_UNICODE_PATH)
        .and_then(|data| data.strip_prefix(&[1])?.strip_prefix(&crc32fast::hash(raw).to_le_bytes()))
        .filter(|name| !name.is_empty());
    let mut name = match unicode {
        Some(name) => name.to_vec(),
        // macOS and others write UTF-8 without saying so, and little else is valid UTF-8 by chance.
        None if is_from_unix_disk || record.flags().is_utf8() || str::from_utf8(raw).is_ok() => raw.to_vec(),
        None => from_cp437(raw).into_bytes(),
    };
    if !is_from_unix_disk {
        name.iter_mut().filter(|byte| **byte == b'\\').for_each(|byte| *byte = b'/');
        if let [b'A'..=b'Z' | b'a'..=b'z', b':', b'/', ..] = name[..] {
            // A path from a drive is as absolute as one from the root.
            name.insert(0, b'/');
        }
    }
    name
}

fn from_cp437(bytes: &[u8]) -> String {
    let upper = |byte: u8| CP437.chars().nth(byte.checked_sub(0x80)?.into());
    bytes.iter().map(|&byte| upper(byte).unwrap_or(byte.into())).collect()
}
