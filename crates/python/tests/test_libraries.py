"""pandas, fsspec, smart_open and tarfile."""

import io
import subprocess
import sys
import tarfile
import zipfile
from pathlib import Path
from types import ModuleType

import fsspec
import pandas as pd
import pytest
import smart_open

import bwc


@pytest.mark.parametrize("kind", ["b", "t"])
def test_pandas_writes_and_reads(module: ModuleType, tmp_path: Path, kind: str) -> None:
    frame = pd.DataFrame({"number": range(5000), "word": ["naïve", "a,b"] * 2500})
    path, options = tmp_path / "table", {"encoding": "utf-8"} if kind == "t" else {}
    with module.open(path, "w" + kind, **options) as file:
        frame.to_csv(file, index=False, lineterminator="\n")
    assert module.decompress(path.read_bytes()).startswith(b"number,word")
    with module.open(path, "r" + kind, **options) as file:
        pd.testing.assert_frame_equal(pd.read_csv(file), frame)


def test_fsspec_knows_the_extension(tmp_path: Path) -> None:
    path = tmp_path / "lines.txt.bwc"
    with fsspec.open(path, "wb", compression="infer") as file:
        file.write(b"one\ntwo\n")
    assert bwc.decompress(path.read_bytes()) == b"one\ntwo\n"
    with fsspec.open(path, "rt", compression="infer") as file:
        assert list(file) == ["one\n", "two\n"]


@pytest.mark.parametrize(
    "imports",
    ["import fsspec, bwc", "import bwc; assert 'fsspec' not in sys.modules; import fsspec"],
)
def test_either_may_be_imported_first(imports: str) -> None:
    script = f"import sys; {imports}; assert fsspec.utils.infer_compression('a.bwc') == 'bwc'"
    subprocess.run([sys.executable, "-W", "error", "-c", script], check=True)


def test_pandas_needs_no_import(tmp_path: Path) -> None:
    script = """import pandas, sys
assert "bwc" not in sys.modules
frame = pandas.DataFrame({"number": [1, 2]})
frame.to_csv("bwc://x.csv.bwc", index=False, lineterminator="\\n")
frame.to_csv("bwc://x.csv.bwc", index=False, lineterminator="\\n", mode="a", header=False)
assert list(pandas.read_csv("bwc://x.csv.bwc").number) == [1, 2, 1, 2]"""
    subprocess.run([sys.executable, "-W", "error", "-c", script], cwd=tmp_path, check=True)
    assert bwc.decompress((tmp_path / "x.csv.bwc").read_bytes()) == b"number\n1\n2\n1\n2\n"


@pytest.mark.parametrize(
    "url", ["bwc::memory://d/x.bwc", "bwc://::memory://d/x.bwc", "bwc://d/x.bwc::memory://"]
)
def test_the_protocol_lies_over_another_file_system(url: str, text: bytes) -> None:
    with fsspec.open(url, "wb", compression="infer", level=1, block_size=100_000) as file:
        file.write(text)
    memory = fsspec.filesystem("memory")
    assert memory.cat_file("d/x.bwc") == bwc.compress(text, 1, block_size=100_000)
    system, path = fsspec.url_to_fs(url)
    assert (system.size(path), system.cat_file(path, -20, -10)) == (len(text), text[-20:-10])
    (match,) = fsspec.open_files(url.replace("x.bwc", "*.bwc"))
    with match as file:
        assert file.read() == text
    system.rm(path)
    assert not memory.exists("d/x.bwc")


def test_the_protocol_lies_under_and_inside_an_archive(tmp_path: Path) -> None:
    with (
        bwc.open(tmp_path / "a.zip.bwc", "w") as file,
        zipfile.ZipFile(packed := io.BytesIO(), "w") as archive,
    ):
        archive.writestr("x.csv.bwc", bwc.compress(b"number\n7\n"))
        archive.close()
        file.write(packed.getvalue())
    url = f"bwc::zip://x.csv.bwc::bwc://{tmp_path}/a.zip.bwc"
    assert list(pd.read_csv(url).number) == [7]


def test_smart_open_knows_the_extension(tmp_path: Path) -> None:
    path = tmp_path / "lines.txt.bwc"
    with smart_open.open(path, "w") as file:
        file.write("one two")
    assert bwc.decompress(path.read_bytes()) == b"one two"
    with smart_open.open(path) as file:
        assert file.read() == "one two"


def test_tarfile_finds_a_member(tmp_path: Path, text: bytes) -> None:
    path = tmp_path / "archive.tar.bwc"
    with bwc.open(path, "w", block_size=50_000) as file, tarfile.open(None, "w", file) as archive:
        for name, content in ("first", text), ("second", b"small"):
            member = tarfile.TarInfo(name)
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
    with bwc.open(path) as file, tarfile.open(None, "r:", file) as archive:
        assert archive.extractfile("second").read() == b"small"
        assert archive.extractfile("first").read() == text
