"""One BLAS thread. A fit's matrices are too small to share out, and idle BLAS threads spin."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from threading import Lock

_SETTINGS = ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")

_lock, _limit, _callers = Lock(), ExitStack(), 0


def _is_chosen() -> bool:
    return any(map(os.environ.get, _SETTINGS))


def limit_for_process() -> None:
    """For a command, before NumPy is imported. A user's own setting wins."""
    if not _is_chosen():
        os.environ.update(dict.fromkeys(_SETTINGS, "1"))


@contextmanager
def limited() -> Iterator[None]:
    """For a library call. The host has its threads back when the last such call ends."""
    global _callers
    with _lock:
        if not _callers and not _is_chosen():
            from threadpoolctl import threadpool_limits

            _limit.enter_context(threadpool_limits(1, "blas"))
        _callers += 1
    try:
        yield
    finally:
        with _lock:
            _callers -= 1
            if not _callers:
                _limit.close()
