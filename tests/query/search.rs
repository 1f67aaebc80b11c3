//! A search gives what the plain way gives, whatever it skips.

use huff::query::{Error, Flow, Input, Pattern, Search, Summary, Syntax};
use regex::bytes::Regex;

use crate::plain::{self, Selection};
use crate::texts::{self, Random};
use crate::{file, in_blocks, line_cuts, random_cuts, trickle};

const PLAIN: Selection = Selection { invert: false, before: 0, after: 0, max_count: usize::MAX };

fn search_for(pattern: Pattern, Selection { invert, before, after, max_count }: Selection) -> Search {
    let search = Search::new(pattern).invert(invert).line_numbers(true);
    search.context(before as u64, after as u64).max_count(max_count as u64)
}

fn run(search: &Search, input: Input) -> Result<(Vec<plain::Line>, Summary), Error> {
    let mut lines = Vec::new();
    let summary = search.run(input, |line| {
        lines.push((line.number.unwrap(), line.is_context, line.continues, line.text.into()));
        Ok(Flow::More)
    })?;
    Ok((lines, summary))
}

/// A pattern around a stretch of one line of `text`, which cares nothing for the edges of its values.
fn pattern_from(text: &[u8], random: &mut Random) -> String {
    let line = String::from_utf8_lossy(random.pick(&plain::lines(text)));
    let mut stretch = |most| {
        let characters = line.chars().skip(random.below(line.len() + 1)).take(1 + random.below(most));
        regex::escape(&String::from_iter(characters))
    };
    let (long, short) = (stretch(40), stretch(6));
    match random.below(12) {
        0 => format!("(?i){}", long.to_uppercase().replace("\\R", "\\r")),
        1 => format!("{short}.*{long}|{long}$"),
        2 => format!("^{long}|(?:{short}){{2}}"),
        3 => format!(r"\b{long}\w*\s?"),
        4 => format!("{long}7"),
        5 => random
            .pick(&[r"\s5\d\d\s", "^$", "", r"\A\s", r"[^,]\z", r"\d\D\D\D\d", r"(?s)\d.\d{4}-", r"ø\b"])
            .into(),
        _ => long,
    }
}

#[test]
fn every_search_agrees_with_the_plain_way() {
    let mut spared = 0;
    for seed in 0..60 {
        let random = &mut Random::new(seed);
        let text = texts::any(200 + random.below(1500), random);
        let packed = in_blocks(&text, &random_cuts(&text, random));
        for _ in 0..12 {
            let pattern = pattern_from(&text, random);
            let selection = Selection {
                invert: random.one_in(6),
                before: random.pick(&[0, 0, 1, 3, 700]),
                after: random.pick(&[0, 0, 1, 2, 400]),
                max_count: random.pick(&[0, 1, 5, usize::MAX, usize::MAX, usize::MAX, usize::MAX]),
            };
            let expected = plain::search(&text, &Regex::new(&pattern).unwrap(), selection);
            let search = search_for(Pattern::new(&pattern).unwrap(), selection);
            let selected = expected.iter().filter(|(_, is_context, ..)| !is_context).count() as u64;
            for input in [Input::from_reader(&packed[..]), trickle(&text, 20 + random.below(9000))] {
                let (lines, summary) = run(&search, input.threads(1)).unwrap();
                assert!(lines == expected, "seed {seed}: {pattern:?}, {selection:?}");
                assert_eq!(summary.selected, selected);
                spared += summary.blocks_spared;
            }
            let counted = search.count(Input::from_reader(&packed[..]), |_, _| Ok(Flow::More)).unwrap();
            assert_eq!(counted.selected, selected, "seed {seed}: {pattern:?}, {selection:?}");
        }
    }
    assert!(spared > 200, "only {spared} blocks were skipped");
}

#[test]
fn threads_change_nothing() {
    let text = texts::log(60_000, &mut Random::new(1));
    let packed = in_blocks(&text, &line_cuts(&text, 24));
    for pattern in [" 503 ", "retry 77 of"] {
        let selection = Selection { before: 2, after: 1, ..PLAIN };
        let expected = plain::search(&text, &Regex::new(pattern).unwrap(), selection);
        for input in [file(&packed), file(&text)] {
            let (lines, _) =
                run(&search_for(Pattern::new(pattern).unwrap(), selection), input.threads(4)).unwrap();
            assert!(lines == expected, "{pattern}");
        }
    }
}

