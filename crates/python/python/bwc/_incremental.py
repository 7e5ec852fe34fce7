"""Compressing and decompressing in pieces, for either format."""

from __future__ import annotations

from threading import RLock
from typing import TYPE_CHECKING, NoReturn, Self

from bwc._native import Flush, Stream

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer


class _Incremental:
    _stream: Stream
    _lock: RLock

    @classmethod
    def _around(cls, stream: Stream) -> Self:
        self = object.__new__(cls)
        self._stream, self._lock = stream, RLock()
        return self

    def __reduce__(self) -> NoReturn:
        raise TypeError(f"cannot pickle {type(self).__name__!r} object")


class Compressor(_Incremental):
    _is_ending = False

    def compress(self, data: ReadableBuffer, /) -> bytes:
        """Takes more data, and returns whatever compressed bytes are ready."""
        with self._lock:
            if self._is_ending:
                raise ValueError("the compressor has been flushed")
            return self._stream.run(data, Flush.NONE, -1)

    def flush(self) -> bytes:
        """Ends the stream, and returns the rest of it. If it is interrupted, call it again."""
        with self._lock:
            if self._stream.eof:
                raise ValueError("the compressor has been flushed")
            self._is_ending = True
            return self._stream.run(b"", Flush.FINISH, -1)


class Decompressor(_Incremental):
    def decompress(self, data: ReadableBuffer, max_length: int = -1) -> bytes:
        """Takes more data, and returns what can be decoded.

        With a `max_length` of 0 or more, the rest is kept for later calls.
        """
        with self._lock:
            if self._stream.eof:
                raise EOFError("the end of the stream has been reached already")
            return self._stream.run(data, Flush.IN_FLIGHT, max_length)

    @property
    def eof(self) -> bool:
        """Whether the stream has ended."""
        with self._lock:
            return self._stream.eof

    @property
    def needs_input(self) -> bool:
        """False if `decompress` may give more without more data."""
        with self._lock:
            return self._stream.needs_input

    @property
    def unused_data(self) -> bytes:
        """The bytes that came after the end of the stream."""
        with self._lock:
            return self._stream.unused_data
