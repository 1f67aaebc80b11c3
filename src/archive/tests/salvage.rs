//! Streams with parts missing. Whatever is lost, all that is restored in its place must be right.

use std::ops::Range;

use super::*;

const STRETCH: usize = 64 << 10;

/// Fills `in` with files of many sizes and a long name, and among them a tar stream of our own, whose
/// paths would fit in where it lies. Returns the stream of `in`.
fn sample(scratch: &Scratch) -> Vec<u8> {
    for number in 0..40 {
        scratch.write(format!("inner/n/{number:02}"), vec![b'!'; 5000]);
    }
    scratch.write("in/m.tar", scratch.pack("inner"));
    for number in 0..30 {
        let contents = vec![b'a' + number; usize::from(number) * 500];
        scratch.write(format!("in/a/{number:02}{}", "x".repeat(usize::from(number) * 7)), &contents);
        scratch.write(format!("in/z/{number:02}"), &contents);
    }
    scratch.pack("in")
}

/// The same entries as the first release packed them, which is without stamps and padding.
fn unstamped(stream: &[u8]) -> Vec<u8> {
    let mut plain = stream.to_vec();
    for (range, entry) in spans(stream) {
        let mut headers = Vec::new();
        header::write(&entry, &mut headers);
        plain[range.start..][..headers.len()].copy_from_slice(&headers);
    }
    let end = spans(stream).last().unwrap().0.end.next_multiple_of(header::BLOCK);
    plain.truncate(end + END.len());
    plain
}

/// Where each entry lies, from its first header to the end of its contents.
fn spans(stream: &[u8]) -> Vec<(Range<usize>, Entry)> {
    let mut start = 0;
    let span = |entry: Entry| {
        let mut headers = Vec::new();
        header::write(&entry, &mut headers);
        let range = start..start + headers.len() + entry.kind.size() as usize;
        start = range.end.next_multiple_of(header::BLOCK);
        (range, entry)
    };
    list(stream).unwrap().into_iter().map(span).collect()
}

/// Salvages `stream` without the stretches that are `lost`. Returns the files restored, and what is said.
fn salvage(scratch: &Scratch, stream: &[u8], lost: &[usize], is_cut: bool) -> (Vec<PathBuf>, Vec<Warning>) {
    let _ = tree::staging::remove_tree(&scratch.path("out"));
    let mut salvager = scratch.restore(false, &[], Salvager::to).unwrap();
    for (number, piece) in stream.chunks(STRETCH).enumerate() {
        if lost.contains(&number) { salvager.lost(piece.len() as u64) } else { salvager.sound(piece) }
            .unwrap();
    }
    if is_cut {
        salvager.gap(&|_| Ok(())).unwrap();
    }
    let said = salvager.finish(&|_| Ok(())).unwrap().lost;
    let files =
        scratch.snapshot("out").into_iter().filter(|(path, ..)| scratch.path("out").join(path).is_file());
    let checked = |(path, _, _, contents): (PathBuf, u32, FileTime, Vec<u8>)| {
        let original = path.strip_prefix("huff-unproven/1").unwrap_or(&path);
        assert!(
            fs::read(scratch.path("in").join(original)).ok() == Some(contents),
            "{path:?} without {lost:?}"
        );
        path
    };
    (files.map(checked).collect(), said)
}

/// The files of `stream` that no stretch that is `lost` touches.
fn whole(stream: &[u8], lost: &[usize]) -> Vec<PathBuf> {
    let is_whole = |range: &Range<usize>| {
        !lost.iter().any(|number| range.start < (number + 1) * STRETCH && number * STRETCH < range.end)
    };
    let files =
        spans(stream).into_iter().filter(|(range, entry)| entry.kind != Kind::Directory && is_whole(range));
    files.map(|(_, entry)| entry.path).collect()
}

#[test]
fn one_loss_costs_only_the_entries_that_it_touches() {
    let scratch = Scratch::new();
    let stamped = sample(&scratch);
    for lost in 0..stamped.len().div_ceil(STRETCH) {
        let (restored, said) = salvage(&scratch, &stamped, &[lost], false);
        assert_eq!(restored, whole(&stamped, &[lost]), "without {lost}");
        assert!(!said.is_empty());
        // Without stamps, an entry that has lost only the fraction of its time is restored too.
        let (older, _) = salvage(&scratch, &unstamped(&stamped), &[lost], false);
        assert!(restored.iter().all(|path| older.contains(path)) && older.len() <= restored.len() + 1);
    }
}