#[test]
fn only_the_block_with_an_id_is_restored() {
    let (random, ids) = (&mut Random::new(2), Regex::new("[0-9a-f]{12}").unwrap());
    for text in [
        texts::log(8000, random),
        texts::table(8000, ',', 900, random),
        texts::json_lines(8000, 900, random).0,
    ] {
        let id = ids.find_at(&text, text.len() * 7 / 16).unwrap();
        let packed = in_blocks(&text, &line_cuts(&text, 8));
        for syntax in [Syntax::new(), Syntax::new().ignore_case(true).whole_words(true)] {
            let search = search_for(
                Pattern::any_of([id.as_bytes()], syntax).unwrap(),
                Selection { before: 2, ..PLAIN },
            );
            let (lines, summary) = run(&search, file(&packed)).unwrap();
            assert_eq!((lines.len(), summary.blocks_restored, summary.blocks_spared), (3, 1, 7));
        }
    }
}

#[test]
fn damage_is_an_error_and_never_a_wrong_answer() {
    let text = texts::log(400, &mut Random::new(3));
    let packed = in_blocks(&text, &line_cuts(&text, 2));
    for pattern in ["no such line", "WARN"] {
        let search = search_for(Pattern::new(pattern).unwrap(), PLAIN);
        let expected = plain::search(&text, &Regex::new(pattern).unwrap(), PLAIN);
        // Without its magic number it is just another file.
        for at in 4..packed.len() {
            let mut damaged = packed.clone();
            damaged[at] ^= 1 << (at % 8);
            let mut lines = expected.iter();
            let outcome = search.run(Input::from_reader(&damaged[..]), |line| {
                assert_eq!(lines.next().map(|(.., text)| &text[..]), Some(&*line.text), "byte {at}");
                Ok(Flow::More)
            });
            assert!(matches!(outcome, Err(Error::Data(_))), "byte {at}: {outcome:?}");
            assert!(run(&search, Input::from_reader(&packed[..at])).is_err(), "cut at {at}");
        }
    }
}

#[test]
fn words_lines_and_fixed_strings_are_matched_as_grep_does() {
    let found = |patterns: &[&[u8]], syntax, line: &[u8]| {
        Pattern::any_of(patterns, syntax)
            .unwrap()
            .matches(line)
            .map(|at| (at.start, at.end))
            .collect::<Vec<_>>()
    };
    let (words, fixed) = (Syntax::new().whole_words(true), Syntax::new().fixed_strings(true));
    assert_eq!(found(&[b"ab", b"abc"], words, "abc éab ab".as_bytes()), [(0, 3), (9, 11)]);
    assert_eq!(found(&[b"-v"], words, b"a-v -v"), [(4, 6)]);
    assert_eq!(found(&[b"a.["], fixed.ignore_case(true), b"ab[ A.["), [(4, 7)]);
    assert_eq!(found(&[b"caf\xE9+"], Syntax::new(), b"caf\xE9\xE9"), [(0, 5)]);
    assert_eq!(found(&[b"a|b"], Syntax::new().whole_lines(true), b"ab"), []);
    assert_eq!(found(&[b"a"], Syntax::new().whole_lines(true).crlf(true), b"a\r"), [(0, 1)]);
    assert_eq!(found(&[], Syntax::new(), b""), []);
}

#[test]
fn a_bad_pattern_is_named_with_its_fault() {
    let fault = |pattern| Pattern::new(pattern).unwrap_err().to_string();
    assert_eq!(fault("a(b"), "the pattern 'a(b' is invalid: unclosed group");
    assert!(fault(r"a\nb").ends_with("a match lies within one line"));
    assert!(fault(r"\w{1000}{1000}").starts_with("the pattern is too large"));
}

#[test]
fn an_iterator_gives_the_lines_before_an_error_and_then_ends() {
    let text = texts::log(9000, &mut Random::new(4));
    let packed = in_blocks(&text, &line_cuts(&text, 3));
    let search = Search::new(Pattern::new("").unwrap());
    let all = search.lines(file(&packed)).unwrap().map(|line| line.unwrap().text);
    assert!(all.eq(plain::lines(&text)));

    let mut some = Vec::from_iter(search.lines(file(&packed[..packed.len() - 100])).unwrap());
    assert!(matches!(some.pop(), Some(Err(Error::Data(huff::Error::Truncated { .. })))));
    let sound = plain::lines(&text[..line_cuts(&text, 3)[1]]);
    assert!(some.into_iter().map(|line| line.unwrap().text).eq(sound));
}
