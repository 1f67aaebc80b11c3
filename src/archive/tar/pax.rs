//! PAX records, which say about the next entry what its header cannot. They are spelled as GNU tar does.

use filetime::FileTime;

use crate::archive::entry::Extended;

const NANOS: i128 = 1_000_000_000;
pub const ATTRIBUTE: &[u8] = b"SCHILY.xattr.";
pub const ACCESS_LIST: &[u8] = b"SCHILY.acl.access";
pub const DEFAULT_LIST: &[u8] = b"SCHILY.acl.default";

/// Appends a record: its own length in decimal, a space, `key=value` and a line feed.
pub fn write(key: &[u8], value: &[u8], out: &mut Vec<u8>) {
    let rest = key.len() + value.len() + b" =\n".len();
    let digits = |number: usize| number.ilog10() as usize + 1;
    // Counting the digits in may add one to them.
    let len = rest + digits(rest + digits(rest));
    out.extend([len.to_string().as_bytes(), b" ", key, b"=", value, b"\n"].concat());
}

/// Takes the key and the value of the first record off `records`, unless that is malformed.
pub fn read<'a>(records: &mut &'a [u8]) -> Option<(&'a [u8], &'a [u8])> {
    let space = records.iter().position(|&byte| byte == b' ')?;
    let len: usize = str::from_utf8(&records[..space]).ok()?.parse().ok()?;
    let record = records.split_off(..len)?.get(space + 1..)?.strip_suffix(b"\n")?;
    let equals = record.iter().position(|&byte| byte == b'=')?;
    Some((&record[..equals], &record[equals + 1..]))
}

pub fn write_extended(extended: &Extended, out: &mut Vec<u8>) {
    for (key, list) in [(ACCESS_LIST, &extended.access_list), (DEFAULT_LIST, &extended.default_list)] {
        if let Some(list) = list {
            write(key, list.as_bytes(), out);
        }
    }
    for (name, value) in &extended.attributes {
        let mut key = ATTRIBUTE.to_vec();
        for &byte in name {
            match byte {
                b'%' => key.extend(b"%25"),
                b'=' => key.extend(b"%3D"),
                _ => key.push(byte),
            }
        }
        write(&key, value, out);
    }
}

/// The name of an extended attribute, from what follows [`ATTRIBUTE`] in its key.
pub fn attribute_name(mut escaped: &[u8]) -> Vec<u8> {
    let mut name = Vec::new();
    loop {
        let (byte, rest) = match escaped {
            [] => return name,
            [b'%', b'2', b'5', rest @ ..] => (b'%', rest),
            [b'%', b'3', b'D', rest @ ..] => (b'=', rest),
            [byte, rest @ ..] => (*byte, rest),
        };
        name.push(byte);
        escaped = rest;
    }
}

pub fn spell_time(time: FileTime) -> String {
    let nanos = i128::from(time.unix_seconds()) * NANOS + i128::from(time.nanoseconds());
    let sign = if nanos < 0 { "-" } else { "" };
    format!("{sign}{}.{:09}", nanos.abs() / NANOS, nanos.abs() % NANOS)
}

pub fn parse_time(text: &str) -> Option<FileTime> {
    let (sign, text) = text.strip_prefix('-').map_or((1, text), |rest| (-1, rest));
    let (seconds, fraction) = text.split_once('.').unwrap_or((text, ""));
    let seconds: u64 = seconds.parse().ok()?;
    let fraction: u32 = format!("{fraction:0<9.9}").parse().ok()?;
    let nanos = sign * (i128::from(seconds) * NANOS + i128::from(fraction));
    Some(FileTime::from_unix_time(nanos.div_euclid(NANOS).try_into().ok()?, nanos.rem_euclid(NANOS) as u32))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_time_is_a_signed_decimal_number_of_seconds() {
        assert_eq!(spell_time(FileTime::from_unix_time(7, 50)), "7.000000050");
        assert_eq!(spell_time(FileTime::from_unix_time(-1, 750_000_000)), "-0.250000000");
        assert_eq!(parse_time("-0.25"), Some(FileTime::from_unix_time(-1, 750_000_000)));
        assert_eq!(parse_time("7.1234567899"), Some(FileTime::from_unix_time(7, 123_456_789)));
        assert_eq!(parse_time("7"), Some(FileTime::from_unix_time(7, 0)));
        for malformed in ["", ".5", "1.-5", "1.é", "9223372036854775808"] {
            assert_eq!(parse_time(malformed), None, "{malformed}");
        }
    }

    #[test]
    fn a_record_of_any_length_states_that_length() {
        for len in 0..1100 {
            let (value, mut record) = (vec![b'\n'; len], Vec::new());
            write(b"k", &value, &mut record);
            let mut rest = &record[..];
            assert_eq!((read(&mut rest), rest.len()), (Some((&b"k"[..], &value[..])), 0));
        }
    }
}
