//! The strings that a pattern cannot match without.

use regex_syntax::hir::literal::Extractor;
use regex_syntax::hir::{Hir, HirKind};

/// Each string costs a pass over a block's texts. With more than these, rebuilding the block is as quick.
const MAX_LITERALS: usize = 64;
/// A longer string is hardly rarer, so from here on fewer strings are better than longer ones.
const RARE_LEN: usize = 16;
/// How many parts of a sequence are tried as the start of a string, and how many may follow each.
const MAX_PARTS: usize = 64;

/// Strings of which every match of `hir` holds at least one. None of them is empty.
pub fn required(hir: &Hir) -> Option<Vec<Vec<u8>>> {
    match hir.kind() {
        HirKind::Repetition(repetition) if repetition.min > 0 => {
            best([prefixes(hir), required(&repetition.sub)])
        }
        HirKind::Capture(capture) => required(&capture.sub),
        HirKind::Alternation(branches) if branches.len() <= MAX_LITERALS => {
            let all = branches.iter().map(required).collect::<Option<Vec<_>>>()?.concat();
            Some(all).filter(|all| all.len() <= MAX_LITERALS)
        }
        HirKind::Concat(parts) => best((0..parts.len().min(MAX_PARTS)).flat_map(|start| {
            let following = parts[start..].iter().take(MAX_PARTS).cloned().collect();
            [prefixes(&Hir::concat(following)), required(&parts[start])]
        })),
        _ => prefixes(hir),
    }
}

/// Strings of which every match starts with one.
fn prefixes(hir: &Hir) -> Option<Vec<Vec<u8>>> {
    let found = Extractor::new().limit_total(MAX_LITERALS).extract(hir);
    let strings = Vec::from_iter(found.literals()?.iter().map(|literal| literal.as_bytes().to_vec()));
    Some(strings).filter(|strings| strings.iter().all(|string| !string.is_empty()))
}

/// The set that text is least likely to hold: the one whose shortest string is longest.
fn best(sets: impl IntoIterator<Item = Option<Vec<Vec<u8>>>>) -> Option<Vec<Vec<u8>>> {
    sets.into_iter().flatten().max_by_key(|strings| {
        let shortest = strings.iter().map(Vec::len).min().unwrap_or(usize::MAX);
        (shortest.min(RARE_LEN), std::cmp::Reverse(strings.len()), shortest)
    })
}

#[cfg(test)]
mod tests {
    fn required(pattern: &str) -> Option<String> {
        let strings = super::required(&regex_syntax::parse(pattern).unwrap())?;
        Some(String::from_utf8(strings.join(&b' ')).unwrap())
    }

    #[test]
    fn the_longest_string_that_no_match_can_avoid_is_found() {
        assert_eq!(required(r"id=\d+ timeout\b").unwrap(), " timeout");
        assert_eq!(required(r"^.*(refused|reset by peer)$").unwrap(), "refused reset by peer");
        assert_eq!(required(r"\w+(ab)+\w").unwrap(), "ab");
        assert_eq!(required(r"(?i)a1b").unwrap(), "A1B A1b a1B a1b");
        assert_eq!(required(r"\d+ms|\w+ failed").unwrap(), "ms  failed");
    }

    #[test]
    fn a_pattern_that_can_match_without_any_has_none() {
        for pattern in ["", "^", r"\d+", "(abc)?", "abc|", r"abc|\w", "(abc)*"] {
            assert_eq!(required(pattern), None, "{pattern}");
        }
    }
}
