"""Compressing and restoring what is in memory."""

import io

from . import _native
from ._options import PIECE, BaseArgument, Buffer, Model, as_bytes, opened, reading, writing


def compress(
    data: Buffer,
    level: int | None = None,
    *,
    model: Model = "auto",
    window: int | None = None,
    base: BaseArgument = None,
    verify: bool = False,
    threads: int = 0,
) -> bytes:
    """Compresses any buffer, to the same bytes as the `huff` command.

    `level` is from 1, the fastest, to 9, the smallest, and 3 by default. With a `window`, repeats up to that
    many bytes apart are found too. `verify` decodes each block again, and `threads=0` means one a core.
    """
    encoder = _native.Encoder(writing(level, model, window, opened(base), verify, threads))
    view = as_bytes(data)
    packed = io.BytesIO()
    for start in range(0, len(view), PIECE):
        packed.write(encoder.write(view[start : start + PIECE].tobytes()))
    packed.write(encoder.finish())
    return packed.getvalue()


def decompress(
    data: Buffer,
    *,
    max_length: int | None = None,
    window: int | None = None,
    base: BaseArgument = None,
    threads: int = 0,
) -> bytes:
    """Restores `.huf`, gzip, zstd, xz or bzip2 data.

    Raises `huf.Error` if it is damaged, or as soon as the output would exceed `max_length` bytes.
    A `window` allows data that was written with one above 128 MiB.
    """
    if max_length is not None and max_length < 0:
        raise ValueError("max_length cannot be negative; None means no limit")
    source = _native.Source.of_bytes(data if isinstance(data, bytes) else as_bytes(data).tobytes())
    stream = _native.Stream.sequential(source, reading(window, base, threads))
    restored = io.BytesIO()
    while piece := stream.read(PIECE):
        if max_length is not None and restored.tell() + len(piece) > max_length:
            raise _native.Error(f"the restored data exceeds the limit of {max_length} bytes")
        restored.write(piece)
    return restored.getvalue()
