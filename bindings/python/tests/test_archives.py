"""`Archive` and `pack`."""

import os
import random
import tarfile
import zipfile

import pytest

import huf


@pytest.fixture
def tree(tmp_path, table, monkeypatch):
    monkeypatch.chdir(tmp_path)
    tree = tmp_path / "tree"
    (tree / "sub").mkdir(parents=True)
    (tree / "table.csv").write_bytes(table[:100_000])
    (tree / "sub" / "é.txt").write_text("one\ntwo\n")
    (tree / "sub" / "é.txt").chmod(0o640)
    os.utime(tree / "sub" / "é.txt", (0, 1_000_000_000))
    (tree / "link").symlink_to("table.csv")
    return tree


@pytest.mark.parametrize("name", ["a.huf", "a.zip"])
def test_an_archive_is_packed_listed_read_and_unpacked(tree, table, name):
    huf.pack(tree, name)
    with huf.Archive(name) as archive:
        entries = {entry.path.rstrip("/"): entry for entry in archive.entries()}
        assert entries["sub/é.txt"] == huf.Entry("sub/é.txt", "file", 8, 0o640, 1e9, None)
        assert (entries["link"].target, entries["sub"].kind) == ("table.csv", "directory")
        assert archive.read("table.csv") == table[:100_000]
        with archive.open("sub/é.txt") as file:
            assert (list(file), file.seek(-4, 2), file.read()) == ([b"one\n", b"two\n"], 4, b"two\n")
        with pytest.raises(FileNotFoundError, match="no entry"):
            archive.open("absent")
        archive.unpack("out", only="*.txt")
        assert os.listdir("out") == ["sub"]
        with pytest.raises(FileExistsError):
            archive.unpack("out")
        archive.unpack("out", replace=True)
    assert (tree.parent / "out" / "link").read_bytes() == table[:100_000]
    assert list(huf.search("^two", name)) == [huf.Match("two", 2, "sub/é.txt")]
    assert list(huf.grep("^two", name, only="*.csv")) == []


def test_the_standard_library_reads_both(tree):
    huf.pack(tree, "a.huf", exclude="*.csv")
    with tarfile.open(fileobj=huf.open("a.huf")) as tar:
        assert sorted(map(os.path.normpath, tar.getnames())) == [".", "link", "sub", "sub/é.txt"]
    huf.pack(["tree/sub/é.txt", "tree/table.csv"], "a", 9, format="zip")
    with zipfile.ZipFile("a") as archive:
        assert archive.read("tree/sub/é.txt") == b"one\ntwo\n"


@pytest.mark.parametrize("name", ["a.huf", "a.zip"])
def test_appending_adds_and_supersedes(tree, name):
    huf.pack(tree, name, append=True)
    for new in ("table.csv", "new"):
        (tree.parent / new).write_text("new")
    huf.pack(["table.csv", "new"], name, append=True)
    archive = huf.Archive(name)
    assert [archive.read(path) for path in ("table.csv", "new", "sub/é.txt")] == [
        b"new",
        b"new",
        b"one\ntwo\n",
    ]


def test_preserve_keeps_what_is_otherwise_warned_of(tree):
    os.mkfifo(tree / "fifo")
    with pytest.warns(huf.ArchiveWarning):
        huf.pack(tree, "a.huf")
    os.link(tree / "table.csv", tree / "twin")
    huf.pack(tree, "a.huf", preserve=True)
    huf.Archive("a.huf").unpack("out", preserve=True)
    assert os.path.samefile("out/twin", "out/table.csv") and (tree.parent / "out" / "fifo").is_fifo()


def test_an_earlier_archive_is_a_base(tree):
    noise = random.Random(4).randbytes(200_000)
    (tree / "noise").write_bytes(noise)
    huf.pack(tree, "old.huf")
    huf.pack(tree, "new.huf", base="old.huf")
    assert os.path.getsize("new.huf") < 2000
    assert huf.Archive("new.huf", base="old.huf").read("noise") == noise
    with pytest.raises(ValueError, match="is the base"):
        huf.pack(tree, "old.huf", base="old.huf")


def test_a_file_is_no_archive(path):
    with pytest.raises(huf.Error, match="not an archive"):
        huf.Archive(path)


def test_ctrl_c_leaves_nothing_behind(python):
    script = """
        import os, signal, huf
        os.mkdir("tree")
        with open("tree/endless", "wb") as file:
            file.truncate(1 << 40)
        signal.signal(signal.SIGALRM, signal.default_int_handler)
        try:
            signal.setitimer(signal.ITIMER_REAL, 0.3)
            huf.pack("tree", "a.huf", 1)
        except KeyboardInterrupt:
            print(os.listdir())
    """
    assert python(script) == "['tree']\n"
