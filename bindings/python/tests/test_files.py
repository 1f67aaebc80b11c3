"""`open`."""

import gzip
import io
import os
import random

import numpy as np
import pytest

import huf


class Trickle(io.RawIOBase):
    """A pipe that moves a few bytes at a time."""

    def __init__(self, data=b""):
        self.data = io.BytesIO(data)

    def read(self, size):
        return self.data.read(min(size, 7))

    def write(self, data):
        return self.data.write(data[:7])


def test_writing_gives_the_bytes_of_compress(tmp_path, table, packed):
    with huf.open(tmp_path / "a", "wb") as file:
        assert file.write(table[:10]) == 10
        file.writelines([table[10:99], np.frombuffer(table[99:], "u1")])
        assert file.tell() == len(table)
    assert (tmp_path / "a").read_bytes() == packed


def test_text_is_written_appended_and_read(tmp_path):
    path = tmp_path / "a.huf"
    with huf.open(path, "xt", encoding="utf-8") as file:
        print("blåbær", file=file)
    with huf.open(os.fsencode(path), "at", encoding="utf-8", newline="\r\n") as file:
        print("more", file=file)
    assert list(huf.open(path, "rt", encoding="utf-8")) == ["blåbær\n", "more\n"]
    assert list(huf.open(str(path))) == ["blåbær\n".encode(), b"more\r\n"]
    with pytest.raises(FileExistsError):
        huf.open(path, "x")


def test_a_wrong_argument_leaves_the_file_as_it_was(path, packed):
    for mode, options in [
        ("w", {"level": 10}),
        ("wb", {"newline": ""}),
        ("wt", {"newline": "x"}),
        ("w+", {}),
    ]:
        with pytest.raises(ValueError):
            huf.open(path, mode, **options)
    assert path.read_bytes() == packed
    with pytest.raises(FileNotFoundError, match="absent"):
        huf.open(path.with_name("absent"))
    with pytest.raises(IsADirectoryError):
        huf.open(path.parent)
    with pytest.raises(TypeError, match="binary mode"):
        huf.open(io.StringIO("text"))


@pytest.mark.parametrize("kind", ["path", "object", "gzip"])
def test_seeks_and_reads_agree_with_plain_bytes(tmp_path, table, kind):
    table *= 2
    packed = gzip.compress(table, 1) if kind == "gzip" else huf.compress(table, 1)
    (tmp_path / "a").write_bytes(packed)
    behind_others = io.BytesIO(b"others" + packed)
    behind_others.seek(6)
    plain, rng = io.BytesIO(table), random.Random(3)
    with huf.open(behind_others if kind == "object" else tmp_path / "a") as file:
        for _ in range(60):
            offset, whence = rng.choice(
                [(rng.randrange(len(table) + 99), 0), (0, 0), (9, 1), (-50, 2), (9, 2)]
            )
            assert file.seek(offset, whence) == plain.seek(offset, whence)
            size = rng.choice([0, 1, 5000, 600_000])
            assert file.read(size) == plain.read(size)
            assert file.readline() == plain.readline()
            found, expected = np.zeros(99, "i4"), np.zeros(99, "i4")
            assert file.readinto(found) == plain.readinto(expected)
            assert (found == expected).all() and file.tell() == plain.tell()
    assert not behind_others.closed
    with pytest.raises(ValueError):
        file.read()


def test_a_pipe_is_written_and_read(table):
    sink = Trickle()
    with huf.open(sink, "w") as file:
        file.write(table[:9000])
    with huf.open(Trickle(sink.data.getvalue())) as file:
        assert not file.seekable()
        assert file.read() == table[:9000]


def test_flush_lets_a_reader_have_all_so_far():
    sink = io.BytesIO()
    with huf.open(sink, "w") as file:
        file.write(b"line\n")
        file.flush()
        reader = huf.open(io.BytesIO(sink.getvalue()))
        assert reader.readline() == b"line\n"
        with pytest.raises(huf.Error, match="truncated"):
            reader.read()


def test_an_exception_of_a_file_object_comes_through(table, packed):
    class Failing(io.BytesIO):
        def read(self, size):
            if self.tell() > 0:
                raise KeyError("mine")
            return super().read(size)

        def write(self, data):
            raise KeyError("mine")

    for columns in (None, ["id"]):
        with pytest.raises(KeyError, match="mine"):
            huf.open(Failing(packed), columns=columns).read()
    file = huf.open(Failing(), "w")
    file.write(b"text")
    with pytest.raises(KeyError, match="mine"):
        file.close()
    assert file.closed


def test_damage_is_raised_at_every_read(path, packed):
    path.write_bytes(packed[:-200] + bytes(100) + packed[-100:])
    with huf.open(path) as file:
        for _ in range(2):
            with pytest.raises(huf.Error, match="damaged"):
                file.read()


@pytest.mark.parametrize(("mode", "data"), [("wb", b"text"), ("wt", "text")])
def test_a_writer_that_is_never_closed_warns_and_loses_nothing(tmp_path, mode, data):
    with pytest.warns(ResourceWarning, match="never closed") as warnings:
        huf.open(tmp_path / "a", mode).write(data)
    assert len(warnings) == 1
    assert huf.decompress((tmp_path / "a").read_bytes()) == b"text"
