"""Repairing a damaged .bwc file, and recovering the content that it still has."""

from __future__ import annotations

import os
import stat
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import TYPE_CHECKING, BinaryIO, NamedTuple, cast

from bwc import _native

if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator

    from bwc._types import PathOrFile


class Repair(NamedTuple):
    """The size of the repaired file, and the offsets in it that were wrong or missing."""

    size: int
    mended: list[range]


class Loss(NamedTuple):
    """Offsets in the original. `end` is None for a gap of unknown length, which counts as empty."""

    start: int
    end: int | None


class Recovery(NamedTuple):
    """The number of bytes written, what they lack, and the useless parts of the compressed file."""

    saved: int
    lost: list[Loss]
    damaged: list[range]


def repair(
    source: PathOrFile,
    target: PathOrFile,
    *,
    copies: Iterable[PathOrFile] = (),
    threads: int = 1,
    memory: int | None = None,
) -> Repair:
    """Writes the damaged file `source` to the new file `target` exactly as it was first written.

    It uses the file's checksums, its parity and any other `copies` of it. If they are not enough,
    it raises, and removes a `target` that was given by name.
    """
    with ExitStack() as stack:
        files = [stack.enter_context(_reading(file)) for file in (source, *copies)]
        output = stack.enter_context(_creating(target, source))
        size, mended = _native.repair([(it, it.tell()) for it in files], output, threads, memory)
    return Repair(size, [range(*span) for span in mended])


def recover(
    source: PathOrFile,
    target: PathOrFile,
    *,
    limit: int | None = None,
    threads: int = 1,
    memory: int | None = None,
) -> Recovery:
    """Decompresses all that is left of `source` into the new file `target`.

    Damage raises nothing here. The result's `lost` says what is missing.
    """
    with _reading(source) as file, _creating(target, source) as output:
        saved, lost, damaged = _native.recover(file, output, limit, threads, memory)
    return Recovery(saved, [Loss(*loss) for loss in lost], [range(*span) for span in damaged])


@contextmanager
def _reading(source: PathOrFile) -> Iterator[BinaryIO]:
    if isinstance(source, str | bytes | os.PathLike):
        with open(source, "rb") as file:
            yield file
    else:
        yield cast("BinaryIO", source)


@contextmanager
def _creating(target: PathOrFile, source: PathOrFile) -> Iterator[BinaryIO]:
    """A file that is made here is private, unless everybody may read `source`."""
    if not isinstance(target, str | bytes | os.PathLike):
        yield cast("BinaryIO", target)
        return
    everybody = stat.S_IRGRP | stat.S_IROTH
    is_named = isinstance(source, str | bytes | os.PathLike)
    rights = os.stat(cast("str", source)).st_mode if is_named else 0
    opener = partial(os.open, mode=rights & 0o666 if rights & everybody == everybody else 0o600)
    file = open(target, "xb", opener=opener)  # noqa: SIM115
    try:
        with file:
            yield file
    except BaseException:
        os.remove(target)
        raise
