//! Chosen columns are what the plain way gives, however they are decoded and however the file was saved.

use huff::query::{Column, Error, Extract, Input, Summary};

use crate::texts::{self, HEADINGS, KEYS, Random};
use crate::{file, in_blocks, line_cuts, plain, random_cuts, trickle};

fn run(extract: &Extract, input: Input) -> Result<(Vec<u8>, Summary), Error> {
    let mut output = Vec::new();
    extract.write(input, &mut output).map(|summary| (output, summary))
}

/// Holds `extract` against the `expected` rows, in blocks and as plain text, whole and as a tail.
/// Returns how many blocks were not restored.
fn check(
    extract: Extract,
    text: &[u8],
    mut expected: Vec<Vec<u8>>,
    headings: usize,
    random: &mut Random,
) -> u64 {
    let count = random.one_in(4).then(|| random.pick(&[0, 1, 7, 500, 5000]));
    if let Some(count) = count {
        expected.drain(headings..expected.len().saturating_sub(count).max(headings));
    }
    let extract = count.into_iter().fold(extract, |extract, count| extract.tail(count as u64));
    let packed = in_blocks(text, &random_cuts(text, random));
    let mut spared = 0;
    for input in [Input::from_reader(&packed[..]), trickle(text, 1 + random.below(5000))] {
        let (output, summary) = run(&extract, input).unwrap();
        assert!(output == expected.concat(), "{extract:?} of {}", text[..200].escape_ascii());
        spared += summary.blocks_spared;
    }
    spared
}

#[test]
fn the_columns_of_every_table_agree_with_the_plain_way() {
    let mut spared = 0;
    for seed in 0..150 {
        let random = &mut Random::new(seed);
        let (separator, odds) = (random.pick(b",,;\t|"), random.pick(&[6, 100, 1000, usize::MAX]));
        let table = texts::table(100 + random.below(1500), separator.into(), odds, random);
        let places = Vec::from_iter((0..1 + random.below(4)).map(|_| random.below(HEADINGS.len())));
        let column =
            |&place: &usize| if seed % 3 == 0 { Column::Number(place + 1) } else { HEADINGS[place].into() };
        let title = random.pick(&["", "", "\u{FEFF}", "Weather in towns\n\n", "# a, b; c\n"]);
        let text = [title.as_bytes(), &table[..table.len() - usize::from(random.one_in(4))]].concat();
        let expected = plain::fields(&text[title.len()..], separator, &places);
        spared += check(Extract::columns(places.iter().map(column)), &text, expected, 1, random);
    }
    assert!(spared > 150, "only {spared} blocks were spared");
}

#[test]
fn the_members_of_all_json_lines_agree_with_the_plain_way() {
    let mut spared = 0;
    for seed in 0..80 {
        let random = &mut Random::new(seed);
        let odds = random.pick(&[6, 100, usize::MAX]);
        let (text, objects) = texts::json_lines(100 + random.below(1200), odds, random);
        let mut keys = KEYS.to_vec();
        let keys = Vec::from_iter((0..1 + random.below(3)).map(|_| keys.remove(random.below(keys.len()))));
        spared += check(Extract::columns(keys.clone()), &text, plain::members(&objects, &keys), 0, random);
    }
    assert!(spared > 80, "only {spared} blocks were spared");
}

#[test]
fn no_block_of_tidy_rows_is_restored_on_any_number_of_threads() {
    let random = &mut Random::new(1);
    let (table, (json, objects)) =
        (texts::table(40_000, ',', usize::MAX, random), texts::json_lines(20_000, 5000, random));
    let expected = [plain::fields(&table, b',', &[3, 1]), plain::members(&objects, &["id", "town"])];
    for (text, expected) in [table, json].iter().zip(expected) {
        let packed = in_blocks(text, &line_cuts(text, 12));
        for threads in [1, 4] {
            let (output, summary) =
                run(&Extract::columns(["id", "town"]), file(&packed).threads(threads)).unwrap();
            assert!(output == expected.concat());
            assert_eq!((summary.blocks_restored, summary.blocks_spared), (0, 12));
        }
    }
}

#[test]
fn rows_inside_a_quoted_field_are_no_rows() {
    let inner =
        texts::table(3000, ',', usize::MAX, &mut Random::new(0)).into_iter().filter(|&byte| byte != b'"');
    let text = [b"a,b,c,d,e\n1,\"".to_vec(), inner.collect(), b"\",3\n4,5,6\n".to_vec()].concat();
    let (output, _) =
        run(&Extract::columns(["c", "a"]), file(&in_blocks(&text, &line_cuts(&text, 4)))).unwrap();
    assert_eq!(output, b"c,a\n3,1\n6,4\n");
}

#[test]
fn no_damaged_byte_is_written() {
    let text = texts::table(400, ',', usize::MAX, &mut Random::new(2));
    let (packed, expected) =
        (in_blocks(&text, &line_cuts(&text, 2)), plain::fields(&text, b',', &[1]).concat());
    for at in 4..packed.len() {
        let (mut damaged, mut output) = (packed.clone(), Vec::new());
        damaged[at] ^= 1 << (at % 8);
        let outcome = Extract::columns(["town"]).write(Input::from_reader(&damaged[..]), &mut output);
        assert!(
            matches!(outcome, Err(Error::Data(_))) && expected.starts_with(&output),
            "byte {at}: {outcome:?}"
        );
    }
}

