//! Lists as they are typed, and as spreadsheets save them.

use super::*;
use crate::samples::Random;

fn entries(text: &str) -> Result<String, String> {
    let mut found = Vec::new();
    let result = read_entries(text.as_bytes(), Values::Weights, |_, name, value| {
        found.push(format!("<{}>{value}", name.escape_ascii()));
        Ok(())
    });
    result.map(|_| found.join(" ")).map_err(|error| error.to_string())
}

#[test]
fn entries_may_be_typed_in_many_ways() {
    for text in ["a=1,b=2", "a = 1\nb = 2", "a 1, b 2,", "a:1; b:2", "a,1\n,\nb,2", "\"a\"\t\"1\"\n'b' 2"] {
        assert_eq!(entries(text).unwrap(), "<a>1 <b>2", "{text}");
    }
}

#[test]
fn a_first_row_of_headings_is_passed_over() {
    assert_eq!(entries("Symbol,Count\nsymbol,1\nword,2").unwrap(), "<symbol>1 <word>2");
}

#[test]
fn bare_numbers_get_names() {
    for list in ["1,2", "1, 2,", "1;2", " 1  2", "1\n2"] {
        assert_eq!(name_weights(list), "A=1 B=2 ");
    }
    assert_eq!(name_weights("1 17, 2 12"), "1 17, 2 12");
}

#[test]
fn any_jumble_is_read_or_refused_in_one_line() {
    let pieces: Vec<&str> =
        "a|é|0|1|.|e9|=|,| |\n|\"|'|\\|\\x|a=0\n|b=1\n|count,symbol\n|;|Total".split('|').collect();
    let mut random = Random::new(8);
    for _ in 0..5000 {
        let text: String = (0..random.below(9)).map(|_| pieces[random.below(pieces.len())]).collect();
        let errors = [table(text.as_bytes()).err(), weights(name_weights(&text).as_bytes()).err()];
        assert!(errors.iter().flatten().all(|error| error.to_string().lines().count() == 1), "{text:?}");
    }
}

#[test]
fn any_symbol_can_be_named() {
    let text = "space 0\n'space' 1\n, = 2\n= = 3\n\\n 4\n\\ 5\n''' 6\n\" 7\n\\xe9 8\n\"a\\\" b\" 9";
    let found = r#"< >0 <space>1 <,>2 <=>3 <\n>4 <\\>5 <\'>6 <\">7 <\xe9>8 <a\" b>9"#;
    assert_eq!(entries(text).unwrap(), found);
}

#[test]
fn doubtful_weights_are_refused() {
    for (text, error) in [
        ("a=0,4", "line 1: \"4\" is not a symbol and its value"),
        ("a=1\nb=-2", "line 2: \"-2\" is not a weight such as 17 or 0.25"),
        ("a,about 17", "line 1: \"about 17\" is not a weight such as 17 or 0.25"),
        ("a=1\n\na=2", "line 3: \"a\" has two weights"),
        (" = 2", "line 1: \"= 2\" has no symbol; write `space`, or put the symbol in quotes"),
        ("a=99,b=.000000000000000001", "the sum of the weights has more than 19 digits, decimals included"),
        ("\n", "it lists no symbols"),
    ] {
        assert_eq!(weights(text.as_bytes()).err().unwrap().to_string(), error);
    }
}

#[test]
fn a_table_reads_the_same_however_a_spreadsheet_saves_it() {
    for text in [
        "Letter frequencies\nfrom a poem\n\nsymbol,count\na,1\nb,2",
        "Exercise 3,\n,\nsymbol,count\na,1\nb,2",
        "sep=,\nsymbol,count\na,1\nb,2",
        "sep=;\na;1\nb;2",
        "sep=^\nsymbol^count\na^1\nb^2",
        ",symbol,,count,\n,a,,1,\n,,,,\n,b,,2,",
        ",a,1\n,b,,2",
        "\tsymbol\tcount\n0\ta\t1\n1\tb\t2",
        "symbol,count,note\na,1,\"rare, and\nshort\"\nb,2,7",
        "count,symbol\n1,a\ncount,symbol\n2,b",
        "\"Code\";\"Word count\";\"Words\"\n\"0\";\"1\";\"a\"\n\"\";\"\";\"\"\n\"1\";\"2\";\"b\"",
        "symbol  share  count\n     a    33%      1\n     b    67%      2",
        "symbol,count,symbol,count\na,1,b,2",
        "symbol=count,a=1,b=2",
        "```text\n| Symbol | Count |\n|---|--:|\n| a | 1 |\n| b | 2 |\n```",
    ] {
        assert_eq!(entries(text).as_deref(), Ok("<a>1 <b>2"), "{text}");
    }
}

