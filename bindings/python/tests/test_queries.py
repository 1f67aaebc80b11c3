"""Columns and searches."""

import csv
import io
import re

import pytest

import huf


def test_columns_come_in_the_order_asked(path, packed, table):
    expected = [[row[2], row[1]] for row in csv.reader(io.StringIO(table.decode()))]
    for file, columns in [(path, ["amount", "city"]), (io.BytesIO(packed), (3, 2))]:
        with huf.open(file, "rt", columns=columns, encoding="utf-8") as text:
            assert list(csv.reader(text)) == expected
            text.seek(0)
            assert text.readline() == "amount,city\n"


def test_wrong_columns_are_named(path):
    with pytest.raises(ValueError, match="the names are id, city, amount"):
        huf.open(path, columns=["town"]).read()
    with pytest.raises(ValueError, match="count from 1"):
        huf.open(path, columns=[0])
    with pytest.raises(TypeError, match="not one string"):
        huf.open(path, columns="id")


def test_grep_agrees_with_re(path, packed, table):
    lines = table.decode().splitlines()
    expected = [line for line in lines if re.search(r"ø,9\d\d$", line)]
    assert expected
    assert list(huf.grep(r"ø,9\d\d$", path)) == expected
    assert list(huf.grep(r"Ø,9\d\d$", io.BytesIO(packed), ignore_case=True)) == expected
    assert list(huf.grep(b"", path)) == table.splitlines()
    assert list(huf.grep(",", path, invert=True)) == []
    assert list(huf.grep(".", path, fixed_strings=True)) == []
    assert list(huf.search("^77", path, max_count=1)) == [huf.Match(lines[78], 79, None)]


def test_mistakes_show_before_the_first_line_is_asked_for(path):
    with pytest.raises(ValueError):
        huf.grep("(", path)
    with pytest.raises(FileNotFoundError):
        huf.grep("a", path.with_name("absent"))


def test_damage_is_never_no_match(path, packed):
    for damaged in (packed[:-200] + bytes(100) + packed[-100:], b"x" + packed[1:]):
        path.write_bytes(damaged)
        with pytest.raises(huf.Error):
            list(huf.grep("absent", path))
        with pytest.raises(huf.Error):
            huf.open(path, columns=[1, 2, 3]).read()
