"""`compression="huf"` for fsspec, which it also infers from the suffix."""

from typing import IO, Any

from fsspec.compression import register_compression

from ._open import open
from ._reader import Reader
from ._writer import Writer


def register() -> None:
    register_compression("huf", _wrap, "huf", force=True)


def _wrap(file: IO[bytes], mode: str = "rb", **options: Any) -> Any:
    # What comes from `huf://` has been through the codec already.
    if isinstance(file, Reader | Writer):
        return file
    return open(file, mode, **options)
