"""bwc.spark on a real Spark, on this machine alone."""

from __future__ import annotations

import os
import random
import sys
from types import SimpleNamespace
from typing import TYPE_CHECKING

import pytest

import bwc

if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Iterator
    from pathlib import Path
    from types import ModuleType

    from pyspark.sql import SparkSession

# Spark leaves its sockets for the collector to close.
pytestmark = [pytest.mark.spark, pytest.mark.filterwarnings("ignore")]


@pytest.fixture(scope="module")
def jobs() -> ModuleType:
    import bwc.spark

    return bwc.spark


@pytest.fixture(scope="module")
def spark() -> Iterator[SparkSession]:
    from pyspark.sql import SparkSession

    os.environ.update(SPARK_LOCAL_IP="127.0.0.1", PYSPARK_PYTHON=sys.executable)
    builder = SparkSession.builder.master("local[2]").config("spark.ui.enabled", "false")
    for setting in "spark.driver.bindAddress", "spark.driver.host":
        builder = builder.config(setting, "127.0.0.1")
    with builder.getOrCreate() as session:
        yield session


def test_splits_give_each_line_once_and_parts_join(
    spark: SparkSession, jobs: ModuleType, tmp_path: Path, text: bytes
) -> None:
    lines = [f"{number} {line} é" for number, line in enumerate(text.decode().splitlines())]
    lines[5000] *= 3000
    content = "".join(f"{line}\n" for line in lines).encode()
    source, parts, joined = tmp_path / "in.bwc", tmp_path / "parts", tmp_path / "out.bwc"
    halves = content[:333_333], content[333_333:]
    source.write_bytes(b"".join(bwc.compress(half, block_size=30_000) for half in halves))

    found = jobs.read_lines(spark, source, split_size=80_000)
    assert found.getNumPartitions() >= 8
    assert found.collect() == lines

    names = jobs.write_lines(jobs.read_text(spark, source, split_size=200_000), parts, level=1)
    assert len(names) >= 4
    assert sorted(path.name for path in parts.iterdir()) == ["_SUCCESS", *names]
    jobs.join_parts(parts, joined)
    assert joined.read_bytes() == b"".join((parts / name).read_bytes() for name in names)
    assert bwc.decompress(joined.read_bytes()) == content
    with pytest.raises(FileExistsError):
        jobs.write_lines(found, parts)
    with pytest.raises(FileExistsError):
        jobs.join_parts(parts, joined)


def test_a_failed_job_leaves_no_parts(
    spark: SparkSession, jobs: ModuleType, tmp_path: Path, text: bytes
) -> None:
    packed = bytearray(bwc.compress(text, block_size=300_000))
    packed[1000] ^= 1
    (source := tmp_path / "in.bwc").write_bytes(packed)
    with pytest.raises(Exception, match="DataError"):
        jobs.write_lines(jobs.read_lines(spark, source), tmp_path / "parts")
    assert list(tmp_path.iterdir()) == [source]


@pytest.mark.parametrize("seed", range(100))
def test_a_split_may_fall_anywhere_in_a_line(jobs: ModuleType, seed: int) -> None:
    from fsspec import filesystem

    rng, system = random.Random(seed), filesystem("memory")
    content = "".join(rng.choices(["a", "é", "\n", "\r\n", "\r"], k=rng.randrange(30)))
    encoded = content.encode(rng.choice(["utf-8", "utf-8-sig"]))
    system.pipe("/lines", bwc.compress(encoded, block_size=rng.randint(1, 5)))
    splits = jobs._plan_splits(system, "/lines", rng.randint(1, 8))
    found = [jobs._read_split(system, "/lines", "utf-8", "strict", None, it) for it in splits]
    assert [line for lines in found for line in lines] == content.splitlines()


class InProcess:
    """Partitions whose tasks run here, and so see this process's memory:// files."""

    def __init__(self, *partitions: Iterable[object]) -> None:
        self.partitions = partitions

    def mapPartitions(self, task: Callable[[Iterable[object]], list[str]]) -> SimpleNamespace:
        return SimpleNamespace(
            collect=lambda: [it for part in self.partitions for it in task(part)]
        )


@pytest.mark.parametrize("protocol", ["memory", "file"])
def test_names_are_no_patterns(jobs: ModuleType, tmp_path: Path, protocol: str) -> None:
    from fsspec import filesystem

    system, url = filesystem(protocol), f"{protocol}://{tmp_path}"
    system.makedirs(f"{tmp_path}/run1")
    system.pipe_file(f"{tmp_path}/run1/precious", b"kept")
    with pytest.raises(ZeroDivisionError):
        jobs.write_lines(InProcess(["fine"], (1 / 0 for _ in "x")), f"{url}/run[1]")
    assert system.find(str(tmp_path)) == [f"{tmp_path}/run1/precious"]
    assert not system.exists(f"{tmp_path}/run[1]")

    jobs.write_lines(InProcess(["é"], [b"\xff"]), f"{url}/run[1]")
    jobs.join_parts(f"{url}/run[1]", f"{url}/all[1]")
    assert bwc.decompress(system.cat_file(f"{tmp_path}/all[1]")) == b"\xc3\xa9\n\xff\n"
    assert system.cat_file(f"{tmp_path}/run1/precious") == b"kept"


@pytest.mark.parametrize("number", range(3))
def test_a_missing_or_shortened_part_is_refused(
    jobs: ModuleType, tmp_path: Path, number: int
) -> None:
    names = jobs.write_lines(InProcess(["a"], ["b"], ["c"]), folder := tmp_path / "parts")
    (folder / names[number]).write_bytes(b"")
    with pytest.raises(bwc.DataError, match=names[number]):
        jobs.join_parts(folder, tmp_path / "joined")
    (folder / names[number]).unlink()
    with pytest.raises(FileNotFoundError, match=names[number]):
        jobs.join_parts(folder, tmp_path / "joined")
    assert list(tmp_path.iterdir()) == [folder]
