"""Long matches, parity, repair and recovery."""

import io
import random
from pathlib import Path

import pytest

import bwc

BLOCK = 20_000
NOISE = random.Random(1).randbytes(4 * BLOCK)


def without_second_block(packed: bytes) -> bytes:
    return packed[:30_000] + bytes(500) + packed[30_500:]


@pytest.mark.parametrize("long", [True, 20, 1 << 20])
def test_long_finds_repeats_across_blocks(long: int) -> None:
    packed = bwc.compress(NOISE * 2, 1, block_size=BLOCK, long=long)
    assert len(packed) < 1.1 * len(NOISE)
    assert len(bwc.compress(NOISE * 2, 1, block_size=BLOCK, long=False)) > 2 * len(NOISE)
    assert bwc.decompress(packed) == NOISE * 2


def test_repair_uses_parity_and_replaces_no_file(tmp_path: Path) -> None:
    source, target = tmp_path / "damaged", tmp_path / "repaired"
    with bwc.open(source, "w", block_size=BLOCK, parity=10) as file:
        file.write(NOISE)
    packed = source.read_bytes()
    source.write_bytes(without_second_block(packed))
    source.chmod(0o600)
    report = bwc.repair(source, target)
    assert (target.read_bytes(), report.size) == (packed, len(packed))
    assert any(30_250 in mended for mended in report.mended)
    assert target.stat().st_mode == source.stat().st_mode
    with pytest.raises(FileExistsError):
        bwc.repair(source, source)
    assert source.read_bytes() == without_second_block(packed)


def test_repair_needs_a_copy_where_there_is_no_parity(tmp_path: Path) -> None:
    packed = bwc.compress(NOISE, block_size=BLOCK)
    with pytest.raises(bwc.DataError):
        bwc.repair(io.BytesIO(without_second_block(packed)), tmp_path / "repaired")
    assert not list(tmp_path.iterdir())
    copy, target = io.BytesIO(packed[:-BLOCK]), io.BytesIO()
    bwc.repair(io.BytesIO(without_second_block(packed)), target, copies=[copy])
    assert target.getvalue() == packed


def test_recover_says_what_is_lost() -> None:
    damaged = without_second_block(bwc.compress(NOISE, block_size=BLOCK))
    report = bwc.recover(io.BytesIO(damaged), target := io.BytesIO())
    assert target.getvalue() == NOISE[:BLOCK] + NOISE[2 * BLOCK :]
    assert (report.saved, report.lost) == (3 * BLOCK, [bwc.Loss(BLOCK, 2 * BLOCK)])
    with pytest.raises(bwc.LimitError):
        bwc.recover(io.BytesIO(damaged), io.BytesIO(), limit=BLOCK)
