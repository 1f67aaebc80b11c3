//! Seeded tables, JSON, logs and reads. Golden files stand for these bytes, so a generator must never change.

use crate::samples::Random;

pub const HEADINGS: [&str; 7] = ["id", "time", "city", "country", "price", "count", "note"];

/// Orders: a counter, a clock, a city that fixes its country, a decimal, a small number, and a rare remark.
pub fn orders(count: usize) -> Vec<[String; 7]> {
    let (mut random, mut second) = (Random::new(), 0);
    let name = |number: usize| {
        (0..4 + number % 5)
            .map(|k| ['é', 'r', 'o', 'n', 'a', 'l', 't'][(number >> k) * 31 % 7])
            .collect::<String>()
    };
    let order = |id: usize| {
        second += random.below(9);
        let city = random.below(60) >> random.below(3);
        [
            (1000 + id).to_string(),
            format!(
                "2024-05-{:02}T{:02}:{:02}:{:02}Z",
                1 + second / 86_400,
                second / 3600 % 24,
                second / 60 % 60,
                second % 60
            ),
            format!("C{}", name(city * 37)),
            format!("L{}", name(city * 7 % 11)),
            format!("{}.{:02}", random.below(900), random.below(100)),
            (1 + random.below(12)).to_string(),
            if random.below(9) == 0 { format!("gift for {}", name(random.below(40))) } else { String::new() },
        ]
    };
    (0..count).map(order).collect()
}

/// `rows` under their headings, each field spelled by `field` from its row, its place and its value.
pub fn table(
    rows: &[[String; 7]],
    separator: &str,
    ending: &str,
    field: impl Fn(usize, usize, &str) -> String,
) -> String {
    let line = |(row, fields): (usize, &[String; 7])| {
        let fields: Vec<_> =
            fields.iter().enumerate().map(|(place, value)| field(row, place, value)).collect();
        fields.join(separator) + ending
    };
    HEADINGS.join(separator) + ending + &rows.iter().enumerate().map(line).collect::<String>()
}

pub fn csv(count: usize) -> String {
    table(&orders(count), ",", "\n", |_, _, value| value.into())
}

/// Each row as the members of a JSON object.
pub fn members(rows: &[[String; 7]], colon: &str) -> Vec<Vec<String>> {
    let member = |(place, value): (usize, &String)| {
        let quote = if matches!(place, 0 | 4 | 5) { "" } else { "\"" };
        format!("\"{}\"{colon}{quote}{value}{quote}", HEADINGS[place])
    };
    rows.iter().map(|row| row.iter().enumerate().map(member).collect()).collect()
}

pub fn json_lines(objects: &[Vec<String>]) -> String {
    objects.iter().map(|members| format!("{{{}}}\n", members.join(","))).collect()
}

/// Objects of which some lack the country, so that its column is out of step with the city's.
pub fn json_with_gaps(count: usize) -> String {
    let mut objects = members(&orders(count), ":");
    objects.iter_mut().step_by(7).for_each(|members| drop(members.remove(3)));
    json_lines(&objects)
}

/// Lines of four kinds, which mostly take turns, and whose kind fixes their thread.
pub fn log(count: usize) -> String {
    let (mut random, mut kind, mut clock, mut sessions) = (Random::new(), 0, 1_700_000_000_000_u64, vec![1]);
    let line = |_| {
        kind = if random.below(8) == 0 { random.below(4) } else { (kind + 1) % 4 };
        clock += random.below(700) as u64;
        if kind == 0 {
            sessions.push(random.below(1 << 30));
        }
        let session = sessions[sessions.len().saturating_sub(1 + random.below(5))];
        let what = match kind {
            0 => format!("opened by 10.0.{}.{}", random.below(3), random.below(200)),
            1 => format!("sent {} bytes in {}ms", 512 * random.below(90), random.below(400)),
            2 => format!("token {:x}{:x} renewed", random.below(1 << 30), random.below(1 << 30)),
            _ => "is idle".into(),
        };
        format!("{clock} [worker-{}] INFO session s{session} {what}\n", 11 * kind)
    };
    (0..count).map(line).collect()
}

/// Reads of 100 bases from a genome of 2,000.
pub fn fastq(count: usize) -> String {
    let mut random = Random::new();
    let genome: String = (0..2000).map(|_| ['A', 'C', 'G', 'T'][random.below(4)]).collect();
    let read = |number: usize| {
        let bases = &genome[random.below(1900)..][..100];
        let qualities: String =
            (0..100).map(|_| char::from(b'J' - (random.below(30) >> random.below(4)) as u8)).collect();
        format!("@run7.{number} lane:3:{}:{}/1\n{bases}\n+\n{qualities}\n", random.below(2000), 7 * number)
    };
    (0..count).map(read).collect()
}

/// Numbers as people and programs spell them, among ordinary ones.
pub fn odd_numbers(count: usize) -> String {
    const ODD: [&str; 20] = [
        "007",
        "-0",
        "1.50",
        "1e5",
        "-0.0",
        "0.000",
        "+3",
        ".5",
        "5.",
        "1,5",
        "-",
        "",
        "NA",
        "1.5E-07",
        "00.10",
        "123456789012345678901234567890",
        "-9223372036854775808",
        "999999999999999999",
        "0x1F",
        "\u{0}\u{1}\u{2}7",
    ];
    let mut random = Random::new();
    let line = |row: usize| {
        let mut number = || (random.below(2_000_000) as f64 - 1e6) / 1000.0;
        let (odd, plain) =
            (if row.is_multiple_of(9) { ODD[row / 9 % 20].into() } else { number().to_string() }, number());
        format!(
            "{odd};{plain};{};{:017}\n",
            row * 25,
            random.below(1 << 30) as u64 * random.below(1 << 26) as u64
        )
    };
    (0..count).map(line).collect()
}

/// Each player's score, which either stands or overtakes the one in the row before.
pub fn scores(count: usize) -> String {
    let (mut random, mut scores, mut last) =
        (Random::new(), (0..50).map(|k| 1000 * k).collect::<Vec<_>>(), 0);
    let line = |_| {
        let player = random.below(scores.len());
        if random.below(8) == 0 {
            scores[player] = last + 1 + random.below(2);
        }
        last = scores[player];
        format!("p{player},{last}\n")
    };
    (0..count).map(line).collect()
}

/// A clock that ticks each second, in milliseconds, and a level that seldom moves. `change` may respell each line.
pub fn sensor(count: usize, change: impl Fn(usize, String) -> String) -> String {
    let (mut random, mut level) = (Random::new(), 200);
    let line = |second: usize| {
        level = level + usize::from(random.below(40) == 0) - usize::from(random.below(40) == 0);
        change(second, format!("{},{level}", 1_700_000_000_000 + 1000 * second as u64)) + "\n"
    };
    (0..count).map(line).collect()
}

/// The [`sensor`] with a tick that is late and one that is no number, in enough rows for a directory.
pub fn flawed_sensor() -> String {
    sensor(9000, |second, line| match second {
        2000 => line.replace("000,", "001,"),
        5000 => "x".repeat(201) + ",200",
        _ => line,
    })
}