/// The columns as text, or else the error. A byte at a time must give the same.
fn cut(text: impl AsRef<[u8]>, columns: impl IntoIterator<Item = impl Into<Column>>) -> String {
    let (extract, text) = (Extract::columns(columns), text.as_ref());
    let [whole, bytewise] =
        [Input::from_reader(text), trickle(text, 1)].map(|input| match run(&extract, input) {
            Ok((output, _)) => String::from_utf8_lossy(&output).into_owned(),
            Err(error) => error.to_string(),
        });
    assert_eq!(whole, bytewise);
    whole
}

#[test]
fn a_table_reads_the_same_however_it_was_saved() {
    let clean = "name,año\nAda,1815\nAlan,1912\n";
    let utf16 = Vec::from_iter(format!("\u{FEFF}{clean}").encode_utf16().flat_map(u16::to_le_bytes));
    let titles = [
        "\u{FEFF}",
        "\n\n",
        "People\n",
        "People,\n,\n",
        "People, by birth\n\n",
        "sep=,\n",
        "# a\n# b, c, d\n",
    ];
    let endings = [
        clean.replace('\n', "\r\n"),
        clean.replace('\n', "\r"),
        clean.replace('\n', "\n\n"),
        clean.trim().into(),
    ];
    for text in
        titles.map(|title| format!("{title}{clean}")).into_iter().chain(endings).map(Vec::from).chain([utf16])
    {
        let expected = "año,name\n1815,Ada\n1912,Alan\n";
        assert_eq!(cut(&text, ["año", "name"]), expected, "{}", text.escape_ascii());
        assert_eq!(cut(&text, [2, 1]), expected, "{}", text.escape_ascii());
    }
}

#[test]
fn headings_are_found_under_quotes_blanks_and_other_encodings() {
    assert_eq!(cut("\"a, \"\"b\"\"\", C\n1,2\n", ["c", "a, \"b\""]), " C,\"a, \"\"b\"\"\"\n2,1\n");
    assert_eq!(cut(b"id;a\xF1o\n1,5;2,5\n", ["año"]), "a\u{FFFD}o\n2,5\n");
    assert_eq!(cut("a, b\n1, \"x, y\"\n  \n", ["b"]), " b\n \"x, y\"\n");
    assert_eq!(cut(",a\n0,x\n", ["a"]), "a\nx\n");
    assert_eq!(cut("land,2019,2020\nNO,1,2\n", [2020, 1]), "2020,land\n2,NO\n");
    assert_eq!(cut("name\nAda\n\nAlan\n", ["name"]), "name\nAda\n\nAlan\n");
}

#[test]
fn without_headings_no_row_is_lost() {
    assert_eq!(cut("2\n3,1,2\n4,5,6\n", [2, 1]), ",2\n1,3\n5,4\n");
    assert_eq!(cut("a,b\nc,d,e\nf,g,h\n", [1]), "a\nc\nf\n");
    assert_eq!(cut("", ["a"]), "");
}

#[test]
fn what_cannot_be_cut_is_refused_with_its_cause() {
    assert_eq!(
        cut("Title\nid,town\n1,Oslo\n", ["Oslo"]),
        "no column is named \"Oslo\"; the names are id, town"
    );
    assert_eq!(cut("a,b,a\n1,2,3\n", ["a"]), "columns 1 and 3 are both named \"a\"; choose by number");
    assert_eq!(cut("a,b\n1,2\n", [3]), "there is no column 3; they count from 1, and there are 2");
    assert_eq!(cut("a,b\n1,2\n3,\"4\n5,6\n", ["a"]), "row 3 has a quote that is never closed");
    assert_eq!(cut("{\"a\":1}\n{\"b\":{\"c\":2}}\n", ["c"]), "no column is named \"c\"; the names are a, b");
    assert_eq!(cut("{\"a\":1}\n\n{\"a\":1\n", ["a"]), "row 3 is not one JSON object on one line");
    assert_eq!(cut("{\n  \"a\": 1\n}\n", ["a"]), "row 1 is not one JSON object on one line");
    assert_eq!(cut("# log\n{\"a\":1}\n{\"a\":2}\n", ["a"]), "row 1 is not one JSON object on one line");
    assert!(cut("[{\"a\":1}]", ["a"]).starts_with("row 1 starts a JSON array"));
}

#[test]
fn a_key_is_found_under_its_escapes_and_nothing_is_written_until_it_is() {
    assert_eq!(cut(r#"{"a\u00f1o\/\ud83d\ude00": 1}"#, ["año/😀"]), "{\"a\\u00f1o\\/\\ud83d\\ude00\":1}\n");
    let (text, mut output) = (texts::json_lines(5000, 50, &mut Random::new(3)).0, Vec::new());
    let outcome = Extract::columns(["row", "twon"]).write(trickle(&text, 1000), &mut output);
    assert!(matches!(outcome, Err(Error::UnknownColumn { .. })) && output.is_empty());
}
