"""Turning a path or a file object into something that the native code can read."""

import builtins
import io
import os
import stat
from contextlib import ExitStack
from typing import Any

from . import _native
from ._options import Path, Readable


def regular_path(file: Path | Readable) -> str | None:
    """The path of a regular file. Raises what `open` would, if it cannot be read."""
    if not isinstance(file, str | bytes | os.PathLike) or not stat.S_ISREG(os.stat(file).st_mode):
        return None
    builtins.open(file, "rb", buffering=0).close()
    return os.fsdecode(file)


def open_source(file: Path | Readable, resources: ExitStack) -> _native.Source:
    """Closing `resources` closes what was opened here, and gives a file object back to its owner."""
    if path := regular_path(file):
        return _native.Source.of_path(path)
    stream: Any = file
    if isinstance(file, str | bytes | os.PathLike):
        stream = resources.enter_context(builtins.open(file, "rb", buffering=0))
    if not hasattr(stream, "read"):
        raise TypeError(f"expected a path or a binary file object, not {type(file).__name__}")
    can_seek = hasattr(stream, "seekable") and stream.seekable()
    # Of a pipe, what has arrived is wanted at once.
    read = stream.read1 if isinstance(stream, io.BufferedReader) and not can_seek else stream.read
    source = _native.Source.of_object(stream, read, stream.tell() if can_seek else None)
    resources.callback(source.release)
    return source


def name_of(file: object) -> str:
    name = file if isinstance(file, str | bytes | os.PathLike) else getattr(file, "name", "")
    return os.fsdecode(name) if isinstance(name, str | bytes | os.PathLike) else ""
