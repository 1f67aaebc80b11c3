//! One odd value must not change how a whole column is coded.

use huff::Model;

use super::size;
use crate::plain::{Decoder, Feature};
use crate::samples::Random;
use crate::{assert_restores, rows};

/// The most that one odd value may cost beyond its own bytes.
const ODD_VALUE_BYTES: usize = 40;

#[track_caller]
fn assert_costs_little(name: &str, clean: &str, flawed: &str) {
    let file = huff::compress(flawed.as_bytes()).unwrap();
    assert_restores(&mut Decoder::default(), &file, flawed.as_bytes(), name);
    let clean = size(Model::Auto, clean.as_bytes());
    assert!(file.len() <= clean + ODD_VALUE_BYTES, "{name}: {} bytes against {clean}", file.len());
}

#[test]
fn one_odd_value_in_a_regular_column_costs_a_few_bytes() {
    const COUNT: usize = 20_000;
    let clean = rows::sensor(COUNT, |_, line| line);
    let long = "x".repeat(300);
    for place in [0, COUNT / 2, COUNT - 1] {
        for odd in ["t1", "", "0", "-7", "1700000000000.5", "999999999999999999", "NaN", &long] {
            let respell = |line: String| format!("{odd},{}", line.split_once(',').unwrap().1);
            let flawed =
                rows::sensor(COUNT, |second, line| if second == place { respell(line) } else { line });
            assert_costs_little(&format!("{odd:.20} at {place}"), &clean, &flawed);
        }
    }
    for (name, late) in [("one late", 7000..7001), ("the first late", 0..1), ("late for good", 7000..COUNT)] {
        let delay =
            |second, line: String| if late.contains(&second) { line.replace("000,", "001,") } else { line };
        assert_costs_little(name, &clean, &rows::sensor(COUNT, delay));
    }
}

#[test]
fn one_odd_value_in_an_irregular_column_costs_a_few_bytes() {
    type Value = fn(&mut Random) -> String;
    let columns: [(&str, Value, &str); 4] = [
        ("far from zero", |random| (5_000_000_000 + random.below(1 << 20) as u64).to_string(), "0"),
        ("multiples", |random| (250 * random.below(1 << 20)).to_string(), "1001"),
        (
            "one length",
            |random| format!("{:07x}k{:07x}", random.below(1 << 28), random.below(1 << 28)),
            "none",
        ),
        (
            "lines",
            |random| format!("/a/{:x}/b/{:x}z", random.below(1 << 20), random.below(1 << 9)),
            "two\nlines",
        ),
    ];
    for (name, value, odd) in columns {
        let table = |odd_row: Option<usize>| {
            let mut random = Random::new();
            let row = |row: usize| {
                let value = value(&mut random);
                format!("{row},\"{}\",ok\n", if Some(row) == odd_row { odd } else { &value })
            };
            (0..6000).map(row).collect::<String>()
        };
        let (clean, flawed) = (table(None), table(Some(4321)));
        let (clean, flawed) =
            (size(Model::Records, clean.as_bytes()), size(Model::Records, flawed.as_bytes()));
        // A change moves the matches and the sections of all that follows a little.
        assert!(flawed <= clean + clean / 200 + ODD_VALUE_BYTES, "{name}: {flawed} bytes against {clean}");
    }
}

#[test]
fn the_version_3_features_are_written_and_read() {
    let (original, mut second) = (rows::flawed_sensor(), Decoder::default());
    assert_restores(
        &mut second,
        &huff::compress(original.as_bytes()).unwrap(),
        original.as_bytes(),
        "sensor",
    );
    for (part, number) in [("coding", 4), ("coding", 5), ("directory", 0)] {
        assert!(second.met.contains(&Feature::Records(part, number)), "{part} {number}");
    }
}
