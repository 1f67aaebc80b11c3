"""The protocol `huf://` for fsspec: the files of another file system, seen through the codec."""

import io
from datetime import datetime
from typing import Any

import fsspec
from fsspec.implementations.chained import ChainedFileSystem

from ._open import open


class HufFileSystem(ChainedFileSystem):  # type: ignore[misc]
    """`huf://a.csv.huf` is a local file, and `huf::s3://bucket/a.csv.huf` one of any other file system.

    Further options, such as `columns` or `level`, are those of `huf.open`.
    """

    protocol = "huf"
    cachable = False

    def __init__(
        self,
        fo: str | None = None,
        target_protocol: str = "file",
        target_options: dict[str, Any] | None = None,
        **options: Any,
    ) -> None:
        super().__init__()
        self._is_local = target_protocol in ("file", "local")
        self._target = fsspec.filesystem(target_protocol, **(target_options or {}))
        self._options = options

    @classmethod
    def _strip_protocol(cls, path: Any) -> Any:
        if isinstance(path, list):
            return [cls._strip_protocol(one) for one in path]
        return fsspec.utils.stringify_path(path).removeprefix("huf://")

    def _inner(self, path: str) -> str:
        return str(self._target._strip_protocol(self._strip_protocol(path)))

    def _open(self, path: str, mode: str = "rb", **_: Any) -> Any:
        if self._is_local:
            return open(self._inner(path), mode, **self._options)
        inner = self._target.open(self._inner(path), mode)
        try:
            file = open(inner, mode, **self._options)
        except BaseException:
            inner.close()
            raise
        file.raw.close_with(inner)
        return file

    def info(self, path: str, **_: Any) -> dict[str, Any]:
        """A file's size is that of what reading it gives."""
        facts = dict(self._target.info(self._inner(path)))
        if facts["type"] == "file":
            with self._open(path) as file:
                facts["size"] = file.seek(0, io.SEEK_END)
        return facts

    def ls(self, path: str, detail: bool = True, **_: Any) -> Any:
        """A listing opens no file, so it gives no sizes."""
        if not detail:
            return self._target.ls(self._inner(path), detail=False)
        return [{**facts, "size": None} for facts in self._target.ls(self._inner(path), detail=True)]

    def glob(self, path: str, maxdepth: int | None = None, **options: Any) -> Any:
        return self._target.glob(self._inner(path), maxdepth=maxdepth, **options)

    def exists(self, path: str, **_: Any) -> bool:
        return bool(self._target.exists(self._inner(path)))

    def isfile(self, path: str) -> bool:
        return bool(self._target.isfile(self._inner(path)))

    def isdir(self, path: str) -> bool:
        return bool(self._target.isdir(self._inner(path)))

    def modified(self, path: str) -> datetime:
        time: datetime = self._target.modified(self._inner(path))
        return time

    def makedirs(self, path: str, exist_ok: bool = False) -> None:
        self._target.makedirs(self._inner(path) or ".", exist_ok=exist_ok)

    def mv(self, path1: str, path2: str, **options: Any) -> None:
        self._target.mv(self._inner(path1), self._inner(path2), **options)

    def rm_file(self, path: str) -> None:
        self._target.rm_file(self._inner(path))
