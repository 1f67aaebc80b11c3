"""Searching without unpacking."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Any, AnyStr, Generic, TypedDict, Unpack

from . import _native
from ._options import BaseArgument, Path, Readable, paths, reading
from ._source import open_source, regular_path


@dataclass(frozen=True, slots=True)
class Match(Generic[AnyStr]):
    """A line that `search` has found."""

    text: AnyStr
    """Without its line feed."""
    number: int
    """In its file, from 1."""
    entry: str | None
    """The path of its file, if that is in an archive."""


class _Options(TypedDict, total=False):
    fixed_strings: bool
    ignore_case: bool
    whole_words: bool
    invert: bool
    max_count: int | None
    only: Path | Sequence[Path]
    window: int | None
    base: BaseArgument
    threads: int


def grep(pattern: AnyStr, file: Path | Readable, **options: Unpack[_Options]) -> Iterator[AnyStr]:
    """The lines that match `pattern`, a regular expression as ripgrep takes it, without their line feeds.

    They are `bytes` if the pattern is, and else decoded as UTF-8 with `surrogateescape`. `file` may be in any
    format that `huff` reads, or plain. `only` chooses entries of an archive, by path or glob.
    """
    return (text for text, _, _ in _lines(pattern, file, False, **options))


def search(pattern: AnyStr, file: Path | Readable, **options: Unpack[_Options]) -> Iterator[Match[AnyStr]]:
    """Like `grep`, and also tells where each line is."""
    return (Match(*line) for line in _lines(pattern, file, True, **options))


def _lines(
    pattern: str | bytes,
    file: Path | Readable,
    line_numbers: bool,
    *,
    fixed_strings: bool = False,
    ignore_case: bool = False,
    whole_words: bool = False,
    invert: bool = False,
    max_count: int | None = None,
    only: Path | Sequence[Path] = (),
    window: int | None = None,
    base: BaseArgument = None,
    threads: int = 0,
) -> Iterator[Any]:
    """Starts the search, so that a bad pattern or a missing file shows at once."""
    if not isinstance(pattern, str | bytes):
        raise TypeError(f"the pattern is str or bytes, not {type(pattern).__name__}")
    question = {
        "patterns": [pattern.encode(errors="surrogateescape") if isinstance(pattern, str) else pattern],
        "fixed_strings": fixed_strings,
        "ignore_case": ignore_case,
        "whole_words": whole_words,
        "invert": invert,
        "line_numbers": line_numbers,
        "max_count": max_count,
        "only": paths(only),
    }
    with ExitStack() as resources:
        haystack = regular_path(file) or open_source(file, resources)
        lines = _native.Lines(haystack, reading(window, base, threads), question)
        return _drain(lines, isinstance(pattern, str), resources.pop_all())


def _drain(lines: _native.Lines, as_text: bool, resources: ExitStack) -> Iterator[Any]:
    with resources:
        while (batch := lines.next_batch()) is not None:
            for text, number, entry in batch:
                yield text.decode(errors="surrogateescape") if as_text else text, number, entry
