"""The processor's state: small values under text keys, never listed or scanned."""

from typing import Protocol


class State(Protocol):
    """The interface that a dict, a SQLite table and a faust Table can all provide.

    Every key starts with a vessel's id and a slash. No value passes 400 kB.
    """

    def get(self, key: str, /) -> bytes | None: ...

    def __setitem__(self, key: str, value: bytes, /) -> None: ...


class StagedState:
    """Holds writes back until `commit`, so that a failed event leaves no trace.

    A durable shell delivers the results first and commits after. Should it die between any two
    writes, processing the same events again completes the work.
    """

    def __init__(self, state: State) -> None:
        self._state = state
        self.writes: dict[str, bytes] = {}

    def get(self, key: str, /) -> bytes | None:
        return self.writes[key] if key in self.writes else self._state.get(key)

    def __setitem__(self, key: str, value: bytes, /) -> None:
        self.writes[key] = value

    def commit(self) -> None:
        for key, value in self.writes.items():
            self._state[key] = value
        self.writes = {}
