"""Names for annotations. Only type checkers import this."""

from os import PathLike
from typing import Literal, Protocol, TypeAlias, TypedDict


class Readable(Protocol):
    def read(self, size: int, /) -> bytes: ...


class Writable(Protocol):
    def write(self, data: bytes, /) -> object: ...


class Options(TypedDict, total=False):
    """The keywords of `BwcFile`."""

    level: int
    threads: int
    block_size: int | None
    memory: int | None
    long: int | None
    parity: int
    searchable: bool


PathOrFile: TypeAlias = str | bytes | PathLike[str] | PathLike[bytes] | Readable | Writable
BinaryMode: TypeAlias = Literal["", "r", "rb", "w", "wb", "x", "xb", "a", "ab"]
TextMode: TypeAlias = Literal["rt", "wt", "xt", "at"]
