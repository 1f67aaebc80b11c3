"""`huf.open`."""

import io
import os
import weakref
from collections.abc import Sequence
from contextlib import ExitStack
from typing import Any, Literal, TypedDict, Unpack, overload

from ._options import BaseArgument, Model, Path, Readable, Writable, opened, reading, writing
from ._reader import Reader, open_reader
from ._writer import Writer, open_writer

# The writers that exist, each with the text file around it if it has one.
_WRITERS: weakref.WeakKeyDictionary[Writer, weakref.ref[io.TextIOWrapper] | None] = (
    weakref.WeakKeyDictionary()
)


class _Common(TypedDict, total=False):
    window: int | None
    base: BaseArgument
    threads: int


class _Reading(_Common, total=False):
    columns: Sequence[str | int] | None


class _Writing(_Common, total=False):
    model: Model
    verify: bool


class _Text(_Reading, _Writing, total=False):
    encoding: str | None
    errors: str | None
    newline: str | None


@overload
def open(file: Path | Readable, mode: Literal["r", "rb"] = "rb", **options: Unpack[_Reading]) -> Reader: ...
@overload
def open(
    file: Path | Writable,
    mode: Literal["w", "wb", "x", "xb", "a", "ab"],
    level: int | None = None,
    **options: Unpack[_Writing],
) -> Writer: ...
@overload
def open(
    file: Path | Readable | Writable,
    mode: Literal["rt", "wt", "xt", "at"],
    level: int | None = None,
    **options: Unpack[_Text],
) -> io.TextIOWrapper: ...
@overload
def open(
    file: Path | Readable | Writable, mode: str, level: int | None = None, **options: Unpack[_Text]
) -> Any: ...
def open(
    file: Any,
    mode: str = "rb",
    level: int | None = None,
    *,
    columns: Sequence[str | int] | None = None,
    model: Model = "auto",
    verify: bool = False,
    window: int | None = None,
    base: BaseArgument = None,
    threads: int = 0,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
) -> Any:
    """Opens a path or a binary file object, as `gzip.open` does. A file object is left open.

    `mode` is `r`, `w`, `x` or `a`, with `b` (the default) or `t`. Reading also takes .gz, .zst, .xz and .bz2.
    With `columns`, by name or by number from 1, it gives the text of those columns alone. The other
    options are those of `compress` and of `io.TextIOWrapper`.
    """
    direction, is_text = _parse(mode)
    if not is_text and (encoding, errors, newline) != (None, None, None):
        raise ValueError("encoding, errors and newline are for text modes")
    if is_text:
        encoding = io.text_encoding(encoding)
        # A wrong option must show before a file is emptied.
        io.TextIOWrapper(io.BytesIO(), encoding, errors, newline)

    binary: Reader | Writer
    if direction == "r":
        binary = open_reader(file, reading(window, base, threads), columns)
    elif columns is not None:
        raise ValueError("columns is for reading")
    else:
        base = opened(base)
        if base and isinstance(file, str | bytes | os.PathLike):
            base._refuse_as_output(file)
        binary = open_writer(file, direction, writing(level, model, window, base, verify, threads))
    text = io.TextIOWrapper(binary, encoding, errors, newline) if is_text else None
    if isinstance(binary, Writer):
        _WRITERS[binary] = weakref.ref(text) if text else None
    return text or binary


def close_forgotten() -> None:
    """For `atexit`: an exiting interpreter does not collect everything, and the data would be lost."""
    with ExitStack() as closing:
        for binary, reference in list(_WRITERS.items()):
            if binary.raw.can_finish:
                closing.callback(binary.close)
                text = reference() if reference else None
                if text and _is_attached(text):
                    closing.callback(text.close)
                binary._dealloc_warn(binary)


def _is_attached(text: io.TextIOWrapper) -> bool:
    try:
        return not text.closed
    except ValueError:
        return False


def _parse(mode: str) -> tuple[str, bool]:
    """The direction, and whether it is text."""
    for direction in "rwxa":
        if mode.replace(direction, "", 1) in ("", "b", "t") and direction in mode:
            return direction, "t" in mode
    raise ValueError(f"invalid mode: {mode!r}")
