"""The protocol bwc:// for fsspec, which finds this module through the package's entry points."""

from __future__ import annotations

import io
import os
from typing import TYPE_CHECKING, Any, Unpack

from fsspec import filesystem
from fsspec.implementations.chained import ChainedFileSystem

from bwc._bwc import BwcFile

if TYPE_CHECKING:
    from bwc._types import Options


class _File(BwcFile):
    """A file with the habits of fsspec's: it has a size, and closes the one under it."""

    _owns_file = True

    @property
    def size(self) -> int:
        if not self.readable():
            return self.tell()
        position, size = self.tell(), self.seek(0, io.SEEK_END)
        self.seek(position)
        return size


class BwcFileSystem(ChainedFileSystem):  # type: ignore[misc]
    """Shows the .bwc files of another file system by their content, under the same names.

    That is the local one in `bwc://table.csv.bwc`, and S3 in `bwc::s3://bucket/table.csv.bwc`.
    The options are those of `BwcFile`.
    """

    protocol = "bwc"

    def __init__(
        self,
        target_protocol: str = "file",
        target_options: dict[str, object] | None = None,
        fo: str | None = None,
        **options: Unpack[Options],
    ) -> None:
        super().__init__()
        # A trial, so that a bad option empties no file.
        BwcFile(io.BytesIO(), "w", **options).close()
        self._options = options
        self._target = filesystem(target_protocol, **(target_options or {}))

    @classmethod
    def _strip_protocol(cls, path: str | os.PathLike[str] | list[str]) -> str | list[str]:
        if isinstance(path, list):
            return [name.removeprefix("bwc://") for name in path]
        return os.fspath(path).removeprefix("bwc://")

    def _open(self, path: str, mode: str = "rb", autocommit: bool = True, **_: object) -> BwcFile:
        if not autocommit or "+" in mode:
            raise io.UnsupportedOperation("bwc:// has no transactions, and no mode with a +")
        return _File(self._target.open(path, mode), mode, **self._options)

    def info(self, path: str, **_: object) -> dict[str, Any]:
        """As the other file system says, but with the size of the content."""
        found = dict(self._target.info(self._strip_protocol(path)))
        if found["type"] == "file":
            with self.open(path) as file:
                found["size"] = file.size
        return found

    def ls(self, path: str, detail: bool = True, **_: object) -> list[Any]:
        """Sizes are None, since finding them would open every file."""
        entries = self._target.ls(self._strip_protocol(path), detail=detail)
        return [{**entry, "size": None} for entry in entries] if detail else list(entries)

    def glob(self, path: str, maxdepth: int | None = None, **options: object) -> object:
        return self._target.glob(self._strip_protocol(path), maxdepth, **options)

    def exists(self, path: str, **_: object) -> bool:
        return bool(self._target.exists(self._strip_protocol(path)))

    def isdir(self, path: str) -> bool:
        return bool(self._target.isdir(self._strip_protocol(path)))

    def isfile(self, path: str) -> bool:
        return bool(self._target.isfile(self._strip_protocol(path)))

    def mkdir(self, path: str, create_parents: bool = True, **_: object) -> None:
        self._target.mkdir(self._strip_protocol(path), create_parents)

    def makedirs(self, path: str, exist_ok: bool = False) -> None:
        self._target.makedirs(self._strip_protocol(path), exist_ok=exist_ok)

    def rmdir(self, path: str) -> None:
        self._target.rmdir(self._strip_protocol(path))

    def rm_file(self, path: str) -> None:
        self._target.rm_file(self._strip_protocol(path))

    def cp_file(self, path1: str, path2: str, **_: object) -> None:
        self._target.cp_file(self._strip_protocol(path1), self._strip_protocol(path2))
