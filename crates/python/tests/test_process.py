"""Threads, signals and fork. None of these waits on a clock to pass."""

import io
import os
import re
import signal
import sqlite3
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from pathlib import Path
from types import ModuleType

import pytest

import bwc
from conftest import interrupting


def test_an_interrupted_decompressor_resumes(text: bytes) -> None:
    for decompressor, packed in [
        (bwc.BwcDecompressor(), bwc.compress(text * 16, 1, block_size=1 << 19)),
        (bwc.bz2.BZ2Decompressor(), bwc.bz2.compress(text * 16, 1)),
    ]:
        with interrupting():
            decompressor.decompress(packed)
        assert not decompressor.needs_input
        assert decompressor.decompress(b"", 5) + decompressor.decompress(b"") == text * 16
        assert decompressor.eof


@pytest.mark.parametrize(
    "work",
    [lambda data: bwc.compress(data, 9), lambda data: bwc.stages.encode(data, "bwt.acb")],
    ids=["bwc", "stages"],
)
def test_ctrl_c_does_not_wait_for_a_large_block(work: Callable[[bytearray], bytes]) -> None:
    data = bytearray(os.urandom(2 << 20).hex().encode())
    with interrupting():
        work(data)
    # The work still has the buffer, so it was not waited for.
    with pytest.raises(BufferError):
        data.clear()


def test_threads_share_a_file(module: ModuleType) -> None:
    lines = [bytes([letter]) * 100_000 + b"\n" for letter in range(65, 91)]
    with module.open(target := io.BytesIO(), "w") as file, ThreadPoolExecutor(4) as pool:
        list(pool.map(file.write, lines))
    assert sorted(module.open(io.BytesIO(target.getvalue()))) == lines


@pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_both_sides_of_a_fork_go_on(module: ModuleType, text: bytes) -> None:
    packed = module.compress(text, 1, **({"block_size": 50_000} if module is bwc else {}))
    plain, threaded, unused = (module.open(io.BytesIO(packed), threads=n) for n in (1, 3, 3))
    assert plain.read(10) == threaded.read(10) == text[:10]

    def check_child() -> None:
        assert (plain.read(), unused.read()) == (text[10:], text)
        assert module.decompress(module.compress(text, 1, threads=3), threads=3) == text
        with pytest.raises(RuntimeError, match="fork"):
            threaded.read()
        threaded.close()

    if (child := os.fork()) == 0:
        status = 1
        try:
            signal.alarm(120)
            check_child()
            status = 0
        finally:
            os._exit(status)
    assert os.waitpid(child, 0)[1] == 0
    assert plain.read() == threaded.read() == text[10:]


def test_a_file_object_is_called_only_from_the_callers_thread(text: bytes) -> None:
    content = text * 3
    packed = bwc.compress(content, 1, block_size=len(text))
    with closing(sqlite3.connect(":memory:")) as database:
        database.execute("create table files (data blob)")
        database.execute("insert into files values (?)", [packed])
        with database.blobopen("files", "data", 1) as blob:

            class Blob:
                read, seek, tell = blob.read, blob.seek, blob.tell

                def seekable(self) -> bool:
                    return True

            with bwc.open(Blob(), threads=2) as file:
                assert (file.seek(700_000), file.read(10)) == (700_000, content[700_000:700_010])
                assert (file.seek(5), file.read()) == (5, content[5:])
            blob.seek(0)
            assert bwc.repair(blob, io.BytesIO()).size == len(packed)


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_our_threads_block_signals(text: bytes) -> None:
    tasks = Path("/proc/self/task")
    before = set(tasks.iterdir())
    compressor = bwc.BwcCompressor(1, threads=2, block_size=100_000)
    compressor.compress(text)
    masks = []
    for task in set(tasks.iterdir()) - before:
        # The helper thread may be leaving.
        with suppress(OSError):
            masks += re.findall(
                r"SigBlk:\s*(\w+)\nSigIgn:\s*0*[1-9a-f]", (task / "status").read_text()
            )
    assert masks
    assert all(int(mask, 16) >> (signal.SIGTERM - 1) & 1 for mask in masks)
