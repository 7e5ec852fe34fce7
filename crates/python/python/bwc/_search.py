"""Finding the lines of a compressed file that match a pattern."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, AnyStr, Generic, NamedTuple

from bwc._native import Search

if TYPE_CHECKING:
    from collections.abc import Callable, Iterator


class Line(NamedTuple, Generic[AnyStr]):
    """A line's number, from 1; its offset in the content, in bytes; and its text, without "\\n"."""

    number: int
    offset: int
    text: AnyStr


def search(
    path: str | bytes | os.PathLike[str] | os.PathLike[bytes],
    pattern: AnyStr,
    *,
    fixed: bool = False,
    ignore_case: bool = False,
    word: bool = False,
    invert: bool = False,
    threads: int = 1,
) -> Iterator[Line[AnyStr]]:
    """The lines of a .bwc, .bz2 or plain file that match the regular expression `pattern`.

    They are strings or bytes, as `pattern` is. The flags are grep's -F, -i, -w and -v. In a file
    that was written with `searchable=True`, blocks that cannot match are not decompressed.
    """
    flags = {"fixed": fixed, "ignore_case": ignore_case, "word": word, "invert": invert}
    if isinstance(pattern, str):
        found = Search(os.fsdecode(path), pattern.encode(), {**flags, "is_text": True}, threads)
        return _lines(found, lambda text: text.decode(errors="replace").split("\n"))
    found = Search(os.fsdecode(path), pattern, {**flags, "is_text": False}, threads)
    return _lines(found, lambda text: text.split(b"\n"))


def _lines(found: Search, split: Callable[[bytes], list[AnyStr]]) -> Iterator[Line[AnyStr]]:
    while True:
        text, packed = found.next_batch()
        if not text:
            return
        positions = memoryview(packed).cast("Q")
        yield from map(Line, positions[::2], positions[1::2], split(text))
