"""A binary file that compresses what is written to it."""

import builtins
import io
import os
import threading
import warnings
from collections.abc import Callable
from contextlib import ExitStack
from typing import IO, Any

from . import _native
from ._options import PIECE, Buffer, Path, Writable, as_bytes
from ._source import name_of

_BUFFER = 128 << 10


class RawWriter(io.RawIOBase):
    """After a failure or Ctrl-C the frame is never finished, so it cannot pass for the whole data."""

    mode = "wb"

    def __init__(self, name: str, sink: Writable, encoder: _native.Encoder, resources: ExitStack) -> None:
        self.name = name
        self._sink = sink
        self._encoder: _native.Encoder | None = encoder
        self._resources = resources
        self._position = 0
        self._lock = threading.Lock()

    @property
    def can_finish(self) -> bool:
        """A forked child leaves the file to its parent."""
        return self._encoder is not None and not self._encoder.is_inherited

    def close_with(self, file: IO[bytes]) -> None:
        """Closes `file` after this one."""
        self._resources.callback(file.close)

    def writable(self) -> bool:
        return True

    def tell(self) -> int:
        return self._position

    def write(self, buffer: Any, /) -> int:
        piece = as_bytes(buffer)[:PIECE].tobytes()
        self._step(lambda encoder: encoder.write(piece))
        self._position += len(piece)
        return len(piece)

    def end_block(self) -> None:
        self._step(_native.Encoder.flush)
        self._flush_sink()

    def abandon(self) -> None:
        self._encoder = None

    def close(self) -> None:
        try:
            with self._resources:
                if self.can_finish:
                    self._step(_native.Encoder.finish)
                    self._flush_sink()
        finally:
            self.abandon()
            super().close()

    def _flush_sink(self) -> None:
        if hasattr(self._sink, "flush"):
            self._sink.flush()

    def _step(self, work: Callable[[_native.Encoder], bytes]) -> None:
        with self._lock:
            if not self._encoder:
                raise ValueError("the file is closed, or an earlier write has failed")
            try:
                self._send(work(self._encoder))
            except BaseException:
                self.abandon()
                raise

    def _send(self, packed: bytes) -> None:
        while packed:
            count = self._sink.write(packed)
            # Only a raw file may take less than all, and many others return nothing.
            if not isinstance(self._sink, io.RawIOBase):
                return
            if not isinstance(count, int):
                raise BlockingIOError("the file does not block, and has no room")
            packed = packed[count:]


class Writer(io.BufferedWriter):
    """What `huf.open` returns for the modes `wb`, `xb` and `ab`."""

    raw: RawWriter

    def __init__(self, raw: RawWriter) -> None:
        self._is_closing = False
        super().__init__(raw, _BUFFER)

    def write(self, buffer: Buffer, /) -> int:
        try:
            return super().write(buffer if isinstance(buffer, bytes) else as_bytes(buffer))
        except KeyboardInterrupt:
            self.raw.abandon()
            raise

    def flush(self) -> None:
        """Ends the block, so that a reader can restore all that has been written. It costs some size."""
        super().flush()
        if not self._is_closing:
            self.raw.end_block()

    def close(self) -> None:
        self._is_closing = True
        if self.raw.can_finish:
            super().close()
        else:
            self.raw.close()

    def __del__(self) -> None:
        try:
            self._dealloc_warn(self)
        finally:
            self.close()

    def _dealloc_warn(self, source: object) -> None:
        """`io.TextIOWrapper` calls this too, when it is collected while open."""
        if self.raw.can_finish:
            warnings.warn(
                f"huf: {self.name!r} was never closed", ResourceWarning, stacklevel=2, source=source
            )


def open_writer(file: Path | Writable, mode: str, writing: _native.Writing) -> Writer:
    encoder = _native.Encoder(writing)
    resources = ExitStack()
    if isinstance(file, str | bytes | os.PathLike):
        sink: Writable = resources.enter_context(builtins.open(file, mode + "b", buffering=0))
    elif hasattr(file, "write"):
        sink = file
    else:
        raise TypeError(f"expected a path or a binary file object, not {type(file).__name__}")
    return Writer(RawWriter(name_of(file), sink, encoder, resources))
