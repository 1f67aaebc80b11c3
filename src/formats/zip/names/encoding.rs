//! The encodings that names may be in.

use std::fmt;
use std::str::FromStr;

use encoding_rs::Encoding;

/// The encoding of the names in a `.zip` that do not say which they are in.
///
/// It is parsed from a label of the WHATWG's Encoding Standard, such as `shift_jis`, `gbk`, `big5`,
/// `euc-kr` or `windows-1251`, or from the number of a code page, such as `cp437` or `cp866`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct NameEncoding(Charset);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Charset {
    Standard(&'static Encoding),
    /// A code page of MS-DOS that the standard lacks, with the upper half of its characters.
    Dos {
        number: u16,
        upper: &'static str,
    },
}

/// A label names no [`NameEncoding`].
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("not an encoding of names; try shift_jis, gbk, big5, euc-kr, cp866, cp437, cp850, cp1252 or utf-8")]
#[non_exhaustive]
pub struct UnknownEncoding;

impl NameEncoding {
    /// The IBM PC's, which is the format's own.
    pub(super) const CP437: Self = Self(Charset::Dos {
        number: 437,
        upper: "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐\
            └┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{a0}",
    });
    pub(super) const CP850: Self = Self(Charset::Dos {
        number: 850,
        upper: "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐\
            └┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u{ad}±‗¾¶§÷¸°¨·¹³²■\u{a0}",
    });
    const CP852: Self = Self(Charset::Dos {
        number: 852,
        upper: "ÇüéâäůćçłëŐőîŹÄĆÉĹĺôöĽľŚśÖÜŤťŁ×čáíóúĄąŽžĘę¬źČş«»░▒▓│┤ÁÂĚŞ╣║╗╝Żż┐\
            └┴┬├─┼Ăă╚╔╩╦╠═╬¤đĐĎËďŇÍÎě┘┌█▄ŢŮ▀ÓßÔŃńňŠšŔÚŕŰýÝţ´\u{ad}˝˛ˇ˘§÷¸°¨˙űŘř■\u{a0}",
    });

    pub(super) fn standard(encoding: &'static Encoding) -> Self {
        Self(Charset::Standard(encoding))
    }

    /// `None` if `bytes` are not valid in it.
    pub(super) fn decode(self, bytes: &[u8]) -> Option<String> {
        match self.0 {
            Charset::Standard(encoding) => {
                encoding.decode_without_bom_handling_and_without_replacement(bytes).map(Into::into)
            }
            Charset::Dos { upper, .. } => {
                let upper = |byte: u8| upper.chars().nth(byte.checked_sub(0x80)?.into());
                Some(bytes.iter().map(|&byte| upper(byte).unwrap_or(byte.into())).collect())
            }
        }
    }
}

impl FromStr for NameEncoding {
    type Err = UnknownEncoding;

    fn from_str(label: &str) -> Result<Self, UnknownEncoding> {
        let label = label.trim().to_ascii_lowercase();
        let number = ["cp", "ibm", "ms", "windows"].iter().find_map(|prefix| label.strip_prefix(prefix));
        let standard = match number.map_or(&*label, |number| number.trim_start_matches(['-', '_'])) {
            "437" => return Ok(Self::CP437),
            "850" => return Ok(Self::CP850),
            "852" => return Ok(Self::CP852),
            "932" => "shift_jis".into(),
            "936" => "gbk".into(),
            "949" => "euc-kr".into(),
            "950" => "big5".into(),
            "866" => "ibm866".into(),
            number if number.parse::<u16>().is_ok() => format!("windows-{number}"),
            _ => label.clone(),
        };
        let find = |label: &str| Encoding::for_label(label.as_bytes());
        let found = find(&standard).or_else(|| find(&standard.replace('_', "-")));
        found.filter(|encoding| encoding.is_ascii_compatible()).map(Self::standard).ok_or(UnknownEncoding)
    }
}

impl fmt::Display for NameEncoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Charset::Standard(encoding) => f.write_str(encoding.name()),
            Charset::Dos { number, .. } => write!(f, "CP{number}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_are_read_as_people_type_them() {
        for (labels, name) in [
            (&["Shift-JIS", "shift_jis", "sjis", "CP932", "932", " ms932 "][..], "Shift_JIS"),
            (&["gbk", "GB2312", "cp936"], "GBK"),
            (&["cp866", "IBM-866", "866"], "IBM866"),
            (&["euc_kr", "cp949"], "EUC-KR"),
            (&["cp1251", "windows_1251", "1251"], "windows-1251"),
            (&["cp437", "IBM437"], "CP437"),
            (&["utf8", "UTF-8"], "UTF-8"),
        ] {
            for label in labels {
                let encoding: NameEncoding = label.parse().unwrap();
                assert_eq!((&*encoding.to_string(), name.parse()), (name, Ok(encoding)));
            }
        }
        for wrong in ["", "cp", "cp1", "utf-16", "iso-2022-kr", "klingon"] {
            assert_eq!(wrong.parse::<NameEncoding>(), Err(UnknownEncoding));
        }
    }
}
