"""The standard bz2 module's interface, on a faster coder: `from bwc import bz2`.

Everything also takes `threads`, where 0 is one for each core, and `decompress` takes a `limit`.
"""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Self, final, overload

from bwc._file import CompressedFile, open_in_mode
from bwc._incremental import Compressor, Decompressor
from bwc._native import Flush, bz2_decoder, bz2_encoder
from bwc._readers import Reader, decode_all

if TYPE_CHECKING:
    from io import TextIOWrapper

    from _typeshed import ReadableBuffer

    from bwc._types import BinaryMode, PathOrFile, TextMode

__all__ = ["BZ2Compressor", "BZ2Decompressor", "BZ2File", "compress", "decompress", "open"]


@final
class BZ2Compressor(Compressor):
    """Compresses data that comes in pieces into one bzip2 stream."""

    def __new__(cls, compresslevel: int = 9, /, *, threads: int = 1) -> Self:
        return cls._around(bz2_encoder(compresslevel, threads))


@final
class BZ2Decompressor(Decompressor):
    """Decompresses one bzip2 stream that comes in pieces."""

    def __new__(cls, *, threads: int = 1) -> Self:
        return cls._around(bz2_decoder(threads, None, joined=False))


class BZ2File(CompressedFile):
    """A bzip2 file in binary mode: "r", "w", "x" or "a", with or without a "b".

    `filename` is a path or a file object. Seeking decodes all that lies before the target.
    """

    def __init__(
        self, filename: PathOrFile, mode: str = "r", *, compresslevel: int = 9, threads: int = 1
    ) -> None:
        if not 1 <= compresslevel <= 9:
            raise ValueError("compresslevel must be between 1 and 9")
        encoder = partial(bz2_encoder, compresslevel, threads)
        decoder = partial(bz2_decoder, threads, None, joined=True)
        super().__init__(filename, mode, encoder, decoder, partial(Reader, new_stream=decoder))


@overload
def open(
    filename: PathOrFile,
    mode: BinaryMode = "rb",
    compresslevel: int = 9,
    encoding: None = None,
    errors: None = None,
    newline: None = None,
    *,
    threads: int = 1,
) -> BZ2File: ...
@overload
def open(
    filename: PathOrFile,
    mode: TextMode,
    compresslevel: int = 9,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
    *,
    threads: int = 1,
) -> TextIOWrapper: ...
@overload
def open(
    filename: PathOrFile,
    mode: str,
    compresslevel: int = 9,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
    *,
    threads: int = 1,
) -> BZ2File | TextIOWrapper: ...
def open(
    filename: PathOrFile,
    mode: str = "rb",
    compresslevel: int = 9,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
    *,
    threads: int = 1,
) -> BZ2File | TextIOWrapper:
    """Opens a bzip2 file as a `BZ2File`, or as text if `mode` has a "t"."""
    open_binary = partial(BZ2File, filename, compresslevel=compresslevel, threads=threads)
    return open_in_mode(open_binary, mode, encoding, errors, newline)


def compress(data: ReadableBuffer, compresslevel: int = 9, *, threads: int = 1) -> bytes:
    """Compresses `data` into one bzip2 stream."""
    return bz2_encoder(compresslevel, threads).run(data, Flush.FINISH, -1)


def decompress(data: ReadableBuffer, *, limit: int | None = None, threads: int = 1) -> bytes:
    """Decompresses all the streams in `data`, into at most `limit` bytes."""
    stream = bz2_decoder(threads, limit, joined=True)
    return decode_all(stream, data) if memoryview(data).nbytes else b""
