"""Runs native decoders in a second process.

Parquet and xls have no checksum, and one wrong byte in a length can make their decoders abort the
process outright. That must cost the file, not the fleet's analysis or the server. The second
process is started on first need and kept, so that a folder of daily files pays for it once.
"""

import atexit
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, TypeVar, cast

from propwatch.errors import PropwatchError
from propwatch.readers.diagnostics import printable

_Result = TypeVar("_Result")


@contextmanager
def refusing_damage(name: str) -> Iterator[None]:
    """Turns whatever a native decoder raises on a damaged file, panics too, into a refusal."""
    try:
        yield
    except (PropwatchError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        raise _damaged(name, printable(str(error))) from None


def _damaged(name: str, why: str) -> PropwatchError:
    return PropwatchError(
        f"{name}: the file cannot be opened ({why}). It may be damaged, cut short or locked "
        "with a password: copy or save it again, or save it as CSV."
    )


class _Decoder:
    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._lock = threading.Lock()
        atexit.register(self._stop)

    def run(self, name: str, function: Callable[..., _Result], *arguments: object) -> _Result:
        """The result of a module's function, or a refusal of the named file."""
        with self._lock:
            try:
                answer = self._ask((name, function, arguments))
            except BaseException as error:
                self._stop()
                if isinstance(error, OSError | EOFError | pickle.UnpicklingError):
                    raise _damaged(name, "its decoder stopped") from None
                raise
        if isinstance(answer, PropwatchError):
            raise answer
        return cast(_Result, answer)

    def _ask(self, request: object) -> Any:
        if self._process is None or self._process.poll() is not None:
            self._stop()
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-c", f"import {__name__} as it; it.serve()"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
            )
        assert self._process.stdin
        assert self._process.stdout
        pickle.dump(request, self._process.stdin)
        self._process.stdin.flush()
        return pickle.load(self._process.stdout)

    def _stop(self) -> None:
        process, self._process = self._process, None
        if process:
            with suppress(OSError), process:
                process.kill()


def serve() -> None:
    """The second process: answers requests until the first closes the pipe."""
    while sys.stdin.buffer.peek(1):  # type: ignore[union-attr]
        name, function, arguments = pickle.load(sys.stdin.buffer)
        try:
            with refusing_damage(name):
                answer = function(*arguments)
        except PropwatchError as error:
            answer = error
        pickle.dump(answer, sys.stdout.buffer)
        sys.stdout.buffer.flush()
        del arguments, answer


isolated = _Decoder().run