#[test]
fn stamps_place_what_lies_between_two_losses() {
    let scratch = Scratch::new();
    let stream = sample(&scratch);
    for first in 0..stream.len() / STRETCH - 2 {
        let lost = [first, first + 2];
        assert_eq!(salvage(&scratch, &stream, &lost, false).0, whole(&stream, &lost), "without {lost:?}");
    }
}

#[test]
fn without_stamps_what_lies_between_two_losses_is_set_apart() {
    let scratch = Scratch::new();
    let stream = unstamped(&sample(&scratch));
    let (restored, said) = salvage(&scratch, &stream, &[0, 2], false);
    let (apart, placed): (Vec<_>, Vec<_>) =
        restored.into_iter().partition(|path| path.starts_with("huff-unproven"));
    assert!(!apart.is_empty() && placed.contains(&"m.tar".into()) && placed.contains(&"z/29".into()));
    assert!(apart.len() + placed.len() >= whole(&stream, &[0, 2]).len());
    assert!(said.iter().any(|warning| warning.path == scratch.path("out/huff-unproven/1")));
}

#[test]
fn a_file_that_is_cut_is_named_and_not_restored() {
    let scratch = Scratch::new();
    let stream = sample(&scratch);
    let (inner, _) = spans(&stream).into_iter().find(|(_, entry)| entry.path == Path::new("m.tar")).unwrap();
    let inside = inner.start / STRETCH + 2;
    let named = Warning::new(&scratch.path("out/m.tar"), "not restored, because a part of it is lost");
    assert_eq!(salvage(&scratch, &stream, &[inside], false).1, std::slice::from_ref(&named));

    let (restored, said) = salvage(&scratch, &stream[..inside * STRETCH], &[], true);
    assert_eq!((restored.len(), &said[0]), (30, &named));
    assert!(said[1].reason.contains("after \"m.tar\" is lost"));
}

#[test]
fn a_directory_whose_entry_is_lost_is_private() {
    let scratch = Scratch::new();
    let stream = sample(&scratch);
    salvage(&scratch, &stream, &[0], false);
    assert_eq!([scratch.mode("out") & 0o777, scratch.mode("out/a") & 0o777], [0o700; 2]);
}

#[test]
fn our_headers_show_that_a_stream_is_a_directory() {
    let stream = unstamped(&sample(&Scratch::new()));
    assert!(looks_like_directory(STRETCH as u64 + 7, &stream[STRETCH + 7..2 * STRETCH]));
    let foreign = altered(file("a", "text"), |header| header.set_uid(1000));
    assert!(!looks_like_directory(0, &foreign));
}

#[test]
fn a_loss_may_end_anywhere_and_bytes_may_come_in_any_pieces() {
    let scratch = Scratch::new();
    let stream = sample(&scratch);
    for start in (100..stream.len() - 9000).step_by(47_111) {
        let (lost, mut salvager) = (start..start + 9000, scratch.restore(false, &[], Salvager::to).unwrap());
        stream[..lost.start].chunks(333).for_each(|piece| salvager.sound(piece).unwrap());
        salvager.lost(lost.len() as u64).unwrap();
        stream[lost.end..].chunks(7777).for_each(|piece| salvager.sound(piece).unwrap());
        salvager.finish(&|_| Ok(())).unwrap();
        for (range, entry) in spans(&stream).into_iter().filter(|(_, entry)| entry.kind != Kind::Directory) {
            let [original, restored] =
                ["in", "out"].map(|root| fs::read(scratch.path(root).join(&entry.path)).ok());
            let is_touched = range.start < lost.end && lost.start < range.end;
            assert!(restored == original || restored.is_none() && is_touched, "{entry:?} without {lost:?}");
        }
        assert!(!scratch.path("out/n").exists());
        tree::staging::remove_tree(&scratch.path("out")).unwrap();
    }
}
