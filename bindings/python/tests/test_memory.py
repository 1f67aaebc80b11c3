"""`compress` and `decompress`."""

import array
import bz2
import gzip
import lzma
import random
from pathlib import Path

import numpy as np
import pytest

import huf

GOLDEN = Path(__file__).parents[3] / "tests" / "golden"


@pytest.mark.parametrize("options", [{}, {"level": 1}, {"level": 6}, {"model": "words"}, {"verify": True}])
def test_round_trips(table, options):
    for data in (b"", b"a", table[:50_000]):
        assert huf.decompress(huf.compress(data, **options)) == data


def test_threads_change_no_byte(table):
    assert huf.compress(table, 1, threads=1) == huf.compress(table, 1, threads=3)


def test_any_buffer_is_taken():
    grid = np.arange(600, dtype=">f8").reshape(20, 30)
    records = np.zeros(5, dtype=[("a", "i2"), ("b", "c16")])
    for data in (grid, grid.T, grid[::2, 1:], np.empty((0, 3)), records, array.array("i", [1, 2])):
        assert huf.decompress(huf.compress(data)) == data.tobytes()
    assert huf.decompress(np.frombuffer(huf.compress(bytearray(b"ab")), "u1")) == b"ab"
    with pytest.raises(TypeError):
        huf.compress("text")


def test_the_limit_is_exact():
    packed = huf.compress(bytes(3_000_000), 1)
    assert len(huf.decompress(packed, max_length=3_000_000)) == 3_000_000
    with pytest.raises(huf.Error, match="limit of 2999999 bytes"):
        huf.decompress(packed, max_length=2_999_999)


@pytest.mark.parametrize("module", [gzip, bz2, lzma])
def test_other_formats_are_read(module):
    packed = module.compress(b"text")
    assert huf.decompress(packed + packed) == b"texttext"
    with pytest.raises(huf.Error):
        huf.decompress(packed[:-3])


def test_files_of_earlier_releases_are_read():
    assert huf.decompress((GOLDEN / "directory.huf").read_bytes()) == (GOLDEN / "directory.tar").read_bytes()


def test_damage_is_one_exception_that_names_the_cause(table):
    data = table[:3000]
    packed = huf.compress(data)
    for cause, damaged in [("not in .huf", data), ("truncated", b""), ("trailing", packed + b"x")]:
        with pytest.raises(huf.Error, match=cause):
            huf.decompress(damaged)
    for position in range(len(packed)):
        flipped = bytearray(packed)
        flipped[position] ^= 1 << position % 8
        with pytest.raises(huf.Error):
            huf.decompress(packed[:position])
        try:
            assert huf.decompress(flipped) == data
        except huf.Error:
            pass


@pytest.mark.parametrize(
    "options", [{"level": 0}, {"level": -1}, {"model": "x"}, {"threads": -1}, {"window": 5}]
)
def test_a_wrong_option_is_a_value_error(options):
    with pytest.raises(ValueError):
        huf.compress(b"", **options)


def test_a_large_window_has_to_be_allowed(table):
    packed = huf.compress(table, 1, window=1 << 28)
    with pytest.raises(huf.Error, match="needs a window"):
        huf.decompress(packed)
    assert huf.decompress(packed, window=1 << 28) == table


def test_a_base_is_bytes_a_path_or_a_chain(tmp_path):
    monday = random.Random(2).randbytes(200_000)
    tuesday, wednesday = b"tue" + monday, b"tue" + monday + b"wed"
    first, second = tmp_path / "mon.huf", tmp_path / "tue.huf"
    first.write_bytes(huf.compress(monday))
    second.write_bytes(huf.compress(tuesday, base=monday))
    third = huf.compress(wednesday, base=huf.Base([second, first]))
    assert len(third) < 500
    assert huf.decompress(third, base=tuesday) == wednesday
    with huf.open(second, base=first) as file:
        assert file.read() == tuesday
    with pytest.raises(huf.Error, match="needs the base"):
        huf.decompress(third)
    with pytest.raises(huf.Error, match="wrong one"):
        huf.decompress(third, base=first)
    with pytest.raises(ValueError, match="is the base"):
        huf.open(first, "wb", base=first)
    assert huf.decompress(first.read_bytes()) == monday