#[test]
fn cells_hold_any_symbol_and_numbers_of_any_country() {
    let text = "count,symbol\n1, \n2,\",\"\n3,\"\"\"\"\n4,\"\n\"\n5,new york\n\"1,234\",7";
    assert_eq!(entries(text).unwrap(), r#"< >1 <,>2 <\">3 <\n>4 <new york>5 <7>1234.0"#);
    let text = "symbol;weight\na;0,25\nb;1.234,5\nc;1 234\nd;12,5 %";
    assert_eq!(entries(text).unwrap(), "<a>0.25 <b>1234.5 <c>1234.0 <d>12.5%");
}

#[test]
fn groups_of_digits_are_one_number_and_no_second_entry() {
    for (row, found) in [
        ("a;1 234 567", "<a>1234567.0"),
        ("a;1 234,5", "<a>1234.5"),
        ("a\t1,234,567", "<a>1234567.0"),
        ("a,1\u{A0}234\u{A0}567", "<a>1234567.0"),
        ("a = 1,234,567", "<a>1234567.0"),
        (",;1 234 567", "<,>1234567.0"),
        ("97 1 100 567", "<97>1 <100>567"),
        ("\"a\" 1, 100 567", "<a>1 <100>567"),
        ("97=1,100=567", "<97>1 <100>567"),
    ] {
        for headings in ["", "symbol;count\n"] {
            assert_eq!(entries(&format!("{headings}{row}")).as_deref(), Ok(found), "{headings}{row}");
        }
    }
}

#[test]
fn a_title_without_headings_is_named() {
    let passed = |line, text| format!("line {line}: passed over \"{text}\", which looks like a title");
    for (text, symbols, expected) in [
        ("My report,\n,\na,1\nb,2", 2, vec![passed(1, "My report,")]),
        ("# Saved: today\nTable 1\na=1\nb=2", 2, vec![passed(1, "# Saved: today"), passed(2, "Table 1")]),
        (
            "Table 1\na;1\nb;2",
            3,
            vec!["line 1: read \"Table 1\" as an entry; if it is a title, remove it".into()],
        ),
        ("space 3\na,1\nb,2", 3, vec![]),
        ("the 3\nof 1\nto 2", 3, vec![]),
    ] {
        let (analysis, warnings) = weights(text.as_bytes()).unwrap();
        assert_eq!((analysis.distinct(), warnings), (symbols, expected), "{text}");
    }
    assert_eq!(table(&b"My code\na = 0\nb = 1"[..]).unwrap().1, [passed(1, "My code")]);
}

#[test]
fn doubtful_rows_are_refused() {
    for (text, error) in [
        ("symbol;count\na;1,234", "line 2: \"1,234\" may have decimals or thousands; write 1.234 or 1234"),
        ("a;1,234", "line 1: \"1,234\" may have decimals or thousands; write 1.234 or 1234"),
        ("the,\nof,1\nto,2", "line 1: \"the,\" is not a symbol and its value"),
        ("symbol,count\na,1,234", "line 2: \"a,1,234\" has more cells than the headings"),
        ("count,symbol\n1,a\n2,", "line 3: \"2,\" is not a symbol and its value"),
        ("count,symbol\n1,\"a\n2,b", "line 2: a quote is not closed"),
    ] {
        assert_eq!(entries(text).unwrap_err(), error);
    }
}

#[test]
fn a_table_of_both_kinds_gives_each_reader_its_column() {
    let text = "symbol,count,code length,code\na,1,2,=\"00\"\nb,2,2,01\nc,4,1,1\nTotal,7,,";
    assert_eq!(table(text.as_bytes()).unwrap().0.tree.symbols().len(), 3);
    assert_eq!(weights(text.as_bytes()).unwrap().0.payload_bits.to_string(), "10");
}

#[test]
fn a_total_and_what_may_be_misread_get_one_warning() {
    for (text, symbols, warned) in [
        ("a,60\nb,40\nTotal,100", 2, true),
        ("a,33.3%\nb,33.3%\nc,33.3%\nSum,100%", 3, true),
        ("a,60\nb,40\ntotal,99", 3, false),
        ("a,60\ntotal,100\nb,40", 3, false),
        ("a=1,b=1,total=2", 3, false),
        ("a;1.200\nb;4.000\nc;1.234.567", 3, true),
        ("z,9\nsymbol,count\na,1\nb,2", 2, true),
    ] {
        let (analysis, warnings) = weights(text.as_bytes()).unwrap();
        assert_eq!((analysis.distinct(), warnings.len() == 1), (symbols, warned), "{text}");
    }
}
