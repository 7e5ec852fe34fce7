"""The .bwc format. The package's own docstring describes the options."""

from __future__ import annotations

import io
from functools import partial
from typing import TYPE_CHECKING, Self, Unpack, cast, final, overload

from bwc._file import CompressedFile, open_in_mode
from bwc._incremental import Compressor, Decompressor
from bwc._native import Flush, bwc_decoder, bwc_encoder
from bwc._readers import IndexedReader, decode_all

if TYPE_CHECKING:
    from io import TextIOWrapper

    from _typeshed import ReadableBuffer

    from bwc._types import BinaryMode, Options, PathOrFile, TextMode


@final
class BwcCompressor(Compressor):
    """Compresses data that comes in pieces into one .bwc file."""

    def __new__(
        cls,
        level: int = 5,
        *,
        threads: int = 1,
        block_size: int | None = None,
        memory: int | None = None,
        long: int | None = None,
        parity: int = 0,
        searchable: bool = False,
    ) -> Self:
        return cls._around(
            bwc_encoder(level, threads, block_size, memory, long, parity, searchable)
        )


@final
class BwcDecompressor(Decompressor):
    """Decompresses one .bwc file that comes in pieces."""

    def __new__(cls, *, threads: int = 1, memory: int | None = None) -> Self:
        return cls._around(bwc_decoder(threads, None, memory, joined=False))


class BwcFile(CompressedFile):
    """A .bwc file in binary mode: "r", "w", "x" or "a", with or without a "b".

    `filename` is a path or a file object. Seeking goes through the index, and decodes nothing.
    """

    def __init__(
        self,
        filename: PathOrFile,
        mode: str = "r",
        *,
        level: int = 5,
        threads: int = 1,
        block_size: int | None = None,
        memory: int | None = None,
        long: int | None = None,
        parity: int = 0,
        searchable: bool = False,
    ) -> None:
        encoder = partial(bwc_encoder, level, threads, block_size, memory, long, parity, searchable)
        decoder = partial(bwc_decoder, threads, None, memory, joined=True)
        reader = partial(IndexedReader, threads=threads, memory=memory)
        super().__init__(filename, mode, encoder, decoder, reader)

    def flush(self) -> None:
        """Stores all that has been written, so that it is readable even if the program dies."""
        if self._writer is None:
            super().flush()
        elif not self._is_closing:
            self._writer.flush()
            if flush := getattr(self._file, "flush", None):
                flush()

    def block_starts(self) -> list[int]:
        """The offset in the content at which each block starts."""
        if not self.seekable():
            raise io.UnsupportedOperation("the index needs a seekable file, open for reading")
        return cast("IndexedReader", self._reader().raw).index().block_starts


@overload
def open(
    filename: PathOrFile,
    mode: BinaryMode = "rb",
    *,
    encoding: None = None,
    errors: None = None,
    newline: None = None,
    **options: Unpack[Options],
) -> BwcFile: ...
@overload
def open(
    filename: PathOrFile,
    mode: TextMode,
    *,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
    **options: Unpack[Options],
) -> TextIOWrapper: ...
@overload
def open(
    filename: PathOrFile,
    mode: str,
    *,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
    **options: Unpack[Options],
) -> BwcFile | TextIOWrapper: ...
def open(
    filename: PathOrFile,
    mode: str = "rb",
    *,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
    **options: Unpack[Options],
) -> BwcFile | TextIOWrapper:
    """Opens a `BwcFile` with these `options`, as text if `mode` has a "t"."""
    return open_in_mode(partial(BwcFile, filename, **options), mode, encoding, errors, newline)


def compress(
    data: ReadableBuffer,
    level: int = 5,
    *,
    threads: int = 1,
    block_size: int | None = None,
    memory: int | None = None,
    long: int | None = None,
    parity: int = 0,
    searchable: bool = False,
) -> bytes:
    """Compresses `data` into a whole .bwc file."""
    return bwc_encoder(level, threads, block_size, memory, long, parity, searchable).run(
        data, Flush.FINISH, -1
    )


def decompress(
    data: ReadableBuffer, *, limit: int | None = None, threads: int = 1, memory: int | None = None
) -> bytes:
    """Decompresses one or more joined .bwc files, into at most `limit` bytes."""
    return decode_all(bwc_decoder(threads, limit, memory, joined=True), data)
