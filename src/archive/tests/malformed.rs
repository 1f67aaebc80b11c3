//! Streams that are damaged or hostile get an error, and leave nothing behind.

use super::*;

fn refusal(stream: &[u8]) -> String {
    let scratch = Scratch::new();
    let error = scratch.unpack(stream, false, &[]).unwrap_err();
    assert_eq!(scratch.names(""), [""; 0]);
    error.to_string()
}

#[test]
fn a_stream_that_stops_before_its_end_is_truncated() {
    let entries = [directory("locked", 0o500), file(format!("locked/{}", "n".repeat(200)), "text")].concat();
    for len in (0..entries.len() + 512).step_by(128) {
        assert_eq!(
            refusal(&stream(std::slice::from_ref(&entries))[..len]),
            "the directory's tar stream is truncated"
        );
    }
    assert!(refusal(&stream(&[pax("11 mtime=1\n")])).ends_with("truncated"));
    assert!(refusal(&[stream(&[]), b"more".to_vec()].concat()).contains("followed by a plain file"));
}

#[test]
fn sizes_that_lie_allocate_nothing() {
    let huge = |entry| stream(&[altered(entry, |header| header.set_size(u64::MAX))]);
    assert!(refusal(&huge(file("a", ""))).ends_with("truncated"));
    assert!(refusal(&huge(directory("a", 0o755))).ends_with("has contents but is no file"));
    for extended in [pax(""), file("n".repeat(200), ""), link("a", "n".repeat(200))] {
        assert!(refusal(&huge(extended)).contains("is over the limit of"));
    }
}

#[test]
fn broken_headers_and_records_are_named() {
    assert!(refusal(&[b'x'; 2048]).ends_with("has a wrong checksum"));
    let no_mode = altered(file("a", ""), |header| header.as_old_mut().mode = *b"nonsense");
    assert_eq!(refusal(&stream(&[no_mode])), "the entry \"a\" has a malformed number");
    for records in ["99 mtime=1\n", "11 mtime=x\n", "11 size=-1\n"] {
        assert_eq!(refusal(&stream(&[pax(records), file("a", "")])), "a PAX record is malformed");
    }
}

#[test]
fn the_most_distant_times_are_restored_as_well_as_the_system_can() {
    for record in ["39 mtime=9223372036854775807.999999999\n", "30 mtime=-9223372036854775808\n"] {
        let entries = [file("a", "text"), link("b", "a"), directory("c", 0o755)]
            .map(|entry| [pax(record), entry].concat());
        let scratch = Scratch::new();
        scratch.unpack(&stream(&entries), false, &[]).unwrap();
        assert_eq!(scratch.read("out/b"), "text");
    }
}

#[test]
fn a_path_past_the_limit_is_an_error_that_names_it() {
    let error = refusal(&stream(&[file("d/".repeat(30_000) + "f", "")]));
    assert!(error.contains("d/d/d/") && error.ends_with("is too long: the limit is 4096 levels"));
}

#[test]
fn an_unpacker_that_is_dropped_leaves_nothing() {
    let scratch = Scratch::new();
    let mut unpacker = scratch.restore(false, &[], Unpacker::to).unwrap();
    unpacker.write_all(&stream(&[directory("locked", 0), file("locked/a", "text")])).unwrap();
    assert!(scratch.path(&scratch.names("")[0]).join("new/locked/a").exists());
    drop(unpacker);
    assert_eq!(scratch.names(""), [""; 0]);
}
