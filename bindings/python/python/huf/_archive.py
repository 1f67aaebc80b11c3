"""Archives: `.huf` files of directories, and `.zip` files."""

import os
import warnings
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Literal, Self

from . import _native
from ._options import BaseArgument, Model, Path, opened, paths, reading, writing
from ._reader import RawReader, Reader
from ._source import regular_path


class ArchiveWarning(UserWarning):
    """Something was left out or changed while packing or unpacking."""


@dataclass(frozen=True, slots=True)
class Entry:
    """What an archive says about one file."""

    path: str
    """From the archive's root, which is `.`."""
    kind: Literal["file", "directory", "symlink", "hardlink", "fifo", "device"]
    size: int
    mode: int
    modified: float | None
    """Seconds since 1970."""
    target: str | None
    """Where a link leads."""


class Archive:
    """A `.huf` file of a directory, or a `.zip`, open for reading.

    `names` is the encoding of the names in a `.zip` that does not state one, which is otherwise guessed.
    """

    def __init__(
        self,
        path: Path,
        *,
        names: str | None = None,
        window: int | None = None,
        base: BaseArgument = None,
        threads: int = 0,
    ) -> None:
        regular = regular_path(os.fspath(path))
        if not regular:
            raise _native.Error(f"{os.fsdecode(path)} is not a regular file")
        self._archive: _native.Archive | None = _native.Archive(
            regular, reading(window, base, threads), names
        )

    def entries(self) -> list[Entry]:
        return [Entry(*facts) for facts in self._open_archive().entries()]

    def open(self, path: Path) -> Reader:
        """One file, for which only its own blocks are decoded. It stays open when the archive is closed."""
        archive, name = self._open_archive(), os.fsdecode(path)
        raw = RawReader(name, lambda: archive.stream(name), None, True, ExitStack())
        raw.start()
        return Reader(raw)

    def read(self, path: Path) -> bytes:
        with self.open(path) as file:
            return file.read()

    def unpack(
        self,
        destination: Path,
        *,
        only: Path | Sequence[Path] = (),
        replace: bool = False,
        preserve: bool = False,
    ) -> None:
        """Restores all entries, or `only` some by path or glob, or fails and leaves `destination` as it was.

        That must be new or empty, unless entries may `replace` their namesakes. `preserve` also restores
        owners, set-id bits, extended attributes, access control lists, FIFOs and devices.
        """
        _warn(self._open_archive().unpack(os.fsdecode(destination), paths(only), replace, preserve))

    def close(self) -> None:
        self._archive = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _open_archive(self) -> _native.Archive:
        if not self._archive:
            raise ValueError("the archive is closed")
        return self._archive


def pack(
    inputs: Path | Sequence[Path],
    archive: Path,
    level: int | None = None,
    *,
    format: Literal["huf", "zip"] | None = None,
    append: bool = False,
    exclude: str | Sequence[str] = (),
    skip_unreadable: bool = False,
    preserve: bool = False,
    model: Model = "auto",
    window: int | None = None,
    base: BaseArgument = None,
    verify: bool = False,
    threads: int = 0,
) -> None:
    """Packs a directory, which becomes the root, or several inputs. `archive` appears whole or not at all.

    It replaces an older one, unless the inputs are to `append` to that. Without a `format`, it is a `.zip`
    if its name ends so. `preserve` also keeps owners, hard links, extended attributes and special files.
    """
    path, base = os.fsdecode(archive), opened(base)
    if base:
        base._refuse_as_output(path)
    is_new = not (append and os.path.exists(path))
    packing = {
        "format": format or ("zip" if is_new and path.lower().endswith(".zip") else None),
        "exclude": paths(exclude),
        "skip_unreadable": skip_unreadable,
        "preserve": preserve,
        "append": append,
    }
    _warn(_native.pack(paths(inputs), path, writing(level, model, window, base, verify, threads), packing))


def _warn(messages: list[str]) -> None:
    for message in messages:
        warnings.warn(message, ArchiveWarning, stacklevel=3)
