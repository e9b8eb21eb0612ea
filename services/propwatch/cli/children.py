"""Child processes that take work from this one.

Each is a fresh interpreter, as polars hangs after a fork. `multiprocessing` would run the caller's
script again in each, and could not say which piece of work a dead child had.
"""

import os
import pickle
import signal
import subprocess
import sys
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from typing import IO, TypeVar

from propwatch.cli.tuning import tune_for_batch_work

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")
_LOST = (EOFError, OSError, pickle.UnpicklingError)


@dataclass(frozen=True)
class Died:
    how: str


def taken_from(waiting: deque[_Item]) -> Iterator[_Item]:
    """Each item goes to just one of those who share the queue."""
    with suppress(IndexError):
        while True:
            yield waiting.popleft()


@contextmanager
def children_working(
    count: int,
    work: Callable[[_Item], _Result],
    waiting: deque[_Item],
    done: dict[_Item, _Result | Died],
) -> Iterator[None]:
    """The block must itself take from `waiting` until that is empty: a child may never start.

    Leaving it waits for the items that children have taken. An exception stops them at once.
    """
    pickled, ready = pickle.dumps(work), set()

    def feed(child: subprocess.Popen[bytes]) -> None:
        assert child.stdin
        assert child.stdout
        with suppress(*_LOST), child.stdin, child.stdout:
            _send(pickled, child.stdin)
            pickle.load(child.stdout)
            ready.add(child)
            for item in taken_from(waiting):
                try:
                    _send(item, child.stdin)
                    done[item] = pickle.load(child.stdout)
                except _LOST:
                    child.kill()
                    code = child.wait()
                    done[item] = Died(f"signal {-code}" if code < 0 else f"exit status {code}")
                    return

    with ThreadPoolExecutor(max(count, 1)) as threads, ExitStack() as stack:
        feeding = {}
        with suppress(OSError):  # no room for another process
            for _ in range(count):
                child = _start()
                stack.callback(child.wait)
                stack.callback(child.kill)
                feeding[child] = threads.submit(feed, child)
        yield
        for child in ready.copy():
            feeding[child].result()


def _start() -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        [sys.executable, "-P", "-m", __name__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env={"POLARS_MAX_THREADS": "1", **os.environ, "PYTHONPATH": os.pathsep.join(sys.path)},
        process_group=0,  # Ctrl-C is for the parent, which then stops its children
    )


def _send(message: object, pipe: IO[bytes]) -> None:
    pipe.write(pickle.dumps(message))
    pipe.flush()


def _work_for_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Windows has no process groups
    tune_for_batch_work()
    with suppress(EOFError, BrokenPipeError), os.fdopen(os.dup(1), "wb") as replies:
        os.dup2(2, 1)  # so that a stray print cannot spoil a reply
        work = pickle.loads(pickle.load(sys.stdin.buffer))
        _send("ready", replies)
        while True:
            _send(work(pickle.load(sys.stdin.buffer)), replies)


if __name__ == "__main__":
    _work_for_parent()
