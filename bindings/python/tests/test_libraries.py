"""pandas, polars, pyarrow, DuckDB, fsspec and `tarfile`."""

import io
import re
import tarfile
from pathlib import Path

import duckdb
import fsspec
import pandas as pd
import polars as pl
import pyarrow.csv
import pytest

import huf


@pytest.fixture(scope="module")
def frame(table):
    return pd.read_csv(io.BytesIO(table))


def test_pandas_needs_no_import(python, path):
    assert python(f"import pandas; print(pandas.read_csv('huf://{path.name}').shape)") == "(80000, 3)\n"


def test_pandas_reads_and_writes(path, frame, table, monkeypatch):
    assert pd.read_csv(huf.open(path)).equals(frame)
    assert pd.read_csv(f"huf://{path}", storage_options={"columns": ["city"]}).equals(frame[["city"]])
    monkeypatch.chdir(path.parent)
    frame.to_csv("huf://new.csv.huf", index=False, storage_options={"level": 1})
    assert huf.open("new.csv.huf").read() == table


def test_polars(path, table):
    expected = pl.read_csv(table)
    assert pl.read_csv(huf.open(path)).equals(expected)
    assert pl.read_csv(huf.open(path, columns=["amount"])).equals(expected.select("amount"))
    with huf.open(path, "w") as file:
        expected.write_csv(file)
    assert huf.open(path).read() == table


def test_pyarrow(path, table):
    assert pyarrow.csv.read_csv(huf.open(path)).equals(pyarrow.csv.read_csv(io.BytesIO(table)))


def test_duckdb(path, frame):
    connection = duckdb.connect()
    connection.register_filesystem(fsspec.filesystem("huf"))
    for name in (path, path.with_name("*.huf")):
        assert connection.sql(f"select sum(amount) from read_csv('huf://{name}')").fetchall() == [
            (frame.amount.sum(),)
        ]


def test_fsspec_has_the_codec_and_chains_the_protocol(path, table):
    for name, compression in [(path, "infer"), (path, "huf"), (f"huf://{path}", "infer")]:
        with fsspec.open(str(name), compression=compression) as file:
            assert file.read() == table
    with fsspec.open("huf::memory://a.huf", "wb") as file:
        file.write(b"text")
    assert huf.decompress(fsspec.filesystem("memory").cat("a.huf")) == b"text"
    with fsspec.open("memory://b.huf", "wt", compression="infer") as file:
        file.write("more")
    with fsspec.open("huf::memory://b.huf") as file:
        assert file.read() == b"more"
    assert fsspec.filesystem("huf").size(str(path)) == len(table)


def test_tarfile(tmp_path, path, packed):
    with huf.open(tmp_path / "a.tar.huf", "w") as file, tarfile.open(fileobj=file, mode="w") as tar:
        tar.add(path, "first")
        tar.add(path, "second")
    with huf.open(tmp_path / "a.tar.huf") as file, tarfile.open(fileobj=file) as tar:
        assert tar.getnames() == ["first", "second"]
        assert tar.extractfile("first").read() == packed


def test_the_examples_in_the_manual(python):
    manual = (Path(__file__).parents[3] / "docs" / "python.md").read_text()
    examples = re.findall(r"```python\n(.*?)```", manual, re.DOTALL)
    assert len(examples) == 3
    assert python("".join(examples)) == ""
