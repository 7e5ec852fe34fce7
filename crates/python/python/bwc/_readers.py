"""The content of a compressed file as a raw stream, for `io.BufferedReader` to wrap."""

from __future__ import annotations

import io
from typing import TYPE_CHECKING, BinaryIO

from bwc._native import DataError, Flush, Index, Stream, bwc_decoder

if TYPE_CHECKING:
    from collections.abc import Callable

    from _typeshed import ReadableBuffer, WriteableBuffer

_INPUT_SIZE = 64 << 10
_LARGE_READ = 1 << 30
# Small enough to stay in the processor's cache between its two copies.
_PIECE_SIZE = 96 << 10
_SKIP_SIZE = 1 << 20


def decode_all(stream: Stream, data: ReadableBuffer) -> bytes:
    """All that a decoder makes of `data`."""
    try:
        if type(data) is bytes and len(data) > _INPUT_SIZE:
            return Reader(io.BytesIO(data), stream, lambda: stream).readall()
        return stream.run(data, Flush.FINISH, -1)
    except EOFError as error:
        # The standard bz2 module keeps EOFError for files.
        raise ValueError(*error.args) from None


class Reader(io.RawIOBase):
    """Decodes from the front. It seeks by decoding, from the start again if need be."""

    def __init__(self, file: BinaryIO, stream: Stream, new_stream: Callable[[], Stream]) -> None:
        self._file, self._stream, self._new_stream = file, stream, new_stream
        self._position = 0
        self._bytes_read = 0
        self._size: int | None = None

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return hasattr(self._file, "seekable") and self._file.seekable()

    def tell(self) -> int:
        return self._position

    def readinto(self, buffer: WriteableBuffer, /) -> int:
        # A BufferedReader passes a view of bytes.
        view = memoryview(buffer)
        data = self._read(len(view))
        view[: len(data)] = data
        self._position += len(data)
        return len(data)

    def readall(self) -> bytes:
        # A BytesIO grows in place and hands its buffer over, so the content is held only once.
        content = io.BytesIO()
        while piece := self._read(self._piece_size()):
            self._position += content.write(piece)
        return content.getvalue()

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        if whence == io.SEEK_CUR:
            offset += self._position
        elif whence == io.SEEK_END:
            offset += self._find_size()
        elif whence != io.SEEK_SET:
            raise ValueError(f"whence must be 0, 1 or 2, and is {whence}")
        if max(offset, 0) != self._position:
            self._move_to(max(offset, 0))
        return self._position

    def _read(self, size: int) -> bytes:
        while not (data := self._stream.take(size)):
            if self._stream.eof:
                self._size = self._position
                break
            piece, flush = b"", Flush.NONE
            if self._stream.needs_input:
                piece = self._file.read(_INPUT_SIZE)
                if piece is None:
                    raise BlockingIOError("the file has no data yet")
                self._bytes_read += len(piece)
                flush = Flush.NONE if piece else Flush.FINISH
            self._stream.fill(piece, flush)
        return data

    def _piece_size(self) -> int:
        return _PIECE_SIZE

    def _origin(self) -> int:
        """Where the file stood when it was opened."""
        return self._file.tell() - self._bytes_read

    def _find_size(self) -> int:
        while self._size is None:
            self._position += len(self._read(_SKIP_SIZE))
        return self._size

    def _move_to(self, target: int) -> None:
        if target < self._position:
            self._file.seek(self._origin())
            self._stream, self._position, self._bytes_read = self._new_stream(), 0, 0
        while target > self._position:
            skipped = len(self._read(min(target - self._position, _SKIP_SIZE)))
            if not skipped:
                break
            self._position += skipped


class IndexedReader(Reader):
    """Reads a .bwc file through its index from the first seek on.

    A file that is cut short has no index, and is read as far as it goes in the slow way.
    """

    def __init__(self, file: BinaryIO, stream: Stream, threads: int, memory: int | None) -> None:
        super().__init__(file, stream, lambda: bwc_decoder(threads, None, memory, joined=True))
        self._threads, self._memory = threads, memory
        self._index: Index | None = None

    def index(self) -> Index:
        if self._index is None:
            origin = self._origin()
            try:
                self._index = Index(self._file, origin, self._threads, self._memory)
            finally:
                self._file.seek(origin + self._bytes_read)
            # This frees the blocks that the old one holds.
            self._stream = self._new_stream()
        return self._index

    def _sound_index(self) -> Index | None:
        try:
            return self.index()
        except (DataError, EOFError):
            return None

    def _read(self, size: int) -> bytes:
        if self._index is None:
            return super()._read(size)
        return self._index.read(self._position, size)

    def _piece_size(self) -> int:
        # Through the index, only a large read decodes several blocks at once.
        return _LARGE_READ if self._index and self._threads != 1 else _PIECE_SIZE

    def _find_size(self) -> int:
        return index.size if (index := self._sound_index()) else super()._find_size()

    def _move_to(self, target: int) -> None:
        if index := self._sound_index():
            self._position = min(target, index.size)
        else:
            super()._move_to(target)
