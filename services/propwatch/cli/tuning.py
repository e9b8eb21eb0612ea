"""Settings for a process that works through files and then ends. None of them alters a result."""

import atexit
import ctypes
import gc
import sys

_M_TRIM_THRESHOLD, _M_MMAP_MAX, _M_ARENA_MAX = -1, -4, -8  # from glibc's malloc.h


def tune_for_batch_work() -> None:
    """A library must not do this to its host, so a command does."""
    # Nearly every object is part of a library, and lives to the end.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    _reuse_freed_memory()


def _reuse_freed_memory() -> None:
    """glibc hands a large array back to the system, and fresh pages cost more than the sums."""
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        mallopt(_M_MMAP_MAX, 0)
        mallopt(_M_TRIM_THRESHOLD, 2**31 - 1)
        mallopt(_M_ARENA_MAX, 1)
