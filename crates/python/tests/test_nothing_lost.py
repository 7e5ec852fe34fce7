"""A file that is written holds all that was written to it, or else reads as cut."""

import io
import subprocess
import sys
from pathlib import Path
from types import ModuleType

import pytest

import bwc
from conftest import interrupting


def readable_part(module: ModuleType, cut: bytes) -> bytes:
    content = bytearray()
    with module.open(io.BytesIO(cut)) as file, pytest.raises(EOFError):  # noqa: PT012
        while piece := file.read1():
            content += piece
    return bytes(content)


@pytest.mark.parametrize(
    "script",
    [
        "import logging; logging.basicConfig(stream=opened('wt'), format='%(message)s')\n"
        "logging.error('x')",
        "file = opened('wt'); file.write('x\\n')\ndef makes_a_cycle(): pass",
        "file = opened('wb'); file.write(b'x\\n'); cycle = [file]; cycle.append(cycle)",
        "import os; os.kept = opened('wt'); os.kept.write('x\\n')",
        "sys.stdout = opened('wt'); print('x')",
    ],
    ids=["logging", "globals", "cycle", "module", "stdout"],
)
def test_a_file_that_is_left_open_is_finished_at_exit(
    module: ModuleType, tmp_path: Path, script: str
) -> None:
    name = module.__name__
    start = f"import functools, sys, {name}; opened = functools.partial({name}.open, 'out')\n"
    run = subprocess.run([sys.executable, "-c", start + script], cwd=tmp_path, capture_output=True)
    assert (run.returncode, run.stderr) == (0, b"")
    assert module.decompress((tmp_path / "out").read_bytes()) == b"x\n"


@pytest.mark.parametrize("mode", ["wb", "wt"])
def test_after_a_flush_all_that_was_written_is_readable(tmp_path: Path, mode: str) -> None:
    path, written = tmp_path / "log", b""
    with bwc.open(path, mode) as file:
        for line in b"one\n", b"two\n", b"many\n" * 100_000, b"three\n":
            file.write(line if mode == "wb" else line.decode())
            file.flush()
            written += line
            assert readable_part(bwc, path.read_bytes()) == written
    assert bwc.decompress(path.read_bytes()) == written
    with pytest.raises(ValueError, match="closed"):
        file.flush()


def test_closing_a_text_file_adds_no_flush(module: ModuleType) -> None:
    with module.open(target := io.BytesIO(), "wt", encoding="ascii") as file:
        file.write("alf eats alfalfa " * 100)
    assert target.getvalue() == module.compress(b"alf eats alfalfa " * 100)


@pytest.mark.parametrize("mode", ["wb", "wt"])
def test_an_interrupted_write_leaves_a_file_that_reads_as_cut(
    module: ModuleType, text: bytes, mode: str
) -> None:
    options = {"block_size": 1 << 20, "level": 1} if module is bwc else {}
    first, long, target = b"written before", text * 100, io.BytesIO()
    pieces = [first, long] if mode == "wb" else [first.decode(), long.decode()]
    file = module.open(target, mode, **options)
    file.write(pieces[0])
    with interrupting(), file:
        file.write(pieces[1])
    kept = readable_part(module, target.getvalue())
    assert len(first) <= len(kept) < len(long)
    assert (first + long).startswith(kept)


def test_nothing_may_follow_an_interrupted_write(text: bytes) -> None:
    compressor, file = bwc.bz2.BZ2Compressor(), bwc.bz2.open(io.BytesIO(), "w")
    for write in compressor.compress, file.write:
        with interrupting():
            write(text * 100)
        with pytest.raises(OSError, match="cut short"):
            write(b"more")
    with pytest.raises(OSError, match="cut short"):
        compressor.flush()
    file.close()


def test_an_interrupted_close_is_finished_by_the_next(
    module: ModuleType, tmp_path: Path, text: bytes
) -> None:
    file = module.open(tmp_path / "out", "w")
    file.write(text)
    with interrupting():
        file.close()
    assert not file.closed
    file.close()
    assert module.decompress((tmp_path / "out").read_bytes()) == text


def test_a_close_that_is_interrupted_inside_the_files_write_then_fails(module: ModuleType) -> None:
    class Interrupted(io.BytesIO):
        def write(self, data: bytes) -> int:
            raise KeyboardInterrupt

    file = module.open(Interrupted(), "w")
    with pytest.raises(KeyboardInterrupt):
        file.close()
    with pytest.raises(OSError, match="incomplete"):
        file.close()
    assert file.closed
