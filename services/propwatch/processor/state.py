"""The processor's state: small values under text keys, never listed or scanned."""

from typing import Protocol


class State(Protocol):
    """The interface that a dict, a SQLite table and a faust Table can all provide.

    Every key starts with a vessel's id and a slash. No value passes 500 kB once compressed.
    """

    def get(self, key: str, /) -> bytes | None: ...

    def __setitem__(self, key: str, value: bytes, /) -> None: ...
