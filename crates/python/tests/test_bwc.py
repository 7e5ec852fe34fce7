"""The .bwc format, and what files of both formats share."""

import array
import ctypes
import doctest
import io
import mmap
import pickle
import random
from pathlib import Path
from types import ModuleType

import pytest

import bwc


class Counting(io.BytesIO):
    bytes_read = 0

    def read(self, size: int | None = -1) -> bytes:
        data = super().read(size)
        self.bytes_read += len(data)
        return data


def test_the_examples_in_docstrings_hold() -> None:
    for module in bwc, bwc.stages:
        results = doctest.testmod(module)
        assert results.attempted > 0
        assert results.failed == 0


def test_the_frozen_samples_decode(testdata: Path) -> None:
    assert bwc.compress(b"") == (testdata / "bwc/empty.bwc").read_bytes()
    with bwc.open(testdata / "bwc/many-blocks.bwc") as file:
        assert file.read() == (b"abracadabra" * 1000)[:9000]


def test_every_way_of_writing_gives_the_same_bytes(text: bytes) -> None:
    packed = bwc.compress(text, 2, block_size=100_000)
    assert bwc.compress(text, 2, block_size=100_000, threads=3) == packed
    assert bwc.compress(text, 2) != packed != bwc.compress(text, 9, block_size=100_000)
    pieces = [text[:10], text[10:400_000], *text[400_000:].splitlines(keepends=True)]
    compressor = bwc.BwcCompressor(2, block_size=100_000)
    assert b"".join(map(compressor.compress, pieces)) + compressor.flush() == packed
    with bwc.open(target := io.BytesIO(), "w", level=2, block_size=100_000) as file:
        file.writelines(pieces)
        assert file.tell() == len(text)
    assert target.getvalue() == packed
    assert bwc.decompress(packed * 2, threads=0) == text * 2


def test_a_decompressor_stops_at_the_end_of_its_file(text: bytes) -> None:
    decompressor = bwc.BwcDecompressor()
    assert decompressor.decompress(bwc.compress(text) + b"more", 10) == text[:10]
    assert (decompressor.eof, decompressor.needs_input) == (False, False)
    assert decompressor.decompress(b" still", len(text) - 10) == text[10:]
    assert (decompressor.eof, decompressor.unused_data) == (True, b"more still")


def test_limits_hold(module: ModuleType, text: bytes) -> None:
    packed = module.compress(text)
    assert module.decompress(packed, limit=len(text)) == text
    with pytest.raises(bwc.LimitError) as caught:
        module.decompress(packed, limit=len(text) - 1)
    assert type(pickle.loads(pickle.dumps(caught.value))) is bwc.LimitError
    with pytest.raises(ValueError, match="limit"):
        module.decompress(packed, limit=-1)


def test_memory_is_bounded(text: bytes) -> None:
    with pytest.raises(bwc.LimitError):
        bwc.open(io.BytesIO(bwc.compress(text)), memory=100_000).read()
    assert bwc.decompress(bwc.compress(text, memory=1 << 20), memory=1 << 20) == text


def test_any_buffer_is_taken(module: ModuleType) -> None:
    numbers = array.array("I", range(1000))
    with mmap.mmap(-1, 4000) as mapped:
        mapped.write(numbers)
        matrix = memoryview(numbers).cast("B").cast("H", [40, 50])
        for buffer in numbers, mapped, matrix, (ctypes.c_uint32 * 1000)(*numbers):
            assert module.compress(buffer) == module.compress(numbers.tobytes())
            assert module.open(io.BytesIO(), "w").write(buffer) == 4000


def test_a_buffer_is_free_again_after_the_call(module: ModuleType, text: bytes) -> None:
    for size in 10, len(text):
        data = bytearray(text[:size])
        with module.open(target := io.BytesIO(), "w") as file:
            file.write(data)
            data.clear()
        assert module.decompress(target.getvalue()) == text[:size]


def test_text_appends_and_exclusive_creation(module: ModuleType, tmp_path: Path) -> None:
    path = tmp_path / "lines"
    for mode, line in ("xt", "naïve\r\n"), ("at", "café"):
        with module.open(path, mode, encoding="utf-8", newline="") as file:
            file.write(line)
    with module.open(path, "rt", encoding="utf-8") as file:
        assert list(file) == ["naïve\n", "café"]
    with pytest.raises(FileExistsError):
        module.open(path, "x")


