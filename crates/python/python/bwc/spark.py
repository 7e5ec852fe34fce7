"""Spark jobs on .bwc files: read one large file in splits, and write parts that join into one.

Paths are anything that fsspec opens, and every executor must reach them and have this package.
"""

from __future__ import annotations

import codecs
import io
import json
import os
import shutil
import uuid
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from fsspec.core import url_to_fs
from fsspec.implementations.local import LocalFileSystem
from pyspark.sql import DataFrame

from bwc._bwc import BwcFile
from bwc._native import DataError

if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator

    from fsspec import AbstractFileSystem
    from pyspark import RDD
    from pyspark.sql import SparkSession

__all__ = ["join_parts", "read_lines", "read_text", "write_lines"]

_SPLIT_SIZE = 128 << 20
_SUCCESS = "_SUCCESS"


class _Split(NamedTuple):
    """Has the lines that start after `start` and no later than `end`, and the first has line one.

    This is Hadoop's rule. A split needs no block before its own, and the next for its last line.
    """

    start: int
    end: int


def read_lines(
    spark: SparkSession,
    path: str | os.PathLike[str],
    *,
    split_size: int = _SPLIT_SIZE,
    encoding: str = "utf-8",
    errors: str = "strict",
    memory: int | None = None,
) -> RDD[str]:
    """The lines of a .bwc file, each once and in order, without their ends.

    As in Spark, "\\n", "\\r\\n" and "\\r" end lines, and UTF-8's byte order mark is dropped.
    A partition is the fewest whole blocks that hold `split_size` bytes of content.
    """
    if split_size < 1:
        raise ValueError(f"split_size must be positive, and is {split_size}")
    _check_encoding(encoding)
    system, name = url_to_fs(os.fspath(path))
    splits = _plan_splits(system, name, split_size)
    read = partial(_read_split, system, name, encoding, errors, memory)
    return spark.sparkContext.parallelize(splits, len(splits)).flatMap(read)


def read_text(
    spark: SparkSession,
    path: str | os.PathLike[str],
    *,
    split_size: int = _SPLIT_SIZE,
    encoding: str = "utf-8",
    errors: str = "strict",
    memory: int | None = None,
) -> DataFrame:
    """The same as `read_lines`, in the one column `value`, as `spark.read.text` gives it."""
    lines = read_lines(
        spark, path, split_size=split_size, encoding=encoding, errors=errors, memory=memory
    )
    return spark.createDataFrame(lines.map(lambda line: (line,)), "value string")


def write_lines(
    lines: RDD[str] | RDD[bytes] | DataFrame,
    folder: str | os.PathLike[str],
    *,
    level: int = 5,
    block_size: int | None = None,
    encoding: str = "utf-8",
    errors: str = "strict",
) -> list[str]:
    """Writes each partition as a .bwc file in the new `folder`, and returns their names in order.

    An RDD holds strings or bytes, and a DataFrame one column of strings.
    Joined end to end, the parts are one .bwc file.
    """
    _check_encoding(encoding)
    if isinstance(lines, DataFrame):
        if [kind for _, kind in lines.dtypes] != ["string"]:
            raise ValueError(f"lines must be one column of strings, and are {lines.dtypes}")
        lines = lines.rdd.map(lambda row: row[0] or "")
    compressing = partial(BwcFile, mode="w", level=level, block_size=block_size)
    # A trial, so that a bad option fails here and not in every task.
    compressing(io.BytesIO()).close()
    system, root = url_to_fs(os.fspath(folder))
    if system.exists(root):
        raise FileExistsError(f"{folder} exists already")
    # A task may run twice, so each attempt has its own file, and only those that count are kept.
    attempts = f"{root}/_temporary"
    system.makedirs(attempts)

    def write_part(partition: Iterable[str | bytes]) -> list[str]:
        name = f"{attempts}/{uuid.uuid4().hex}"
        with system.open(name, "wb") as file, compressing(file) as part:
            part.writelines(_encode(line, encoding, errors) for line in partition)
        return [name]

    try:
        written = lines.mapPartitions(write_part).collect()
    except BaseException:
        _remove_folder(system, root)
        raise
    names = _part_names(len(written))
    sizes = {name: system.size(attempt) for attempt, name in zip(written, names, strict=True)}
    for attempt, name in zip(written, names, strict=True):
        _move(system, attempt, f"{root}/{name}")
    if system.exists(attempts):
        _remove_folder(system, attempts)
    system.pipe_file(f"{root}/{_SUCCESS}", json.dumps({"parts": sizes}).encode())
    return names


