//! The time of an entry. MS-DOS's has no zone and starts in 1980, so extra fields give it again.

use chrono::{DateTime, Datelike, Local, NaiveDate, TimeZone, Timelike};

use super::record::{Fields, Record, put_field};

/// Seconds since 1970, in 32 bits. A byte of flags says which times follow.
pub const UNIX_TIME: u16 = 0x5455;
/// Older fields, of Info-ZIP and of PKWARE, which have the time of access and then that of modification.
const OLD_UNIX_TIMES: [u16; 2] = [0x5855, 0x000D];
/// Ticks of 100 ns since 1601. Four unused bytes come first, and then this tag and size of three times.
const NTFS_TIME: u16 = 0x000A;
const NTFS_TAG: [u8; 4] = [1, 0, 24, 0];
const TICKS: u64 = 10_000_000;
const FROM_1601_TO_1970: i64 = 11_644_473_600;

const DOS_FIRST_YEAR: u32 = 1980;
/// The first and the last second that MS-DOS can spell, since 1970.
const DOS_FIRST: i64 = 315_532_800;
const DOS_LAST: i64 = 4_354_819_199;

/// Seconds since 1970, and nanoseconds.
pub fn read(record: &Record) -> (i64, u32) {
    ntfs(record).unwrap_or_else(|| (unix(record).unwrap_or_else(|| dos(record.dos_time)), 0))
}

fn ntfs(record: &Record) -> Option<(i64, u32)> {
    let ticks = Fields(record.field(NTFS_TIME)?.get(4..)?.strip_prefix(&NTFS_TAG)?).u64();
    (ticks > 0).then(|| ((ticks / TICKS) as i64 - FROM_1601_TO_1970, (ticks % TICKS) as u32 * 100))
}

fn unix(record: &Record) -> Option<i64> {
    let bytes = match record.field(UNIX_TIME) {
        Some([flags, times @ ..]) if flags & 1 != 0 => times,
        _ => OLD_UNIX_TIMES.iter().find_map(|&id| record.field(id))?.get(4..)?,
    };
    // The number is signed, but is also used for times after 2038. Then MS-DOS's year agrees with it.
    let unsigned = u32::from_le_bytes(*bytes.first_chunk()?);
    let year = DateTime::from_timestamp(unsigned.into(), 0)?.year_ce().1;
    let is_late = year.abs_diff(DOS_FIRST_YEAR + (record.dos_time >> 25)) <= 1;
    Some(if is_late { unsigned.into() } else { (unsigned as i32).into() })
}

/// A time without a zone is taken to be local, as it was for its writer.
fn dos(time: u32) -> i64 {
    let bits = |lowest: u32, count: u32| time >> lowest & ((1 << count) - 1);
    let (year, month) = ((DOS_FIRST_YEAR + bits(25, 7)) as i32, bits(21, 4).clamp(1, 12));
    // Writers that have no time put zeros, or worse.
    let day = (1..=bits(16, 5).max(1)).rev().find_map(|day| NaiveDate::from_ymd_opt(year, month, day));
    let on_the_clock = day
        .and_then(|day| day.and_hms_opt(bits(11, 5).min(23), bits(5, 6).min(59), bits(0, 5).min(29) * 2))
        .unwrap_or_default();
    // An hour that the clocks skipped has no offset of its own.
    let offset = Local.offset_from_local_datetime(&on_the_clock).earliest();
    let offset = offset.unwrap_or_else(|| Local.offset_from_utc_datetime(&on_the_clock));
    on_the_clock.and_utc().timestamp() - i64::from(offset.local_minus_utc())
}

/// MS-DOS's form of `seconds` since 1970, in UTC, so that the output does not depend on the zone.
pub fn to_dos(seconds: i64) -> u32 {
    let time = DateTime::from_timestamp(seconds.clamp(DOS_FIRST, DOS_LAST), 0).unwrap_or_default();
    let date = (time.year_ce().1 - DOS_FIRST_YEAR) << 9 | time.month() << 5 | time.day();
    date << 16 | time.hour() << 11 | time.minute() << 5 | (time.second() / 2)
}

/// The extra fields for `seconds` since 1970.
pub fn to_fields(seconds: i64) -> Vec<u8> {
    let (mut extra, nearest) = (Vec::new(), seconds.clamp(i32::MIN.into(), u32::MAX.into()));
    put_field(&mut extra, UNIX_TIME, &[&[1], &nearest.to_le_bytes()[..4]].concat());
    // Readers differ on the sign of that field, and none does on this.
    if !(0..=u32::MAX.into()).contains(&seconds) {
        let since_1601 = seconds.saturating_add(FROM_1601_TO_1970).max(1) as u64;
        let times = since_1601.saturating_mul(TICKS).to_le_bytes().repeat(3);
        put_field(&mut extra, NTFS_TIME, &[&[0; 4], &NTFS_TAG, &times[..]].concat());
    }
    extra
}
