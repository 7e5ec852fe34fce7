"""bwc.search beside the standard re module."""

import re
from itertools import accumulate
from pathlib import Path

import pytest

import bwc


@pytest.mark.parametrize("kind", ["searchable", "bwc", "bz2", "plain"])
def test_it_finds_the_lines_that_re_finds(tmp_path: Path, text: bytes, kind: str) -> None:
    packed = bwc.compress(text, 1, block_size=100_000, searchable=kind == "searchable")
    (path := tmp_path / "file").write_bytes(
        {"bz2": bwc.bz2.compress(text, 1), "plain": text}.get(kind, packed)
    )
    lines = text.splitlines()
    offsets = accumulate((len(line) + 1 for line in lines), initial=0)
    every = list(zip(range(1, len(lines) + 1), offsets, lines, strict=False))
    for pattern, flags, equivalent in [
        (lines[7777], {}, lines[7777]),
        (rb"^e\w{3} |tt$", {"threads": 2}, rb"^e\w{3} |tt$"),
        (b"ETA", {"ignore_case": True}, b"eta"),
        (b"e", {"word": True}, rb"\be\b"),
        (b"aa", {"invert": True}, b"^(?!.*aa)"),
    ]:
        expected = [line for line in every if re.search(equivalent, line[2])]
        assert expected
        assert list(bwc.search(path, pattern, **flags)) == expected
    assert list(bwc.search(path, b".", fixed=True)) == []


def test_searchable_changes_the_blocks_and_not_the_content(text: bytes) -> None:
    packed = bwc.compress(text, searchable=True)
    assert packed != bwc.compress(text)
    assert bwc.decompress(packed) == text
    with pytest.raises(ValueError, match="long"):
        bwc.BwcCompressor(searchable=True, long=True)


def test_a_string_finds_strings(tmp_path: Path) -> None:
    (path := tmp_path / "file").write_bytes(
        bwc.compress("one\nCAFÉ\n".encode() + b"caf\xc3\xa9\xff")
    )
    found = list(bwc.search(path, "café", ignore_case=True))
    assert found == [bwc.Line(2, 4, "CAFÉ"), bwc.Line(3, 10, "café\ufffd")]


def test_errors_come_after_the_lines_before_them(tmp_path: Path, text: bytes) -> None:
    with pytest.raises(FileNotFoundError):
        bwc.search(path := tmp_path / "file", "e")
    packed = bytearray(bwc.compress(text, 1, block_size=100_000))
    packed[len(packed) // 2] ^= 1
    path.write_bytes(packed)
    with pytest.raises(ValueError, match=r"group|\("):
        bwc.search(path, "(")
    found: list[bytes] = []
    with pytest.raises(bwc.DataError):
        found.extend(line.text for line in bwc.search(path, b""))
    assert found[:3000] == text.splitlines()[:3000]
