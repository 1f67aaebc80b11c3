//! One table, as ordinary tools write it. Each layout must come to about the size of the CSV.

const KEYS: [&str; 10] = ["id", "day", "city", "country", "price", "count", "shop", "weight", "zone", "code"];
const TEXT_PLACES: [usize; 4] = [1, 2, 3, 9];

type Row = [String; 10];

fn orders() -> Vec<Row> {
    let mut state = 1_u64;
    let mut below = |bound: u64| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 33) % bound
    };
    let name =
        |number: u64| (0..6).map(|k| char::from(b'a' + (number * 7919 / (k + 3) % 26) as u8)).collect();
    let order = |id: u64| {
        let city = below(60);
        [
            (1000 + id).to_string(),
            format!("2024-05-{:02}", 1 + id / 200),
            name(city + 20),
            name(city % 11),
            format!("{}.{:02}", below(900), below(100)),
            below(12).to_string(),
            (city * 37).to_string(),
            below(500).to_string(),
            below(4).to_string(),
            name(100 + below(9)),
        ]
    };
    (0..3000).map(order).collect()
}

/// Each row as `open`, its fields with `between` them, and `close`. `field` spells one from its key and its
/// value, which is in `quote`s if it is a text.
fn layout([open, between, close, quote]: [&str; 4], field: fn(&str, &str) -> String) -> String {
    let spell = |(place, value): (usize, &String)| {
        let quote = if TEXT_PLACES.contains(&place) { quote } else { "" };
        field(KEYS[place], &format!("{quote}{value}{quote}"))
    };
    let row = |row: &Row| {
        [open, &row.iter().enumerate().map(spell).collect::<Vec<_>>().join(between), close].concat()
    };
    orders().iter().map(row).collect()
}

fn size(original: &[u8]) -> usize {
    let file = huff::compress(original).unwrap();
    assert!(huff::decompress(&file).unwrap() == original);
    file.len()
}

#[test]
fn a_table_is_as_small_in_any_layout() {
    let bare: fn(&str, &str) -> String = |_, value| value.into();
    let member: fn(&str, &str) -> String = |key, value| format!("\"{key}\": {value}");
    let element: fn(&str, &str) -> String = |key, value| format!("<{key}>{value}</{key}>");
    let named: fn(&str, &str) -> String = |key, value| format!("<field name=\"{key}\">{value}</field>");
    let tabbed = layout(["", "\t", "\n", ""], bare);
    let framed = |line: &str| [&[0][..], &(line.len() as u32).to_le_bytes(), line.as_bytes()].concat();
    let texts = [
        ("Hive", layout(["", "\x01", "\n", ""], bare)),
        ("carets", layout(["", "^", "\r\n", ""], bare)),
        ("spaces", layout(["", " ", "\n", ""], bare)),
        ("colons", layout(["", ":", "\n", ""], bare)),
        ("zeros", layout(["", "\0", "\n", ""], bare)),
        ("CR alone", layout(["", ",", "\r", "\""], bare)),
        ("YAML", layout(["- ", "\n  ", "\n", "'"], |key, value| format!("{key}: {value}"))),
        ("TOML", layout(["[[order]]\n", "\n", "\n\n", "\""], |key, value| format!("{key} = {value}"))),
        ("XML in lines", layout(["<row>", "", "</row>\n", ""], element)),
        ("XML on one line", layout(["<row>", "", "</row>", ""], element)),
        ("indented XML", layout([" <row>\r\n  ", "\r\n  ", "\r\n </row>\r\n", ""], named)),
        ("attributes", layout(["<row ", " ", "/>\n", ""], |key, value| format!("{key}='{value}'"))),
        ("arrays", layout(["[", ", ", "], ", "\""], bare)),
        ("tuples", format!("INSERT INTO t VALUES {};", layout(["(", ",", "),", "'"], bare))),
        ("statements", layout(["insert into t (a, b) values (", ", ", ");\n", "'"], bare)),
        ("JSON behind a prefix", layout(["web-1  | {", ", ", "}\n", "\""], member)),
        (
            "JSON in a string",
            layout(["{\"log\":\"{", ",", "}\\n\",\"stream\":\"stdout\"}\n", "\\\""], |key, value| {
                format!("\\\"{key}\\\":{value}")
            }),
        ),
    ];
    let others = [
        ("a length before each row", tabbed.split_inclusive('\n').flat_map(framed).collect()),
        ("UTF-16", tabbed.encode_utf16().flat_map(u16::to_le_bytes).collect()),
    ];
    let csv = size(layout(["", ",", "\n", ""], bare).as_bytes());
    let sizes = texts.map(|(name, text)| (name, text.into_bytes())).into_iter().chain(others);
    let large: Vec<_> =
        sizes.map(|(name, bytes)| (name, size(&bytes))).filter(|&(_, size)| 10 * size > 11 * csv).collect();
    assert_eq!(large, [], "against {csv}");
}
