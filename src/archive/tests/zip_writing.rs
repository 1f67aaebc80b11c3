//! What we put into a `.zip`.

use rawzip::{CompressionMethod, ZipArchive};

use super::*;
use crate::archive::zip::{Packing, Reading, Zip};
use crate::formats::gzip::deflate::{PIECE, fault};
use crate::formats::zip::{Head, Method, Writer};

const PACKING: Packing = Packing { level: 6, threads: 1, verify: true };

impl Scratch {
    fn zip(&self, root: &str, threads: usize) -> Vec<u8> {
        let (sources, mut bytes) = (Sources { inputs: &[self.path(root)], ..Sources::default() }, Vec::new());
        let warn = |warning| panic!("{warning:?}");
        let (totals, _) =
            Packing { threads, ..PACKING }.pack(&sources, warn, &mut bytes, &|_| Ok(())).unwrap();
        assert_eq!(totals.compressed, bytes.len() as u64);
        bytes
    }

    pub(super) fn unzip(&self, bytes: &[u8], only: &[&str]) -> io::Result<()> {
        let zip = Zip::of(bytes.to_vec(), bytes.len() as u64, &Reading::default())?;
        self.restore(false, only, |to| zip.unpack(to, &|_| Ok(()))).map(|warnings| assert_eq!(warnings, []))
    }
}

fn opened(bytes: &[u8]) -> Zip {
    Zip::of(bytes.to_vec(), bytes.len() as u64, &Reading::default()).unwrap()
}

fn noise(len: usize) -> Vec<u8> {
    let states =
        std::iter::successors(Some(1_u64), |state| Some(state.wrapping_mul(0x5851_F42D_4C95_7F2D) + 2));
    states.map(|state| (state >> 56) as u8).take(len).collect()
}

#[test]
fn a_tree_comes_back_with_its_times_in_whole_seconds() {
    let scratch = round_trip::varied();
    scratch.write("in/naïve/back\\slash C:", "text");
    scratch.unzip(&scratch.zip("in", 2), &[]).unwrap();
    let in_seconds = |(path, mode, time, contents): (_, _, FileTime, _)| {
        (path, mode, FileTime::from_unix_time(time.unix_seconds(), 0), contents)
    };
    // The root has no entry.
    assert_eq!(
        scratch.snapshot("out")[1..],
        Vec::from_iter(scratch.snapshot("in").into_iter().map(in_seconds))[1..]
    );
}

#[test]
fn pieces_join_whatever_the_threads_and_noise_is_stored() {
    let scratch = Scratch::new();
    for len in [0, 1, 3000, PIECE - 1, PIECE, 2 * PIECE + 1] {
        scratch.write(format!("in/{len}-noise"), noise(len));
        scratch.write(format!("in/{len}-repeats"), &noise(100).repeat(len / 100 + 1)[..len]);
    }
    let bytes = scratch.zip("in", 1);
    assert!(bytes == scratch.zip("in", 3));
    scratch.unzip(&bytes, &[]).unwrap();
    let contents = |root| scratch.snapshot(root).into_iter().map(|(path, _, _, contents)| (path, contents));
    assert!(contents("out").eq(contents("in")));

    let archive = ZipArchive::from_slice(&bytes).unwrap();
    for record in archive.entries().map(Result::unwrap) {
        let pays = record.file_path().as_bytes().ends_with(b"repeats") && record.uncompressed_size_hint() > 1;
        assert_eq!(record.compression_method() == CompressionMethod::DEFLATE, pays);
        // A streaming reader cannot find the end of a stored entry unless its header says it.
        let local = archive.get_entry(record.wayfinder()).unwrap().local_header();
        assert_eq!((local.flags(), record.flags().has_data_descriptor()), (record.flags(), false));
        assert!(
            (local.crc32(), local.compressed_size_hint()) == (record.crc32(), record.compressed_size_hint())
        );
    }
}

