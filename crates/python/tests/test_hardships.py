"""The interpreter survives failed allocations and small stacks."""

import os
import platform
import subprocess
import sys
from pathlib import Path

import pytest

WORK = """
import io, random, tempfile, bwc
rng = random.Random(1)
text = " ".join(rng.choices(["alf", "eats", "alfalfa", "at", "noon"], k=14_000)).encode()[:66_000]
short = text[:2000]
packed = bwc.compress(text, 1, block_size=22_000, parity=5)
file = tempfile.NamedTemporaryFile(buffering=0)
file.write(bwc.compress(short, searchable=True))
path = file.name

def seek():
    with bwc.open(io.BytesIO(packed)) as file:
        return file.seek(30_000) and file.read() == text[30_000:]

def write():
    with bwc.open(target := io.BytesIO(), "w", level=1) as file:
        file.write(short)
        file.flush()
    return bwc.decompress(target.getvalue()) == short

WORKS = {
    "bwc": lambda: bwc.decompress(bwc.compress(short)) == short,
    "threads": lambda: bwc.compress(text, 1, block_size=22_000, parity=5, threads=2) == packed,
    "bz2": lambda: bwc.bz2.decompress(bwc.bz2.compress(short)) == short,
    "stages": lambda: bwc.stages.decode(bwc.stages.encode(short, "bwt.huff"), "bwt.huff") == short,
    "recover": lambda: bwc.recover(io.BytesIO(packed), io.BytesIO()).saved == len(text),
    "search": lambda: len(list(bwc.search(path, "noon"))) == 1,
    "seek": seek,
    "write": write,
}
"""

FAILING = """
import ctypes, itertools, sys
allocator, work, refusals = ctypes.CDLL(None), WORKS[sys.argv[1]], 0
fail, stop = allocator.fail_allocations, allocator.stop_failing
fail.argtypes = [ctypes.c_long] * 2
assert work()
for first in itertools.count():
    for last in first, 1 << 30:
        try:
            fail(first, last)
            is_right = work()
        except MemoryError:
            is_right, refusals = True, refusals + 1
        except RuntimeError as error:
            # This is how the interpreter reports that it has no memory for a lock.
            is_right = "allocate" in str(error)
        finally:
            has_failed = stop()
        assert is_right
    if not has_failed:
        break
assert refusals and work()
"""

# When the dynamic loader cannot allocate a new thread's variables, glibc ends the process.
ALLOCATOR = """
#include <sys/auxv.h>
#define IS_EXEMPT(caller) ((unsigned long)(caller) - getauxval(AT_BASE) < (1 << 18))
#include <failing_malloc.h>
"""

# The parent compresses nothing, or the children could live on the memory that it has freed.
CAPPED = """
import os, resource, bwc
text = b"alf eats alfalfa at noon, and 7 elves eat 11 loaves" * 12_000

def status_with(kibibytes):
    if not (child := os.fork()):
        status = 2
        try:
            with open("/proc/self/statm") as sizes:
                cap = int(sizes.read().split()[0]) * resource.getpagesize() + (kibibytes << 10)
            resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
            status = 0 if bwc.decompress(bwc.compress(text, 1, threads=2)) == text else 2
        except MemoryError:
            status = 1
        finally:
            os._exit(status)
    return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])

assert (status_with(0), status_with(1 << 20)) == (1, 0)
statuses = {kibibytes: status_with(kibibytes) for kibibytes in range(0, 30_000, 301)}
assert set(statuses.values()) <= {0, 1}, statuses
"""

SMALL_STACK = """
import threading
threading.stack_size(32 << 10)
results = []
thread = threading.Thread(target=lambda: results.extend(work() for work in WORKS.values()))
thread.start()
thread.join()
assert results == [True] * len(WORKS)
"""


@pytest.fixture(scope="module")
def allocator(tmp_path_factory: pytest.TempPathFactory) -> Path:
    if platform.libc_ver()[0] != "glibc":
        pytest.skip("the failing allocator needs glibc")
    library = tmp_path_factory.mktemp("allocator") / "failing.so"
    headers = Path(__file__).parents[2] / "testkit/include"
    command = ["cc", "-shared", "-fPIC", "-I", headers, "-o", library, "-xc", "-"]
    subprocess.run(command, input=ALLOCATOR, text=True, check=True)
    return library


@pytest.mark.parametrize(
    "work", ["bwc", "threads", "bz2", "stages", "recover", "search", "seek", "write"]
)
def test_any_allocation_may_fail(allocator: Path, work: str) -> None:
    command = [sys.executable, "-c", WORK + FAILING, work]
    environment = {**os.environ, "LD_PRELOAD": str(allocator)}
    run = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=600)
    assert run.returncode == 0, run.stderr


@pytest.mark.skipif(platform.machine() != "x86_64", reason="other systems have no such stacks")
def test_the_smallest_stack_is_enough() -> None:
    subprocess.run([sys.executable, "-c", WORK + SMALL_STACK], check=True)


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_under_any_cap_on_memory_a_call_works_or_raises() -> None:
    subprocess.run([sys.executable, "-c", CAPPED], check=True)