def join_parts(folder: str | os.PathLike[str], path: str | os.PathLike[str]) -> None:
    """Copies the parts that `write_lines` has written into the new file `path`, as `cat` would."""
    source, root = url_to_fs(os.fspath(folder))
    target, name = url_to_fs(os.fspath(path))
    if not source.exists(f"{root}/{_SUCCESS}"):
        raise FileNotFoundError(f"{folder} has no {_SUCCESS}, so its parts may be incomplete")
    if target.exists(name):
        raise FileExistsError(f"{path} exists already")
    parts = _find_parts(source, root)
    # Some of the parts would make a sound file too, so it gets its name only once it is whole.
    draft = f"{name}.{uuid.uuid4().hex}"
    try:
        with target.open(draft, "wb") as joined:
            for part in parts:
                with source.open(part, "rb") as file:
                    shutil.copyfileobj(file, joined)
            if not parts:
                BwcFile(joined, "w").close()
        _move(target, draft, name)
    finally:
        if target.exists(draft):
            target.rm_file(draft)


def _find_parts(system: AbstractFileSystem, root: str) -> list[str]:
    """The paths of the parts, in order. Any of them would join into a sound file, so it checks."""
    files = {file["name"].rpartition("/")[2]: file["size"] for file in system.ls(root, detail=True)}
    found = {name: size for name, size in sorted(files.items()) if name.startswith("part-")}
    if files.get(_SUCCESS):
        with system.open(f"{root}/{_SUCCESS}", "rb") as file:
            expected = json.load(file)["parts"]
    else:
        # An empty marker lists nothing, so only a gap in the numbers can show.
        expected = {name: found.get(name) for name in _part_names(len(found))}
    for name, size in expected.items():
        if name not in found:
            raise FileNotFoundError(f"{root}/{name} is missing")
        if found[name] != size:
            raise DataError(f"{root}/{name} has {found[name]} bytes, and was written with {size}")
    return [f"{root}/{name}" for name in expected]


def _part_names(count: int) -> list[str]:
    digits = max(5, len(str(count)))
    return [f"part-{number:0{digits}}.bwc" for number in range(count)]


def _move(system: AbstractFileSystem, source: str, target: str) -> None:
    """Moves one file. Except on a local disk, fsspec's `mv` takes `[`, `*` and `?` for patterns."""
    if isinstance(system, LocalFileSystem):
        os.rename(source, target)
        return
    try:
        system.cp_file(source, target)
    except NotImplementedError:
        # File systems that cannot copy, such as SFTP, have a `mv` of their own that renames.
        system.mv(source, target)
    else:
        system.rm_file(source)


def _remove_folder(system: AbstractFileSystem, path: str) -> None:
    """Removes exactly this folder, where fsspec's `rm` would take its name for a pattern."""
    for entry in system.ls(path, detail=True):
        if entry["type"] != "directory":
            system.rm_file(entry["name"])
        elif entry["name"].rstrip("/") != path:
            _remove_folder(system, entry["name"].rstrip("/"))
    # In an object store, a folder goes with its last file.
    with suppress(FileNotFoundError):
        system.rmdir(path)


def _encode(line: str | bytes, encoding: str, errors: str) -> bytes:
    if isinstance(line, bytes | bytearray | memoryview):
        return bytes(line) + b"\n"
    return f"{line}\n".encode(encoding, errors)


def _check_encoding(encoding: str) -> None:
    if "\r\n".encode(encoding) != b"\r\n":
        raise ValueError(f"lines in {encoding} cannot be split at bytes; use one like utf-8")


def _plan_splits(system: AbstractFileSystem, name: str, split_size: int) -> list[_Split]:
    with system.open(name, "rb") as file, BwcFile(file) as content:
        starts = [0]
        for start in content.block_starts():
            if start - starts[-1] >= split_size:
                starts.append(start)
        ends = [*starts[1:], content.seek(0, io.SEEK_END)]
    return list(map(_Split, starts, ends))


def _read_split(
    system: AbstractFileSystem,
    name: str,
    encoding: str,
    errors: str,
    memory: int | None,
    split: _Split,
) -> Iterator[str]:
    with system.open(name, "rb") as file, BwcFile(file, memory=memory) as content:
        position = content.seek(split.start)
        if position > 0:
            # A line that passes the split's end leaves it none, and need not be read to its own.
            position += len(content.readline(split.end - position + 1))
        while position <= split.end and (line := content.readline()):
            is_marked = position == 0 and codecs.lookup(encoding).name == "utf-8"
            position += len(line)
            for part in (line.removeprefix(codecs.BOM_UTF8) if is_marked else line).splitlines():
                yield part.decode(encoding, errors)