#[test]
fn a_file_too_large_to_hold_back_is_written_as_it_comes() {
    let (scratch, size) = (Scratch::new(), (32 << 20) + 1);
    for name in ["a", "b", "c"] {
        scratch.write(format!("in/{name}"), name);
    }
    fs::File::options().write(true).open(scratch.path("in/b")).unwrap().set_len(size).unwrap();
    scratch.unzip(&scratch.zip("in", 2), &[]).unwrap();
    assert_eq!([scratch.read("out/a"), scratch.read("out/c")], ["a", "c"]);
    assert!(fs::read(scratch.path("out/b")).unwrap() == fs::read(scratch.path("in/b")).unwrap());
}

#[test]
fn only_an_empty_root_has_an_entry() {
    let scratch = Scratch::new();
    let names = |bytes: Vec<u8>| {
        let zip = opened(&bytes);
        zip.entries().map(|entry| entry.path.display().to_string()).collect::<Vec<_>>()
    };
    assert_eq!(names(scratch.zip("", 1)), ["."]);
    scratch.write("d/é", "");
    assert_eq!(names(scratch.zip("", 1)), ["d", "d/é"]);
}

#[test]
fn only_names_that_are_utf8_say_so() {
    for (name, says_so) in [("é".as_bytes(), true), (b"\xE9", false), (b"e", false)] {
        let mut bytes = Vec::new();
        PACKING.pack_one(&b"text"[..], &disk::path_from_bytes(name), None, None, &mut bytes).unwrap();
        let archive = ZipArchive::from_slice(&bytes).unwrap();
        let record = archive.entries().next().unwrap().unwrap();
        assert_eq!((record.file_path().as_bytes(), record.flags().is_utf8()), (name, says_so));
    }
}

#[test]
fn a_time_of_any_age_comes_back() {
    for modified in [-5_000_000_000, -1, 0, 1, 1 << 31, (1 << 32) - 1, 1 << 33] {
        let mut bytes = Vec::new();
        let mut writer = Writer::new(&mut bytes);
        let head = Head { name: b"a".into(), modified, ..Head::default() };
        writer.add(&head, Method::Stored, &[], 0, 0).unwrap();
        writer.put_directory(&[]).and_then(|()| writer.finish()).unwrap();
        let zip = opened(&bytes);
        assert_eq!(zip.entries().next().unwrap().attributes.modified.unix_seconds(), modified);
    }
}

/// The version that a reader needs, and the first extra field, in the header of an entry called `a`.
fn version_and_field(bytes: &[u8]) -> (u8, [u8; 2]) {
    (bytes[4], [bytes[31], bytes[32]])
}

#[test]
fn a_header_has_zip64_if_its_entry_may_come_to_4_gibibytes() {
    let (wide, narrow) = ((45, [1, 0]), (20, *b"UT"));
    for (expected, header) in [(Some(4_200_000_000), narrow), (Some((1 << 32) - 1000), wide), (None, wide)] {
        let mut bytes = Vec::new();
        let mut writer = Writer::new(&mut bytes);
        let open = writer.open(&Head { name: b"a".into(), ..Head::default() }, expected).unwrap();
        assert_eq!(writer.close(open, 0, 1 << 32).is_ok(), header == wide);
        writer.finish().unwrap();
        assert_eq!(version_and_field(&bytes), header);
    }
    for (len, header) in [(32 << 20, narrow), ((32 << 20) + 1, wide)] {
        let (stream, mut bytes) = (io::repeat(0).take(len), Vec::new());
        Packing { level: 2, ..PACKING }.pack_one(stream, "a".as_ref(), None, None, &mut bytes).unwrap();
        assert_eq!(version_and_field(&bytes), header);
        let zip = opened(&bytes);
        assert_eq!(zip.copy_file(&[], io::sink()).unwrap().original, len);
    }
}

#[test]
fn a_fault_of_the_coder_is_an_error_when_it_is_verified() {
    let text = crate::samples::prose(PIECE + 5000);
    for offset in [0, PIECE as u64] {
        let pack = |verify| {
            let (packing, mut bytes) = (Packing { level: 2, threads: 1, verify }, Vec::new());
            let packed = fault::with(offset, 900, || {
                packing.pack_one(&text[..], "a".as_ref(), None, None, &mut bytes)
            });
            packed.map(|_| bytes)
        };
        assert!(Scratch::new().unzip(&pack(false).unwrap(), &[]).is_err());
        assert!(matches!(pack(true), Err(crate::Error::Unverified { offset: at }) if at == offset));
    }
}
