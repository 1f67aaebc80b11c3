"""The arguments that several functions take."""

import os
import pickle
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal, Protocol, TypeAlias

from . import _native

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

    class Array(Protocol):
        """numpy declares the buffer protocol only from Python 3.12 on."""

        @property
        def __array_interface__(self) -> Any: ...

    Buffer: TypeAlias = ReadableBuffer | Array
else:
    Buffer = Any

Path: TypeAlias = str | bytes | os.PathLike[str] | os.PathLike[bytes]
Model: TypeAlias = Literal[
    "auto", "bytes", "planes", "matches", "words", "records", "utf16", "sqlite", "grid"
]

# How much is handed over at a time. Between two pieces, Ctrl-C is heeded.
PIECE = 1 << 20


class Readable(Protocol):
    def read(self, size: int, /) -> bytes: ...


class Writable(Protocol):
    def write(self, data: bytes, /) -> object: ...


class Base:
    """Earlier data that a file is the difference from. It is read once, so keep it to use it again.

    `source` is the data itself as `bytes`, or the path of a plain or `.huf` file, or a list of paths: the
    base, and the bases that it needs in turn.
    """

    def __init__(self, source: "BaseSource") -> None:
        self._files: list[os.stat_result] = []
        if isinstance(source, bytes | bytearray | memoryview):
            self._native = _native.Base.of(bytes(source))
            return
        paths = [source] if isinstance(source, str | os.PathLike) else list(source)
        self._files = [os.stat(path) for path in paths]
        self._native = _native.Base.open([os.fsdecode(path) for path in paths])

    def _refuse_as_output(self, path: Path) -> None:
        if os.path.exists(path) and any(os.path.samestat(os.stat(path), file) for file in self._files):
            raise ValueError(f"{os.fsdecode(path)} is the base, without which nothing can be restored")


BaseSource: TypeAlias = (
    bytes | bytearray | memoryview | str | os.PathLike[str] | Sequence[str | os.PathLike[str]]
)
BaseArgument: TypeAlias = Base | BaseSource | None


def opened(base: BaseArgument) -> Base | None:
    return base if base is None or isinstance(base, Base) else Base(base)


def writing(
    level: int | None, model: Model, window: int | None, base: Base | None, verify: bool, threads: int
) -> _native.Writing:
    return _native.Writing(level, model, window, base._native if base else None, verify, threads)


def reading(window: int | None, base: BaseArgument, threads: int) -> _native.Reading:
    base = opened(base)
    return _native.Reading(window, base._native if base else None, threads)


def as_bytes(data: Buffer) -> memoryview:
    """The bytes of any buffer, in the order that `tobytes` gives them."""
    view = memoryview(data)  # type: ignore[arg-type]
    if not view.c_contiguous:
        return memoryview(view.tobytes())
    # Unlike `cast`, this takes every type of element.
    return pickle.PickleBuffer(view).raw()


def paths(one_or_many: Path | Sequence[Path]) -> list[str]:
    if isinstance(one_or_many, str | bytes | os.PathLike):
        return [os.fsdecode(one_or_many)]
    return [os.fsdecode(path) for path in one_or_many]
