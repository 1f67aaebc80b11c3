//! The textbook half as a student meets it: the guide's examples, and `huff inspect`.

#![cfg(all(unix, feature = "cli"))]

mod transcript;

use serde_json::{Value, json};

const GOPHERS: &str = "--text 'go go gophers'";

fn run(command: &str) -> (bool, String) {
    transcript::run(command, tempfile::tempdir().unwrap().path())
}

fn printed(command: &str) -> String {
    let (success, printed) = run(command);
    assert!(success, "{command}: {printed}");
    printed
}

fn inspected(options: &str) -> Value {
    serde_json::from_str(&printed(&format!("huff inspect --json {options}"))).unwrap()
}

/// Each symbol and its codeword, from left to right in the tree.
fn codewords(report: &Value) -> String {
    let text = |entry: &Value, field: &str| entry[field].as_str().unwrap().replace(' ', "space");
    let mut entries = report["symbols"].as_array().unwrap().clone();
    entries.sort_by_key(|entry| text(entry, "code"));
    let pairs: Vec<_> =
        entries.iter().map(|entry| text(entry, "symbol") + " " + &text(entry, "code")).collect();
    pairs.join(", ")
}

#[test]
fn the_guide_is_current() {
    transcript::check("docs/textbook.md");
}

#[test]
fn the_specification_is_current() {
    transcript::check("docs/format-classic.md");
}

#[test]
fn the_picture_is_current() {
    assert_eq!(printed(&format!("huff inspect {GOPHERS} --svg")), include_str!("../docs/tree.svg"));
}

#[test]
fn the_worked_codes_come_out_exactly() {
    let streets = "--text 'streets are stone stars are not'";
    for (options, bits, code) in [
        (GOPHERS, 37, "g 00, o 01, s 100, space 101, e 1100, h 1101, p 1110, r 1111"),
        (streets, 92, "t 00, a 010, r 011, n 1000, o 1001, space 101, e 110, s 111"),
        ("--text 'happy hip hop'", 34, "o 000, y 001, h 01, p 10, space 110, a 1110, i 1111"),
        ("--weights A=17,B=12,C=12,D=27,E=32", 224, "A 00, B 010, C 011, D 10, E 11"),
        ("--weights A=10,B=5,C=7,D=9,E=3,F=1", 83, "C 00, D 01, F 1000, E 1001, B 101, A 11"),
    ] {
        let report = inspected(options);
        assert_eq!((&report["payload_bits"], codewords(&report).as_str()), (&json!(bits), code));
    }
    assert_eq!(inspected("--text 'happy hip hop' --end eof")["payload_bits"], 39);
    assert_eq!(inspected("--weights .4,.3,.1,.1,.06,.04")["payload_per_symbol"], 2.2);
    assert_eq!(inspected(&format!("{GOPHERS} --bits 10011101101110011111100"))["text"], "sphere");
}

#[test]
fn json_has_every_documented_field() {
    let expected = json!({
        "alphabet": "bytes", "total": 4, "distinct": 2,
        "entropy_bits": 4.0, "payload_bits": 4, "fixed_bits": 4, "raw_bits": 32,
        "entropy_per_symbol": 1.0, "payload_per_symbol": 1.0,
        "header_bits": {"preorder": 19, "preorder-split": 19, "postorder": 20, "codewords": 27, "counts": 64, "table": 104},
        "symbols": [
            {"symbol": "a", "hex": "61", "count": 2, "code": "0"},
            {"symbol": "b", "hex": "62", "count": 2, "code": "1"},
        ],
    });
    assert_eq!(inspected("--text abba"), expected);
}

#[test]
fn decimal_weights_tie_exactly() {
    // In floating point 0.1 + 0.7 is less than 0.8, which would put that tree before the leaf.
    assert_eq!(codewords(&inspected("--weights a=0.1,b=0.7,c=0.8")), "c 0, a 10, b 11");
}

#[test]
fn a_header_is_added_to_counts_but_not_to_probabilities() {
    assert!(printed("huff inspect --weights 1.0,3.0").contains("\npreorder          19            23\n"));
    assert!(printed("huff inspect --weights .25,.75").contains("\npreorder          19\n"));
}

#[test]
fn codewords_may_be_longer_than_a_machine_word() {
    let fibonacci = std::iter::successors(Some((1_u64, 2_u64)), |&(a, b)| Some((b, a + b)));
    let weights: Vec<String> = fibonacci.take(80).map(|(weight, _)| weight.to_string()).collect();
    let report = inspected(&format!("--weights {}", weights.join(",")));
    assert_eq!(report["symbols"][79]["code"], "1".repeat(78) + "0");
}

#[test]
fn a_huf_file_is_taken_apart_frame_by_frame() {
    let command = "(printf aab | huff compress --end eof; yes ab | head -999 | huff compress --model bytes) | huff inspect --json";
    let report: Value = serde_json::from_str(&printed(command)).unwrap();
    let [classic, plain] = [0, 1].map(|frame| &report["frames"][frame]["blocks"][0]);
    assert_eq!(classic["settings"], "alphabet bytes, header preorder, end eof");
    assert_eq!(codewords(classic), "a 0, b 10, <end> 11");
    let section = &plain["sections"][0];
    assert_eq!(
        [&section["kind"], &section["bytes"], &section["distinct"]],
        [&json!("huffman"), &json!(2997), &json!(3)]
    );
}

