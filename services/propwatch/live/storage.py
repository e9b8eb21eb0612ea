"""Where a running propwatch keeps its state: SQLite in `serve`, a faust Table in `worker`."""

import zlib
from collections.abc import Mapping, Sequence
from typing import Protocol

from propwatch.alerts.routes import RouteStatus
from propwatch.errors import PropwatchError

Writes = Mapping[str, bytes]

_LARGEST_STORED = 800_000  # Kafka takes 1 MB
_DEFLATED = b"z"


class StorageError(PropwatchError):
    """The storage itself has failed. No event is to blame, so none may be rejected for it."""


class WorkersBehindError(StorageError):
    def __init__(self) -> None:
        super().__init__(
            "The workers have yet to store what was sent, so the answer would be out of date. "
            "Ask again in a moment. If this lasts, check that 'propwatch worker' is running."
        )


class Readable(Protocol):
    def read(self, vessel: str, key: str) -> bytes | None:
        """May be called from any thread."""


class Storage(Readable, Protocol):
    def vessels(self) -> Sequence[str]:
        """The vessels that this process owns."""

    async def confirm_ownership(self) -> None:
        """Raises StorageError if another process may have taken the vessels over."""

    async def write(self, vessel: str, writes: Writes, *, may_wait: bool = False) -> None:
        """Returns once all are durable. A crash may keep the first few and lose the rest.

        One that `may_wait` can be held for a moment, to share its cost with others.
        """

    async def erase(self, vessel: str, but: tuple[str, ...]) -> None:
        """Delete all that is held of the vessel, `but` the keys that start with one of these."""

    async def set_aside(self, vessel: str, original: bytes, reason: str) -> None:
        """Keep something that cannot be used, for a person to look at."""

    def route_status(self, key: str) -> RouteStatus | None:
        """As this process last saved it, if that can be known."""

    async def save_route_status(self, key: str, status: RouteStatus) -> None:
        """Where `doctor` can find it."""


class StagedState:
    """One vessel's state. Writes are only collected, so that a failed event leaves no trace."""

    def __init__(self, storage: Readable, vessel: str) -> None:
        self._storage, self.vessel = storage, vessel
        self.writes: dict[str, bytes] = {}

    def copy(self) -> "StagedState":
        other = StagedState(self._storage, self.vessel)
        other.writes = dict(self.writes)
        return other

    def get(self, key: str, /) -> bytes | None:
        if key in self.writes:
            return self.writes[key]
        stored = self._storage.read(self.vessel, key)
        return None if stored is None else unpack(stored)

    def __setitem__(self, key: str, value: bytes, /) -> None:
        self.writes[key] = value


def pack(writes: Writes) -> dict[str, bytes]:
    """Values as they are stored: a byte that names the compression, then the compressed value."""
    packed = {key: _DEFLATED + _deflate(value) for key, value in writes.items()}
    for key, value in packed.items():
        if len(value) > _LARGEST_STORED:
            raise PropwatchError(f"this would make {key} too large to store")
    return packed


def _deflate(value: bytes) -> bytes:
    """For a small value, setting up zlib's usual tables would be nearly all of the work."""
    small = zlib.compressobj(1, wbits=9, memLevel=1) if len(value) < 1000 else None
    return small.compress(value) + small.flush() if small else zlib.compress(value, 1)


def unpack(stored: bytes) -> bytes:
    if not stored.startswith(_DEFLATED):
        raise StorageError("the state was stored by a newer propwatch: upgrade to read it")
    return zlib.decompress(stored[1:])