@pytest.mark.parametrize(
    "options",
    [
        {"level": 0},
        {"threads": -1},
        {"block_size": 0},
        {"parity": 101},
        {"long": -1},
        {"encoding": "none"},
        {"newline": "x"},
    ],
)
def test_a_bad_option_empties_no_file(tmp_path: Path, options: dict[str, object]) -> None:
    (path := tmp_path / "precious").write_bytes(b"kept")
    with pytest.raises((ValueError, LookupError)):
        bwc.open(path, "wt", **options)
    assert path.read_bytes() == b"kept"


@pytest.mark.parametrize("threads", [1, 2])
def test_seeks_and_reads_match_a_plain_file(module: ModuleType, text: bytes, threads: int) -> None:
    options = {"block_size": 50_000} if module is bwc else {}
    source = io.BytesIO(b"header" + module.compress(text, 1, **options) * 2)
    source.seek(6)
    rng, plain = random.Random(threads), io.BytesIO(text * 2)
    with module.open(source, threads=threads) as file:
        for _ in range(25):
            size = rng.choice([1, 9000, 70_000, 1_100_000, -1])
            assert file.read(size) == plain.read(size)
            whence, target = rng.randrange(3), rng.randrange(2 * len(text))
            offset = target - [0, plain.tell(), 2 * len(text)][whence]
            assert file.seek(offset, whence) == plain.seek(offset, whence)
            assert file.readline() == plain.readline()
        assert (file.seek(1 << 40), file.read(), file.seek(-5)) == (2 * len(text), b"", 0)


def test_a_seek_reads_only_the_index_and_its_own_block(text: bytes) -> None:
    packed = bytearray(bwc.compress(text, block_size=20_000))
    packed[100] ^= 1
    with bwc.open(source := Counting(packed)) as file:
        assert file.block_starts() == list(range(0, len(text), 20_000))
        file.seek(500_000)
        assert file.read(100) == text[500_000:500_100]
        assert source.bytes_read < len(packed) / 10
        file.seek(0)
        with pytest.raises(bwc.DataError):
            file.read(1)
        file.seek(500_000)
        assert file.read() == text[500_000:]


def test_a_cut_file_gives_its_whole_blocks_and_then_fails(text: bytes) -> None:
    cut = bwc.compress(text, block_size=100_000)[:-1000]
    with bwc.open(io.BytesIO(cut)) as file:
        for position in 300_000, 100_000:
            assert (file.seek(position), file.read(10)) == (position, text[position:][:10])
        with pytest.raises(EOFError):
            file.read()
    with pytest.raises(ValueError, match="cut short"):
        bwc.decompress(cut)
    with pytest.raises(OSError, match="bwc"):
        bwc.decompress(text)


def test_a_files_own_error_comes_through(text: bytes) -> None:
    class Failing(io.BytesIO):
        def read(self, size: int | None = -1) -> bytes:
            if 1000 < self.tell() < 100_000:
                raise ZeroDivisionError
            return super().read(size)

    with bwc.open(Failing(bwc.compress(text, block_size=20_000))) as file:
        file.seek(100_000)
        with pytest.raises(ZeroDivisionError):
            file.read(1)


def test_files_that_move_a_little_at_a_time(module: ModuleType, text: bytes) -> None:
    class Pipe(io.RawIOBase):
        data = bytearray()

        def write(self, data: bytes) -> int:
            self.data += data[:999]
            return min(len(data), 999)

        def read(self, size: int = -1) -> bytes:
            piece = bytes(self.data[: min(size, 999)])
            del self.data[: len(piece)]
            return piece

    with module.open(pipe := Pipe(), "w") as file:
        file.write(text)
    with module.open(pipe) as file:
        assert not file.seekable()
        assert file.read() == text


def test_a_full_disk_is_reported_and_the_file_closed(module: ModuleType) -> None:
    if not Path("/dev/full").exists():
        pytest.skip("there is no /dev/full")
    file = module.open("/dev/full", "w")
    file.write(b"text")
    with pytest.raises(OSError, match="No space"):
        file.close()
    assert file.closed
