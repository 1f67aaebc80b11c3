//! Seeded logs, tables and JSON Lines, from tidy to awkward.

use std::fmt::Write;

pub struct Random(u64);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(seed.wrapping_mul(0x9E37_79B9_7F4A_7C15) | 1)
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % bound
    }

    pub fn one_in(&mut self, odds: usize) -> bool {
        self.below(odds) == 0
    }

    pub fn pick<T: Copy>(&mut self, things: &[T]) -> T {
        things[self.below(things.len())]
    }

    fn id(&mut self) -> String {
        format!("{:06x}{:06x}", self.below(1 << 24), self.below(1 << 24))
    }

    /// A value that needs no quotes, of the kind that column `kind` has.
    fn value(&mut self, kind: usize, row: usize) -> String {
        match kind % 6 {
            0 => (1000 + row).to_string(),
            1 => self.pick(&["Oslo", "Bergen", "Tromsø", "Bodø", ""]).into(),
            2 => format!("{}.{:02}", self.below(90) as i64 - 30, self.below(100)),
            3 => self.id(),
            4 => format!("2026-03-{:02}T{:02}:{:02}Z", 1 + row / 400, row / 60 % 24, row % 60),
            _ => self.pick(&["0", "7", "-12", "NA", "400"]).into(),
        }
    }
}

pub fn log(rows: usize, random: &mut Random) -> Vec<u8> {
    let mut text = String::new();
    for row in 0..rows {
        let (time, id, number) = (random.value(4, row), random.id(), random.below(3000));
        let _ = match random.below(20) {
            0 => writeln!(text, "{time} WARN retry {number} of job_{id}, {}ms", random.value(2, row)),
            1 => writeln!(text, "  at Größe.handler({number})\r"),
            2 if random.one_in(4) => writeln!(text),
            _ => writeln!(
                text,
                "{time} INFO GET /items/{number} {} id={id}",
                random.pick(&[200, 200, 404, 503])
            ),
        };
    }
    text.into_bytes()
}

pub const HEADINGS: [&str; 7] = ["row", "town", "degrees", "id", "time", "code", "note"];

/// A table under [`HEADINGS`]. One row in `odds` has each kind of oddity.
pub fn table(rows: usize, separator: char, odds: usize, random: &mut Random) -> Vec<u8> {
    let (ending, quotes_all) = (random.pick(&["\n", "\n", "\r\n"]), random.one_in(4));
    let mut text = HEADINGS.join(&separator.to_string()) + ending;
    for row in 0..rows {
        let mut fields = Vec::from_iter((0..HEADINGS.len()).map(|kind| random.value(kind, row)));
        if quotes_all {
            fields[1] = format!("\"{}\"", fields[1]);
        }
        if random.one_in(odds) {
            let odd = [
                "\"a_b\"",
                "\"1_2\n3_4_5_6_7_8_9\n\"",
                "\"say \"\"_\"\"\"",
                "5\"",
                "\"\"",
                "\"x\"y\"",
                "a\rb",
            ];
            fields[random.below(HEADINGS.len())] = random.pick(&odd).replace('_', &separator.to_string());
        }
        if random.one_in(odds) {
            fields.resize(random.below(HEADINGS.len() + 3), "more".into());
        }
        text += &(fields.join(&separator.to_string()) + ending);
    }
    text.into_bytes()
}

pub const KEYS: [&str; 5] = ["row", "town", "http", "id", "rare"];

/// The members of one object, each as it is spelled.
pub type Object = Vec<(&'static str, String)>;

/// JSON Lines with [`KEYS`], and what is in them. One row in `odds` has each kind of oddity.
pub fn json_lines(rows: usize, odds: usize, random: &mut Random) -> (Vec<u8>, Vec<Object>) {
    let (comma, colon, ending) = random.pick(&[(",", ":", "\n"), (", ", ": ", "\n"), (" ,", " : ", " \r\n")]);
    let (mut text, mut objects) = (String::new(), Vec::new());
    for row in 0..rows {
        let mut members = vec![
            ("row", random.value(0, row)),
            ("town", format!("\"{}\"", random.value(1, row))),
            ("http", format!("{{\"id\":{},\"row\": [{}, true]}}", random.below(9), random.value(2, row))),
            ("id", format!("\"{}\"", random.id())),
        ];
        if row == rows / 2 || random.one_in(odds) {
            let odd =
                [r#""\",\"id\":1""#, r#""\\""#, "null", "[]", r#"["}", {"id": "]"}]"#, "-1.50E+3", "NaN"];
            members.insert(random.below(4), ("rare", random.pick(&odd).into()));
        }
        if random.one_in(odds) && row != rows / 2 {
            members.truncate(random.below(4));
        }
        if random.one_in(odds) {
            members.push(("town", "0".into()));
            text += ending;
        }
        let spelled = Vec::from_iter(members.iter().map(|(key, value)| format!("\"{key}\"{colon}{value}")));
        text += &format!("{{{}}}{ending}", spelled.join(comma));
        objects.push(members);
    }
    (text.into_bytes(), objects)
}

/// Any of the three, perhaps without its last line feed.
pub fn any(rows: usize, random: &mut Random) -> Vec<u8> {
    let odds = random.pick(&[10, 300, usize::MAX]);
    let mut text = match random.below(3) {
        0 => log(rows, random),
        1 => table(rows, random.pick(&[',', '\t']), odds, random),
        _ => json_lines(rows, odds, random).0,
    };
    text.truncate(text.len() - usize::from(random.one_in(4)));
    text
}
