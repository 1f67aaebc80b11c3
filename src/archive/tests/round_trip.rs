//! What is kept, what is left out, and what cannot be packed.

use std::os::unix::net::UnixListener;

use super::*;

/// Fills `in` with one of everything.
pub fn varied() -> Scratch {
    let scratch = Scratch::new();
    for len in [0, 1, 511, 512, 513, 70_000] {
        scratch.write(format!("in/sizes/{len}"), (0..len).map(|at| (at % 251) as u8).collect::<Vec<_>>());
    }
    for len in [99, 100, 101, 255] {
        scratch.write(format!("in/{}/{}", "d".repeat(len), "f".repeat(len)), "deep");
        scratch.write(format!("in/{}", "f".repeat(len)), "long");
        scratch.link(&format!("in/link-{len}"), "f".repeat(len));
    }
    // Other systems may refuse names that are not UTF-8.
    let odd: &[u8] = if cfg!(target_os = "linux") { b"-\xFF\n\\ " } else { b"-\n\\ " };
    for times in [1, 40] {
        scratch.write(Path::new("in").join(disk::path_from_bytes(&odd.repeat(times))), "odd");
    }
    fs::create_dir(scratch.path("in/empty")).unwrap();
    scratch.link("in/dangling", "/nowhere//./at/all/");
    scratch.link("in/loop", "loop");
    scratch.link("in/up", "..");
    scratch.write("in/locked/script", "text");
    for (path, seconds, nanos) in [
        ("in/loop", 1_234_567_890, 1),
        ("in/sizes/0", -2, 500_000_001),
        ("in/sizes/1", 1 << 33, 0),
        ("in/locked", 1_000_000_000, 0),
        ("in", 7, 999_999_999),
    ] {
        let time = FileTime::from_unix_time(seconds, nanos);
        filetime::set_symlink_file_times(scratch.path(path), time, time).unwrap();
    }
    for (path, mode) in
        [("in/locked/script", 0o511), ("in/locked", 0o500), ("in/empty", 0o1777), ("in", 0o555)]
    {
        scratch.set_mode(path, mode);
    }
    scratch
}

#[test]
fn a_tree_comes_back_identical_also_over_itself() {
    let scratch = varied();
    for force in [false, true] {
        scratch.unpack(&scratch.pack("in"), force, &[]).unwrap();
        assert_eq!(scratch.snapshot("out"), scratch.snapshot("in"));
        assert_eq!(scratch.names(""), ["in", "out"]);
    }
}

#[test]
fn another_tar_reader_finds_the_same_entries() {
    let stream = varied().pack("in");
    let mut archive = ::tar::Archive::new(&stream[..]);
    let theirs = archive.entries().unwrap().map(|entry| entry.unwrap());
    let theirs: Vec<_> = theirs.map(|entry| (entry.path().unwrap().into_owned(), entry.size())).collect();
    let ours: Vec<_> =
        list(&stream).unwrap().into_iter().map(|entry| (entry.path, entry.kind.size())).collect();
    assert_eq!(ours, theirs);
}

#[test]
fn the_stream_does_not_depend_on_the_size_of_reads() {
    let scratch = varied();
    for size in [1, 512, 1000] {
        let packer = scratch.packer("in", |_| {});
        let bytes: io::Result<Vec<u8>> = io::BufReader::with_capacity(size, packer).bytes().collect();
        assert!(bytes.unwrap() == scratch.pack("in"));
    }
}

#[test]
fn entries_come_sorted_with_each_directory_before_its_contents() {
    let scratch = Scratch::new();
    for path in ["b", "a.txt", "a/z", "a/B", "é"] {
        scratch.write(path, "");
    }
    assert_eq!(listed_paths(&scratch.pack("")), [".", "a", "a/B", "a/z", "a.txt", "b", "é"]);
}

#[test]
fn the_archive_is_left_out_and_a_socket_is_skipped_with_a_warning() {
    let scratch = Scratch::new();
    scratch.write("sub/archive", "");
    let _socket = UnixListener::bind(scratch.path("socket")).unwrap();
    let (mut stream, mut warned) = (Vec::new(), Vec::new());
    let leave_out = &[scratch.path("sub/../sub/archive"), scratch.path("missing")];
    let sources = Sources { inputs: &[scratch.path("")], leave_out, ..Sources::default() };
    Packer::of(&sources, |warning| warned.push(warning.path)).unwrap().read_to_end(&mut stream).unwrap();
    assert_eq!(listed_paths(&stream), [".", "sub"]);
    assert_eq!(warned, [scratch.path("socket")]);
}

#[test]
fn set_id_bits_are_dropped() {
    let scratch = Scratch::new();
    let entries = [directory("d", 0o3775), entry("d/f", Kind::File { size: 0 }, 0o6755)];
    scratch.unpack(&stream(&entries), false, &[]).unwrap();
    assert_eq!((scratch.mode("out/d"), scratch.mode("out/d/f")), (0o1775, 0o755));
}

#[test]
fn of_joined_streams_the_later_wins() {
    let first = stream(&[directory("d", 0o500), file("d/both", "first"), file("d/one", "one")]);
    let second = stream(&[directory("d", 0o550), file("d/both", "second"), file("two", "two")]);
    let scratch = Scratch::new();
    scratch.unpack(&[first, second].concat(), false, &[]).unwrap();
    assert_eq!(
        ["out/d/both", "out/d/one", "out/two"].map(|path| scratch.read(path)),
        ["second", "one", "two"]
    );
    assert_eq!(scratch.mode("out/d"), 0o550);
}

#[test]
fn a_size_over_eight_gibibytes_fits_a_header() {
    let kind = Kind::File { size: 1 << 40 };
    let header = entry("large", kind.clone(), 0o644);
    assert_eq!(tar::Extensions::default().entry(header::checked(&header).unwrap()).unwrap().kind, kind);
}

#[test]
fn the_later_of_two_namesakes_wins_also_when_threads_make_the_files() {
    let numbered = |contents| (100..200).map(|number| file(number.to_string(), contents)).collect::<Vec<_>>();
    let scratch = Scratch::new();
    scratch.unpack(&stream(&[numbered("first"), numbered("second")].concat()), true, &[]).unwrap();
    assert!((100..200).all(|number| scratch.read(&format!("out/{number}")) == "second"));
}
