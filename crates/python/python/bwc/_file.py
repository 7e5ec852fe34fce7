"""A compressed file of either format, with the habits of the standard bz2 and lzma modules."""

from __future__ import annotations

import io
import os
from typing import TYPE_CHECKING, Any, BinaryIO, TypeVar, cast

from bwc._native import Stream, Writer

if TYPE_CHECKING:
    from collections.abc import Callable

    from _typeshed import ReadableBuffer, WriteableBuffer

    from bwc._readers import Reader
    from bwc._types import PathOrFile

_READ_MODES = ("", "r", "rb")
_WRITE_MODES = ("w", "wb", "x", "xb", "a", "ab")


class CompressedFile(io.BufferedIOBase):
    # Closing must work on an object whose constructor has failed.
    _file: BinaryIO | None = None
    _buffer: io.BufferedReader | None = None
    _writer: Writer | None = None
    _owns_file = False
    _is_closing = False

    def __init__(
        self,
        filename: PathOrFile,
        mode: str,
        encoder: Callable[[], Stream],
        decoder: Callable[[], Stream],
        reader: Callable[[BinaryIO, Stream], Reader],
    ) -> None:
        if mode not in _READ_MODES + _WRITE_MODES:
            raise ValueError(f"invalid mode: {mode!r}")
        self._is_reading = mode in _READ_MODES
        # First, so that a bad option empties no file.
        stream = decoder() if self._is_reading else encoder()
        if isinstance(filename, str | bytes | os.PathLike):
            file = open(filename, (mode[:1] or "r") + "b")  # noqa: SIM115
            self._owns_file, self._file = True, cast("BinaryIO", file)
        elif hasattr(filename, "read") or hasattr(filename, "write"):
            self._file = cast("BinaryIO", filename)
        else:
            raise TypeError("filename must be a str, bytes, file or PathLike object")
        if self._is_reading:
            self._buffer = io.BufferedReader(reader(self._file, stream))
        else:
            self._writer = Writer(stream, self._file)
            if type(self).write is CompressedFile.write:
                # With no Python frame in between, a write is quicker, and Ctrl-C cannot drop text
                # that a TextIOWrapper has already let go of.
                self.write = self._writer.write  # type: ignore[method-assign]

    def close(self) -> None:
        """Ends the stream that is being written, and closes the file if it was given by name.

        If it is interrupted, call it again. After a write that was cut short, the stream gets no
        ending, so that no reader takes it for the whole.
        """
        # This may run while the interpreter shuts down, so it uses no global of any module.
        writer = self._writer
        try:
            if writer is not None:
                writer.close()
        finally:
            if writer is None or writer.is_closed:
                self._release()

    def _release(self) -> None:
        try:
            if self._buffer is not None:
                self._buffer.close()
            if self._file is not None and self._owns_file:
                self._file.close()
        finally:
            self._file = self._writer = self._buffer = None
            super().close()

    @property
    def name(self) -> Any:  # noqa: ANN401
        """The name of the underlying file."""
        return self._open_file().name

    @property
    def mode(self) -> str:
        """Either "rb" or "wb"."""
        return "rb" if self._is_reading else "wb"

    def fileno(self) -> int:
        return self._open_file().fileno()

    def readable(self) -> bool:
        self._open_file()
        return self._is_reading

    def writable(self) -> bool:
        return not self.readable()

    def seekable(self) -> bool:
        return self.readable() and self._reader().seekable()

    def peek(self, n: int = 0) -> bytes:
        """Returns some of the bytes to come, and none only at the end."""
        return self._reader().peek(n)

    def read(self, size: int | None = -1) -> bytes:
        return self._reader().read(size)

    def read1(self, size: int = -1) -> bytes:
        return self._reader().read1(size)

    def readinto(self, b: WriteableBuffer) -> int:
        return self._reader().readinto(b)

    def readline(self, size: int = -1) -> bytes:  # type: ignore[override]
        if size is None:
            raise TypeError("size must be an integer")
        return self._reader().readline(size)

    def __next__(self) -> bytes:
        # Short lines cost less to decode than to hand out, so this saves every call that it can.
        return next(self._buffer or self._reader())

    def readlines(self, size: int = -1) -> list[bytes]:
        if size is None:
            raise TypeError("size must be an integer")
        return self._reader().readlines(size)

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        """Moves in the content, no further than its start or its end. Only for reading."""
        return self._reader().seek(offset, whence)

    def tell(self) -> int:
        return self._reader().tell() if self.readable() else self._open_writer().written

    def write(self, data: ReadableBuffer) -> int:
        """Compresses `data`. The file is complete only once it is closed."""
        return self._open_writer().write(data)

    def _open_file(self) -> BinaryIO:
        if self._file is None:
            raise ValueError("I/O operation on closed file")
        return self._file

    def _reader(self) -> io.BufferedReader:
        if self._buffer is None:
            self._open_file()
            raise io.UnsupportedOperation("the file is not open for reading")
        return self._buffer

    def _open_writer(self) -> Writer:
        if self._writer is None:
            self._open_file()
            raise io.UnsupportedOperation("the file is not open for writing")
        return self._writer


class _TextWriter(io.TextIOWrapper):
    def close(self) -> None:
        # Closing flushes first, which would end the last block a moment too early.
        self.buffer._is_closing = True  # type: ignore[attr-defined]
        super().close()


File = TypeVar("File", bound=CompressedFile)


def open_in_mode(
    open_binary: Callable[[str], File],
    mode: str,
    encoding: str | None,
    errors: str | None,
    newline: str | None,
) -> File | io.TextIOWrapper:
    if "t" not in mode:
        for name, value in ("encoding", encoding), ("errors", errors), ("newline", newline):
            if value is not None:
                raise ValueError(f"argument {name!r} is not supported in binary mode")
        return open_binary(mode)
    if "b" in mode or mode.count("t") > 1:
        raise ValueError(f"invalid mode: {mode!r}")
    encoding = io.text_encoding(encoding, 3)
    # A trial, so that a bad encoding empties no file.
    io.TextIOWrapper(io.BytesIO(), encoding, errors, newline)
    # In a cycle, the collector finalizes the oldest object first. That must be the one that still
    # holds text, so it is allocated before the file under it.
    text = io.TextIOWrapper.__new__(io.TextIOWrapper if "r" in mode or mode == "t" else _TextWriter)
    io.TextIOWrapper.__init__(text, open_binary(mode.replace("t", "")), encoding, errors, newline)
    return text
