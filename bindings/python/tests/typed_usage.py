"""Not run: mypy checks that these calls have the types that a user expects."""

import io
import tarfile
from pathlib import Path
from typing import assert_type

import numpy as np

import huf

assert_type(huf.compress(np.zeros(3), 9), bytes)
assert_type(huf.open("a").read(), bytes)
assert_type(huf.open(Path("a"), "rt", columns=["a", 2], encoding="utf-8").read(), str)
assert_type(huf.open(io.BytesIO(), "wb", level=9), huf.Writer)
assert_type(next(huf.grep("a", "a", ignore_case=True)), str)
assert_type(next(huf.search(b"a", "a")).text, bytes)
tarfile.open(fileobj=huf.open("a"))
