import _thread
import random
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType

import pytest

import bwc


@pytest.fixture(scope="session")
def testdata() -> Path:
    return Path(__file__).parents[3] / "testdata"


@pytest.fixture(scope="session")
def text() -> bytes:
    """About 600 KB of lines of made-up words."""
    rng = random.Random(1)
    words = ["".join(rng.choices("etaoinshrdlu", k=rng.randint(1, 9))) for _ in range(3000)]
    return "".join(" ".join(rng.choices(words, k=10)) + "\n" for _ in range(10_000)).encode()


@pytest.fixture(params=[bwc, bwc.bz2], ids=["bwc", "bz2"])
def module(request: pytest.FixtureRequest) -> ModuleType:
    return request.param


@contextmanager
def interrupting() -> Iterator[None]:
    """Presses Ctrl-C from another thread, which can run only once this one releases the GIL."""
    gate = threading.Lock()
    gate.acquire()
    thread = threading.Thread(target=lambda: gate.acquire() and _thread.interrupt_main())
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        thread.start()
        with pytest.raises(KeyboardInterrupt):  # noqa: PT012
            gate.release()
            yield
    finally:
        sys.setswitchinterval(interval)
        thread.join()
        signal.signal(signal.SIGINT, handler)
