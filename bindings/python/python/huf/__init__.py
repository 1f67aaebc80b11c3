"""Read, write and search `.huf` files, with the habits of the `gzip` and `lzma` modules.

>>> import huf
>>> huf.decompress(huf.compress(b"go go gophers"))
b'go go gophers'
"""

import atexit
import importlib.util

from . import _native
from ._archive import Archive, ArchiveWarning, Entry, pack
from ._memory import compress, decompress
from ._native import Error
from ._open import close_forgotten as _close_forgotten
from ._open import open
from ._options import Base
from ._reader import Reader
from ._search import Match, grep, search
from ._writer import Writer

__all__ = [
    "Archive",
    "ArchiveWarning",
    "Base",
    "Entry",
    "Error",
    "Match",
    "Reader",
    "Writer",
    "compress",
    "decompress",
    "grep",
    "open",
    "pack",
    "search",
]
__version__ = _native.VERSION

atexit.register(_native.stop_callbacks)
atexit.register(_close_forgotten)

# fsspec finds the protocol by an entry point, but has none for codecs.
if importlib.util.find_spec("fsspec"):
    from . import _codec

    _codec.register()
