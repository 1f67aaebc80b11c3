"""A binary file of restored bytes."""

import io
import operator
import sys
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from typing import IO, Any

from . import _native
from ._options import PIECE, Path, Readable
from ._source import name_of, open_source

_BUFFER = 128 << 10


class RawReader(io.RawIOBase):
    """Seeking only notes the position. The next read gets there in the cheapest way.

    It has no `fileno`, because some libraries would then read the compressed bytes behind its back.
    """

    mode = "rb"

    def __init__(
        self,
        name: str,
        sequential: Callable[[], _native.Stream],
        random: Callable[[], _native.Stream] | None,
        can_seek: bool,
        resources: ExitStack,
    ) -> None:
        self.name = name
        self._open_sequential: Callable[[], _native.Stream] | None = sequential
        self._open_random = random
        self._can_seek = can_seek
        self._resources = resources
        self._position = 0
        self._size: int | None = None
        self._sequential: _native.Stream | None = None
        self._sequential_position = 0
        self._random: _native.Stream | None = None

    def start(self) -> None:
        """Raises now what opening the stream would raise at the first read."""
        self._stream()

    def close_with(self, file: IO[bytes]) -> None:
        """Closes `file` after this one."""
        resources = ExitStack()
        resources.callback(file.close)
        resources.push(self._resources)
        self._resources = resources

    def close(self) -> None:
        super().close()
        # These hold the file, and the threads that work ahead.
        self._sequential = self._random = self._open_sequential = self._open_random = None
        self._resources.close()

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return self._can_seek

    def tell(self) -> int:
        return self._position

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        origins = {io.SEEK_SET: lambda: 0, io.SEEK_CUR: self.tell, io.SEEK_END: self._measure}
        if whence not in origins:
            raise ValueError(f"whence is {whence}, and not 0, 1 or 2")
        position = origins[whence]() + operator.index(offset)
        if position < 0:
            raise ValueError(f"negative seek position {position}")
        self._position = position
        return position

    def readinto(self, buffer: Any, /) -> int:
        stream = self._stream()
        with memoryview(buffer) as view, view.cast("B") as flat:
            return self._advance(stream, stream.readinto(flat))

    def readall(self) -> bytes:
        stream = self._stream()
        rest = io.BytesIO()
        while piece := stream.read(PIECE):
            self._advance(stream, rest.write(piece))
        return rest.getvalue()

    def _advance(self, stream: _native.Stream, count: int) -> int:
        self._position += count
        if stream is self._sequential:
            self._sequential_position += count
        return count

    def _stream(self) -> _native.Stream:
        """A stream that stands at the position."""
        if self._sequential and self._sequential.is_inherited and self._can_seek:
            self._sequential = None
        distance = self._position - (self._sequential_position if self._sequential else 0)
        # Only the sequential stream has threads, so it takes the short hops too.
        is_near = 0 <= distance <= PIECE
        if self._open_random and not is_near and self._position > 0:
            stream = self._random_stream()
            stream.seek(self._position)
            return stream
        return self._sequential_at(self._position)

    def _random_stream(self) -> _native.Stream:
        assert self._open_random
        if not self._random or self._random.is_inherited:
            self._random = self._open_random()
        return self._random

    def _sequential_at(self, position: int) -> _native.Stream:
        if not self._open_sequential:
            raise ValueError("I/O operation on closed file")
        if not self._sequential or self._sequential_position > position:
            self._sequential, self._sequential_position = self._open_sequential(), 0
        while self._sequential_position < position:
            skipped = self._sequential.skip(min(position - self._sequential_position, sys.maxsize))
            if not skipped:
                break
            self._sequential_position += skipped
        return self._sequential

    def _measure(self) -> int:
        if self._size is None and self._open_random:
            self._size = self._random_stream().seek(0)
        elif self._size is None:
            self._sequential_at(1 << 64)
            self._size = self._sequential_position
        return self._size


class Reader(io.BufferedReader):
    """What `huf.open` returns for the mode `rb`."""

    raw: RawReader

    def __init__(self, raw: RawReader) -> None:
        super().__init__(raw, _BUFFER)


def open_reader(
    file: Path | Readable, reading: _native.Reading, columns: Sequence[str | int] | None
) -> Reader:
    with ExitStack() as resources:
        source = open_source(file, resources)
        wanted = None if columns is None else _checked(columns)

        def sequential() -> _native.Stream:
            if wanted is None:
                return _native.Stream.sequential(source, reading)
            return _native.Stream.columns(source, reading, wanted)

        def random() -> _native.Stream:
            return _native.Stream.random(source, reading)

        has_blocks = source.codec == "huf" and source.can_seek and wanted is None
        raw = RawReader(
            name_of(file), sequential, random if has_blocks else None, source.can_seek, resources.pop_all()
        )
        return Reader(raw)


def _checked(columns: Sequence[str | int]) -> list[str | int]:
    if isinstance(columns, str | bytes):
        raise TypeError("columns is a list of names or numbers, not one string")
    checked = [column if isinstance(column, str) else operator.index(column) for column in columns]
    if not checked or any(isinstance(column, int) and column < 1 for column in checked):
        raise ValueError("columns needs at least one name or number, and numbers count from 1")
    return checked