#[test]
fn a_course_file_is_weighed_with_the_tree_that_it_stores() {
    let report = printed(r"printf '1c1b01a004\n\342' | huff inspect --format postorder --json");
    let report: Value = serde_json::from_str(&report).unwrap();
    assert_eq!((&report["format"], &report["payload_bits"]), (&json!("postorder-text"), &json!(5)));
    assert_eq!(codewords(&report), "c 00, b 01, a 1");
}

#[test]
fn symbols_stay_text_in_every_view() {
    let input = r#"printf '<&"\\\033\177\377\302\233\342\200\256'"#;
    for alphabet in ["bytes", "utf8", "words"] {
        for view in ["", "--tree", "--steps", "--dot", "--svg", "--json"] {
            let text = printed(&format!("{input} | huff inspect --alphabet {alphabet} {view}"));
            assert!(!text.contains(['\x1B', '\x7F', '\u{9B}', '\u{202E}', '\u{FFFD}']), "{text}");
        }
    }
    let (svg, dot) =
        (printed("huff inspect --text '<&' --svg"), printed(r#"huff inspect --text '"\&' --dot"#));
    assert!(svg.contains(">&lt;</text>") && svg.contains(">&amp;</text>"), "{svg}");
    assert!([r#""\"\n"#, r#""\\\n"#, r#""&amp;\n"#].iter().all(|label| dot.contains(label)), "{dot}");
}

#[test]
fn wide_characters_keep_the_columns_straight() {
    let table = printed("huff inspect --alphabet utf8 --text 語a");
    assert!(table.contains("\na           1  50.0%") && table.contains("\n語          1  50.0%"), "{table}");
}

#[test]
fn no_symbol_and_one_symbol_have_every_view() {
    for text in ["''", "aaa"] {
        for view in ["", "--tree", "--steps", "--dot", "--svg", "--json"] {
            let shown = printed(&format!("huff inspect --text {text} {view}"));
            assert!(!shown.contains("NaN") && !shown.contains("-0"), "{shown}");
        }
        assert_eq!(inspected(&format!("--text {text}"))["payload_bits"], 0);
    }
}

#[test]
fn a_large_alphabet_is_cut_short_or_refused() {
    let words = "seq 2000 | huff inspect --alphabet words";
    assert!(printed(words).contains("… and 1901 more symbols; --top 2001 shows all"));
    let refusal = "huff: the tree has 2001 leaves, and at most 1024 are drawn\n";
    assert_eq!(run(&format!("{words} --svg")), (false, refusal.into()));
}

#[test]
fn mistakes_get_one_line_and_their_status() {
    for (command, status, error) in [
        ("huff inspect --weights a=x", 2, "--weights: \"x\" is not a weight such as 17 or 0.25"),
        (
            "huff inspect --text abc --bits 01",
            1,
            "--bits: the last bits, 1, are only the start of a codeword",
        ),
        ("huff inspect --text a --bits 0", 1, "--bits: the code has one symbol, whose codeword is empty"),
        ("echo a 0 | huff inspect --table - --bits 01", 1, "--bits: no codeword starts with 1, at bit 2"),
        (
            "echo a 0 | huff inspect --table - --steps",
            2,
            "--steps shows how a tree is built, and this one is given; use --tree",
        ),
        ("echo a | huff compress -1 | huff inspect --svg", 1, "standard input: has no tree 1; it stores 0"),
    ] {
        assert_eq!(printed(&format!("{command}; echo $?")), format!("huff: {error}\n{status}\n"));
    }
}

#[test]
fn a_spreadsheet_gives_the_code_of_the_plain_list() {
    let sheet = r"printf 'sep=;\r\nLetters;;\r\n;Count;Symbol\r\n;60;a\r\n;30;b\r\n;10;c\r\n;100;Total\r\n'";
    let warning = "huff: standard input: line 7: passed over \"Total\", the sum of the rows above; if it is a symbol, move it up\n";
    let plain = printed("huff inspect --weights a=60,b=30,c=10");
    assert_eq!(printed(&format!("{sheet} | huff inspect --weights @-")), format!("{warning}{plain}"));
    let table = r"printf 'Our code\ncode,symbol,note\n0,a,often\n1,b,\n' | huff inspect --table - --bits 10";
    assert!(printed(table).ends_with("\nba\n"));
}

#[test]
fn a_table_is_shown_by_its_columns() {
    let table = "seq 3000 | sed 's/.*/&,\"a\x1bb\",7/' | huff > table.huf";
    let shown = printed(&format!("{table} && huff inspect table.huf && huff list table.huf"));
    assert!(shown.contains("numbers, differences") && shown.contains(r"a\u{1b}b"), "{shown}");
    assert!(shown.lines().last().unwrap().contains("records"), "{shown}");
    let json: Value =
        serde_json::from_str(&printed(&format!("{table} && huff inspect --json table.huf"))).unwrap();
    let column = &json["frames"][0]["blocks"][0]["columns"][1];
    assert_eq!(
        [&column["example"], &column["coding"], &column["values"]],
        [&json!("a\x1bb"), &json!("dictionary"), &json!(3000)]
    );
}
