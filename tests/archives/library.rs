//! `huff::archive`, as a program uses it.

use std::io::{self, read_to_string};
use std::path::Path;
use std::time::{Duration, SystemTime};

use huff::archive::{self, Archive, Error, Format, Kind, PackOptions, UnpackOptions};
use huff::{DecodeOptions, Options};

use crate::sandbox::Sandbox;

fn with_tree(test: impl Fn(&Sandbox, PackOptions, Format)) {
    for format in [Format::Huf, Format::Zip] {
        let sandbox = Sandbox::new();
        sandbox.ok("umask 022; mkdir -p dir/sub; echo one > dir/a; seq 50000 > dir/sub/b; touch dir/c.tmp
                    ln -s a dir/link; TZ=UTC touch -t 200109090146.40 dir/a");
        test(&sandbox, PackOptions::new().format(format).exclude("*.tmp".parse().unwrap()), format);
    }
}

#[test]
fn an_archive_is_packed_listed_read_and_unpacked() {
    with_tree(|sandbox, options, format| {
        let report = archive::pack(&[sandbox.path("dir")], sandbox.path("all"), &options).unwrap();
        assert_eq!((report.totals.compressed, report.warnings), (sandbox.metadata("all").len(), vec![]));
        let archive = Archive::open(sandbox.path("all")).unwrap();
        let mut entries = archive.entries().unwrap();
        entries.retain(|entry| entry.path() != Path::new("."));
        let paths: Vec<_> = entries.iter().map(|entry| entry.path().to_str().unwrap()).collect();
        assert_eq!((archive.format(), paths), (format, vec!["a", "link", "sub", "sub/b"]));
        let time = SystemTime::UNIX_EPOCH + Duration::from_secs(1_000_000_000);
        assert_eq!((entries[0].size(), entries[0].mode(), entries[0].modified()), (4, 0o644, Some(time)));
        assert_eq!(entries[1].kind(), &Kind::Link { target: "a".into() });

        archive.test(&UnpackOptions::new()).unwrap();
        archive.unpack(sandbox.path("out"), &UnpackOptions::new().only("sub").threads(2)).unwrap();
        assert_eq!((&*sandbox.tree("out"), sandbox.mode("all")), ("sub sub/b", 0o644));
        let (first, second) = (archive.reader("./a").unwrap(), archive.reader("sub/b").unwrap());
        drop(archive);
        assert_eq!(read_to_string(second).unwrap(), sandbox.text("seq 50000"));
        assert_eq!(read_to_string(first).unwrap(), "one\n");
    });
}

#[test]
fn a_stream_has_the_bytes_that_the_command_writes() {
    with_tree(|sandbox, options, format| {
        let mut bytes = Vec::new();
        archive::pack_stream(&[sandbox.path("dir")], &mut bytes, &options.threads(3)).unwrap();
        let name = if format == Format::Zip { "zip" } else { "huf" };
        assert!(bytes == sandbox.ok(&format!("huff compress -c --format {name} --exclude '*.tmp' dir")));
        let unpacked = archive::unpack_stream(
            &bytes[..],
            sandbox.path("out"),
            &DecodeOptions::new(),
            &UnpackOptions::new(),
        );
        match format {
            Format::Huf => {
                assert_eq!((unpacked.unwrap().warnings, &*sandbox.tree("out")), (vec![], "a link sub sub/b"))
            }
            _ => assert!(matches!(unpacked, Err(Error::Frame(huff::Error::NotHuf)))),
        }
    });
}

#[test]
fn errors_are_typed_and_name_no_flag() {
    with_tree(|sandbox, options, _| {
        let (dir, all) = (sandbox.path("dir"), sandbox.path("all"));
        archive::pack(&[&dir], &all, &options).unwrap();
        let archive = Archive::open(&all).unwrap();
        let errors = [
            archive.reader("none").unwrap_err(),
            archive.reader("sub").unwrap_err(),
            archive.unpack(&dir, &UnpackOptions::new()).unwrap_err(),
            Archive::open(dir.join("a")).unwrap_err(),
            archive::pack(&[dir.join("none")], sandbox.path("other"), &options).unwrap_err(),
            archive::pack(&[&all], &all, &options).unwrap_err(),
            archive::pack_stream(&[&dir], io::sink(), &options.clone().compression(Options::new().level(10)))
                .unwrap_err(),
            archive::pack_stream(&[&dir], &mut [0; 9][..], &options).unwrap_err(),
        ];
        assert!(errors.iter().all(|error| !error.to_string().contains(" -")), "{errors:?}");
        assert!(
            matches!(
                errors,
                [
                    Error::NoEntry { .. },
                    Error::RefusedEntry { .. },
                    Error::NotEmpty { .. },
                    Error::NotArchive,
                    Error::File { .. },
                    Error::File { .. },
                    Error::Frame(huff::Error::InvalidOption(_)),
                    Error::Write(_),
                ]
            ),
            "{errors:?}"
        );
        assert_eq!(sandbox.names(), "all dir");
    });
}

#[test]
fn a_callback_stops_the_work_and_nothing_is_left() {
    let stop = |_| Err(io::Error::new(io::ErrorKind::Interrupted, "enough"));
    with_tree(|sandbox, options, _| {
        let (dir, all) = ([sandbox.path("dir")], sandbox.path("all"));
        archive::pack(&dir, &all, &options).unwrap();
        let (before, options) = (sandbox.read("all"), options.progress(stop));
        for outcome in [
            archive::pack(&dir, &all, &options),
            archive::append(&dir, &all, &options),
            Archive::open(&all).unwrap().unpack(sandbox.path("out"), &UnpackOptions::new().progress(stop)),
        ] {
            assert_eq!(outcome.unwrap_err().to_string(), "enough");
        }
        assert!(sandbox.read("all") == before && sandbox.names() == "all dir");
    });
}

#[test]
fn what_is_preserved_and_appended_is_there_to_read() {
    let sandbox = Sandbox::new();
    sandbox.ok("mkdir dir; echo old > dir/a; ln dir/a dir/b; echo new > a");
    let (dir, all, options) = ([sandbox.path("dir")], sandbox.path("all"), PackOptions::new());
    assert!(archive::pack(&dir, &all, &options).unwrap().warnings[0].is_preservable);
    archive::pack(&dir, &all, &options.clone().preserve(true)).unwrap();
    archive::append(&[sandbox.path("a")], &all, &options).unwrap();
    let archive = Archive::open(all).unwrap();
    assert_eq!(
        ["a", "b"].map(|path| read_to_string(archive.reader(path).unwrap()).unwrap()),
        ["new\n", "old\n"]
    );
    let entries = archive.entries().unwrap();
    assert_eq!((entries.len(), entries[2].owner()), (3, None));
    assert_eq!(entries[1].owner().unwrap().user_id.to_string(), sandbox.text("id -u").trim());
}
