from typing import ClassVar, Self, final

from _typeshed import ReadableBuffer

from bwc._types import Readable, Writable

__all__ = [
    "VERSION",
    "DataError",
    "Flush",
    "Index",
    "LimitError",
    "Search",
    "Stream",
    "Writer",
    "bwc_decoder",
    "bwc_encoder",
    "bz2_decoder",
    "bz2_encoder",
    "decode",
    "encode",
    "recover",
    "repair",
    "stages",
]

VERSION: str

class DataError(OSError): ...
class LimitError(DataError): ...

@final
class Flush:
    NONE: ClassVar[Flush]
    IN_FLIGHT: ClassVar[Flush]
    FINISH: ClassVar[Flush]

@final
class Stream:
    def run(self, data: ReadableBuffer, flush: Flush, max_length: int) -> bytes:
        """Works until input is needed, or output waits beyond a `max_length` of 0 or more."""

    def fill(self, data: ReadableBuffer, flush: Flush) -> None:
        """Works until input is needed or output waits, and leaves that for `take`."""

    def take(self, size: int) -> bytes:
        """Gives up to `size` bytes of the output that waits, and does no work."""

    @property
    def needs_input(self) -> bool: ...
    @property
    def eof(self) -> bool: ...
    @property
    def unused_data(self) -> bytes: ...

@final
class Writer:
    def __new__(cls, stream: Stream, file: Writable) -> Self: ...
    def write(self, data: ReadableBuffer) -> int: ...
    def flush(self) -> None: ...
    def close(self) -> None:
        """Ends the stream, unless a write was cut short. If it is interrupted, call it again."""

    @property
    def is_closed(self) -> bool: ...
    @property
    def written(self) -> int: ...

@final
class Search:
    def __new__(cls, path: str, pattern: bytes, flags: dict[str, bool], threads: int) -> Self: ...
    def next_batch(self) -> tuple[bytes, bytes]:
        """Lines that each end in a line feed, and their numbers and offsets as 64-bit integers."""

@final
class Index:
    def __new__(cls, file: Readable, origin: int, threads: int, memory: int | None) -> Self: ...
    def read(self, position: int, size: int) -> bytes:
        """Gives up to `size` bytes of the content, and none only at its end."""

    @property
    def size(self) -> int: ...
    @property
    def block_starts(self) -> list[int]: ...

def bz2_encoder(level: int, threads: int) -> Stream: ...
def bz2_decoder(threads: int, limit: int | None, joined: bool) -> Stream: ...
def bwc_encoder(
    level: int,
    threads: int,
    block_size: int | None,
    memory: int | None,
    long: int | None,
    parity: int,
    searchable: bool,
) -> Stream: ...
def bwc_decoder(threads: int, limit: int | None, memory: int | None, joined: bool) -> Stream: ...
def encode(data: ReadableBuffer, recipe: str) -> bytes: ...
def decode(data: ReadableBuffer, recipe: str, limit: int | None) -> bytes: ...
def stages() -> list[tuple[str, str]]: ...
def repair(
    copies: list[tuple[Readable, int]], target: Writable, threads: int, memory: int | None
) -> tuple[int, list[tuple[int, int]]]: ...
def recover(
    source: Readable, target: Writable, limit: int | None, threads: int, memory: int | None
) -> tuple[int, list[tuple[int, int | None]], list[tuple[int, int]]]: ...
